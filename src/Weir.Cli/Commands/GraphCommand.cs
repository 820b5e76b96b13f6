using System.CommandLine;
using Weir.Analyses;
using Weir.Core;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class GraphCommand : WeirCommand
{
    private const string Kinds = "cfg, statements, dominators, post-dominators, frontiers, loops, intervals, lattice, dag";

    private readonly Option<string> _kind =
        new("--kind", "-k") { Description = $"What to show; cfg by default. From: {Kinds}.", HelpName = "name" };
    private readonly Option<string> _nodes =
        new("--nodes") { Description = "The nodes of the flow graph; blocks by default.", HelpName = "blocks|statements" };

    private readonly AnalysisOption _analyses =
        new("Put the facts of these analyses on the nodes; with --kind lattice, show their lattices, or sign or parity.");

    private readonly Option<bool> _split =
        new("--split-critical-edges") { Description = "First put an empty node on each critical edge." };
    private readonly Option<bool> _trace =
        new("--trace") { Description = "Show how the dominators or post-dominators are found." };

    public GraphCommand()
        : base("graph", "Show each method's flow graph, dominators, loops or lattice.", PictureOutput.Dot, PictureOutput.Svg) =>
        AddOwn(_kind, _nodes, _analyses, _split, _trace);

    public override ExitCode Run(Invocation invocation)
    {
        string kind = Usage.Choose("kind of graph", invocation.Value(_kind) ?? "cfg", Kinds.Split(", "), name => name);
        string? nodes = invocation.Value(_nodes) is { } name
            ? Usage.Choose("kind of node", name, ["blocks", "statements"], item => item)
            : null;
        if (invocation.Value(_trace) && kind is not ("dominators" or "post-dominators"))
            throw new InputException("--trace goes with --kind dominators or --kind post-dominators.");
        if (kind == "statements" && nodes == "blocks")
            throw new InputException("--kind statements has no blocks. Use --kind cfg for those.");
        bool draws = PictureOutput.IsWanted(invocation);
        string[] lattices = kind == "lattice" ? ChooseLattices(invocation) : [];
        Analysis[] analyses = kind == "lattice"
            ? [.. lattices.SelectMany(lattice => Catalog.All.Where(analysis => analysis.Name == lattice))]
            : _analyses.Choose(invocation, []);

        using IProgram program = invocation.OpenProgram();
        var sources = new SourceFiles(program);
        bool splits = invocation.Value(_split), traces = invocation.Value(_trace);
        Picture[] Draw(Workspace method) => kind == "lattice"
            ? Array.ConvertAll(analyses, analysis => LatticeOf(method, analysis))
            : kind == "dag" ? DagPicture.Of(method)
            : [Structure(new MethodFlow(method, FlowOf(method, kind, nodes, splits), sources, analyses), kind, traces)];

        Statistics ForEachPicture(Action<Picture> write)
        {
            foreach (Picture picture in lattices.Select(PlainLattice).OfType<Picture>())
                write(picture);
            return new Analyzer(program, invocation.Options)
                .ForEachMethod<Picture[]>(pictures => Array.ForEach(pictures, write), Draw);
        }

        Statistics statistics = draws ? WriteDrawing(invocation, ForEachPicture) : WriteListing(invocation, ForEachPicture);
        return invocation.Finish(program, statistics);
    }

    /// <summary>Phis depend on where within a statement an exception leaves, and the other structures do not.</summary>
    private static FlowGraph FlowOf(Workspace method, string kind, string? nodes, bool splits)
    {
        FlowGraph flow = (nodes ?? kind) == "statements"
            ? StatementGraph.Of(method, splitsAtExceptions: kind == "frontiers")
            : BlockGraph.Of(method);
        return splits ? flow.SplitCriticalEdges() : flow;
    }

    private static Picture Structure(MethodFlow method, string kind, bool traces) => kind switch
    {
        "dominators" => DominatorPictures.Dominators(method, traces),
        "post-dominators" => DominatorPictures.PostDominators(method, traces),
        "frontiers" => FrontierPicture.Of(method),
        "loops" => LoopPicture.Of(method),
        "intervals" => IntervalPicture.Of(method),
        _ => FlowPictures.Edges(method),
    };

    private static Picture LatticeOf(Workspace method, Analysis analysis) =>
        HasseDiagram.Of(LatticeSketch.Of(method, analysis), method.Program.NameOf(method.Method), $"the lattice of {analysis}");

    private static Picture? PlainLattice(string name) => name switch
    {
        "sign" => HasseDiagram.Of(FiniteOrder.Closure(Sign.Negative, Sign.Zero, Sign.Positive), name: name),
        "parity" => HasseDiagram.Of(FiniteOrder.Closure(Parity.Even, Parity.Odd), name: name),
        _ => null,
    };

    private static Statistics WriteListing(Invocation invocation, Func<Action<Picture>, Statistics> forEach) => invocation.Report(
        text =>
        {
            Statistics statistics = forEach(text.WritePicture);
            text.WriteStatistics(statistics);
            return statistics;
        },
        json =>
        {
            json.Writer.WriteStartArray("graphs");
            Statistics statistics = forEach(json.WritePicture);
            json.Writer.WriteEndArray();
            return statistics;
        });

    private static Statistics WriteDrawing(Invocation invocation, Func<Action<Picture>, Statistics> forEach)
    {
        var pictures = new List<Picture>();
        int nodes = 0;
        try
        {
            Statistics statistics = forEach(picture =>
            {
                if (invocation.Format == PictureOutput.Svg)
                    SvgWriter.CheckSize(picture, ref nodes);
                pictures.Add(picture);
            });
            PictureOutput.Write(invocation, pictures);
            return statistics;
        }
        catch (SizeLimitException e)
        {
            throw new InputException(
                $"{invocation.Inputs[0]}: {e.Message} Choose methods with --method, or use --format dot.", e);
        }
    }

    private string[] ChooseLattices(Invocation invocation)
    {
        IEnumerable<string> known = Catalog.All.Select(analysis => analysis.Name).Union(["sign", "parity"]);
        return Usage.ChooseMany("lattice", invocation.Value(_analyses) ?? [], known, name => name, "-a");
    }
}
