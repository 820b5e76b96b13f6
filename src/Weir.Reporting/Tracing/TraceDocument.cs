using System.Globalization;
using Weir.Analyses;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>Lays a trace out as a lecture does: the nodes, the equations, the iteration, the solution.</summary>
internal sealed class TraceDocument(Document document, ShownTrace shown, bool showsBits)
{
    private const int MaxCodeLength = 70;
    private const int BitsInGroup = 8;

    private readonly Trace _trace = shown.Trace;

    private bool IsForward => _trace.Direction == Direction.Forward;

    private bool ShowsBits => showsBits && _trace.Universe is { Count: > 0 };

    private string Noun => _trace.OfBlocks ? "block" : "node";

    public void Write()
    {
        document.Paragraph(Introduction());
        if (_trace.Universe is { } universe)
            document.Lines([$"U = {EquationText.Set(universe)}"]);
        if (ShowsBits)
            document.Paragraph("A bit vector has a bit for each member of U, in this order.");
        WriteNodes();
        WriteEquations();
        document.Heading($"Iteration: {_trace.Strategy.Name()}");
        if (_trace.Strategy.HasRounds())
            WriteRounds();
        else
            WriteSteps();
        WriteSolution();
    }

    private static string Number(long number) => number.ToString(CultureInfo.InvariantCulture);

    private static string Symbol(Extrapolation extrapolation) => extrapolation switch
    {
        Extrapolation.Widening => " ∇",
        Extrapolation.Narrowing => " Δ",
        _ => "",
    };

    private string Introduction() =>
        (IsForward ? "Facts flow forward" : "Facts flow backward") + (_trace.Universe, _trace.IsMust, IsForward) switch
        {
            (not null, true, _) =>
                " and must hold on every path, so sets start as the universe U and are intersected where paths meet.",
            (not null, false, _) => " and may hold on some path, so sets start empty and are united where paths meet.",
            (null, _, true) =>
                ". A state maps variables to values: one that is not listed is ⊤, anything. The state ⊥ means not reached.",
            _ => ". A state maps variables to what is asked of them: one that is not listed is ⊥, nothing.",
        };

    private void WriteNodes()
    {
        bool hasGenKill = _trace.Nodes[0].GenAndKill is not null;
        document.Heading(_trace.OfBlocks ? "Blocks" : "Nodes");
        document.Table(
            hasGenKill ? [Noun, "code", "next", "gen", "kill"] : [Noun, "code", "next"],
            [.. _trace.Nodes.Select((node, index) => (Cell[])
            [
                node.Name,
                Lettering.Shorten(shown.Nodes[index].Code, _trace.OfBlocks ? 2 * MaxCodeLength : MaxCodeLength),
                string.Join(", ", node.Successors.Select(successor => _trace.Nodes[successor].Name)),
                .. node.GenAndKill is var (gen, kill) ? (Cell[])[Spell(gen), Spell(kill)] : [],
            ])]);
    }

    private void WriteEquations()
    {
        var (into, from, sources) = IsForward ? ("in", "out", "predecessors") : ("out", "in", "successors");
        document.Heading("Equations");
        document.Paragraph(_trace.Nodes[0].GenAndKill is not null
            ? $"{into}[n] is the {(_trace.IsMust ? "intersection" : "union")} of {from} over the {sources} of n, "
                + $"and {from}[n] = ({into}[n] − kill[n]) ∪ gen[n]."
            : _trace.Universe is not null ? $"What a {Noun} adds depends on what flows into it, so it has no gen and kill sets."
            : $"{into}[n] joins {from} over the {sources} of n, and f[n] is the effect of its code."
                + (IsForward ? " true(s) and false(s) are what is left of s if its test goes that way." : ""));
        document.Table([], [.. _trace.Nodes.Select(node => (Cell[])[node.Meet, node.Transfer])]);
    }

    private string Legend()
    {
        string thresholds =
            _trace.Thresholds.Count == 0 ? "" : $", which pauses at {string.Join(", ", _trace.Thresholds.Select(Number))}";
        return $"{document.ChangesLook} has changed."
            + (_trace.Steps.Any(step => step.Extrapolation == Extrapolation.Widening)
                ? $" ∇ marks widening{thresholds}; a loop's head first joins twice."
                : "")
            + (_trace.Steps.Any(step => step.Extrapolation == Extrapolation.Narrowing) ? " Δ marks narrowing." : "");
    }

    /// <summary>Two rows for each node and a column for each round, in as many tables as the page's width needs.</summary>
    private void WriteRounds()
    {
        IEnumerable<string> order = _trace.Steps.TakeWhile(step => step.Round == 1).Select(step => shown.Name(step.Item));
        document.Paragraph(_trace.Strategy == Strategy.Simultaneous
            ? $"Each round computes every {Noun} from the round before. {Legend()}"
            : $"Each round takes the {Noun}s in the order {string.Join(", ", order)}. {Legend()}");

        Cell[][] values = [.. _trace.Nodes.Select(node => Ends(node.Initial))];
        InAndOut[] facts = [.. _trace.Nodes.Select(node => node.Initial)];
        Cell[] names = [.. _trace.Nodes.SelectMany(
            node => (Cell[])[$"{(IsForward ? "in" : "out")}[{node.Name}]", $"{(IsForward ? "out" : "in")}[{node.Name}]"])];
        List<(string Title, Cell[] Cells)> columns = [("initial", [.. values.SelectMany(ends => ends)])];
        foreach (IGrouping<int, IterationStep> round in _trace.Steps.GroupBy(step => step.Round))
        {
            foreach (IGrouping<int, IterationStep> steps in round.GroupBy(step => step.Item.Node))
            {
                values[steps.Key] = Ends(steps.Last().Facts, facts[steps.Key], steps.Max(step => step.Extrapolation));
                facts[steps.Key] = steps.Last().Facts;
            }

            columns.Add(($"round {Number(round.Key)}{(round.First().IsNarrowing ? ", narrowing" : "")}", [.. values.SelectMany(
                ends => ends)]));
        }

        while (columns.Count > 0)
        {
            int room = Document.Width - Cell.WidthOf("", names);
            var fitting = columns.TakeWhile(
                (column, index) => (room -= Cell.WidthOf(column.Title, column.Cells)) >= 0 || index == 0).ToList();
            document.Table(
                ["", .. fitting.Select(column => column.Title)],
                [.. names.Select((name, row) => (Cell[])[name, .. fitting.Select(column => column.Cells[row])])]);
            columns.RemoveRange(0, fitting.Count);
        }
    }

    private void WriteSteps()
    {
        bool byEdges = _trace.Strategy == Strategy.EdgeStack;
        string[] ends = IsForward ? ["in", "out"] : ["out", "in"];
        InAndOut[] facts = [.. _trace.Nodes.Select(node => node.Initial)];
        document.Paragraph(_trace.Strategy switch
        {
            Strategy.EdgeStack => $"Each step pops an edge (m,n) and joins {ends[1]}[m] into {ends[0]}[n]. "
                + "If that changes it, the edges from n are pushed.",
            Strategy.WeakTopologicalOrder =>
                $"Each step takes the next waiting {Noun}, and goes back to a loop's head only from the loop's end.",
            _ => $"Each step takes the first {Noun} off the worklist.",
        } + (byEdges ? "" : $" If {ends[1]} changes, those that depend on it are added.") + $" {Legend()}");
        if (byEdges)
            document.Table([Noun, .. ends.Select(end => $"initial {end}")], [.. _trace.Nodes.Select(
                node => (Cell[])[node.Name, .. Ends(node.Initial)])]);

        Cell start = byEdges ? "" : $"all {(_trace.Universe is null ? "⊥" : _trace.IsMust ? "U" : "∅")}";
        List<Cell[]> rows = [["0", "", start, start, Spell(_trace.Worklist)]];
        foreach (IterationStep step in _trace.Steps)
        {
            rows.Add([Number(rows.Count), shown.Name(step.Item), .. Ends(
                step.Facts, facts[step.Item.Node], step.Extrapolation), Spell(step.Worklist)]);
            facts[step.Item.Node] = step.Facts;
        }

        int narrowing = _trace.Steps.TakeWhile(step => !step.IsNarrowing).Count() + 1;
        string[] heading = ["step", byEdges ? "edge" : Noun, .. ends, "worklist"];
        document.Table(heading, rows[..narrowing]);
        if (narrowing == rows.Count)
            return;
        document.Paragraph("That is a fixpoint. Narrowing starts again from the heads that may have widened.");
        document.Table(heading, rows[narrowing..]);
    }

    private void WriteSolution()
    {
        document.Heading("Solution");
        document.Paragraph(_trace.Strategy.HasRounds()
            ? $"Round {Number(_trace.Steps[^1].Round)} changes no {(IsForward ? "out" : "in")}[n], so this is the fixpoint."
            : $"The worklist is empty after {TextReport.Count(_trace.Steps.Count, "step")}, so this is the fixpoint.");
        document.Table(
            ShowsBits ? [Noun, "in bits", "out bits", "in", "out"] : [Noun, "in", "out"],
            [.. _trace.Nodes.Select(node => (Cell[])
            [
                node.Name, .. ShowsBits
                    ? (Cell[])[Spell(node.Final.In), Spell(node.Final.Out)]
                    : [], InFull(node.Final.In), InFull(node.Final.Out),
            ])]);
    }

    /// <summary>What flows into a node and what flows out, each marked if it differs from before.</summary>
    private Cell[] Ends(InAndOut facts, InAndOut? before = null, Extrapolation extrapolation = default)
    {
        Cell first = End(facts.In, (before ?? facts).In), last = End(facts.Out, (before ?? facts).Out);
        var (inflow, outflow) = IsForward ? (first, last) : (last, first);
        return [inflow, outflow with { Text = outflow.Text + Symbol(extrapolation) }];

        Cell End(IReadOnlyList<Fact>? now, IReadOnlyList<Fact>? old) => new(Spell(now), Spell(now) != Spell(old));
    }

    private string Spell(IReadOnlyList<WorkItem> worklist) =>
        worklist.Count == 0 ? "empty" : string.Join(' ', worklist.Select(shown.Name));

    private string Spell(IReadOnlyList<Fact>? facts)
    {
        if (!ShowsBits)
            return _trace.IsMust && facts is { Count: > 1 } && facts.Count == _trace.Universe?.Count ? "U" : InFull(facts);
        HashSet<string> members = [.. facts!.Select(fact => fact.Subject)];
        char[] bits = [.. _trace.Universe!.Select(member => members.Contains(member.Subject) ? '1' : '0')];
        return string.Join(
            ' ', bits.Chunk(bits.Length < 2 * BitsInGroup ? bits.Length : BitsInGroup).Select(group => new string(group)));
    }

    private string InFull(IReadOnlyList<Fact>? facts) =>
        _trace.Universe is null ? EquationText.Variables(facts, _trace.Direction) : EquationText.Set(facts!);
}
