using System.Text.Json.Nodes;
using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>A method's flow graph with its code and facts: what each picture of control-flow structure starts from.</summary>
internal sealed class MethodFlow
{
    private readonly IReadOnlyList<Analysis> _analyses;
    private readonly List<Row>[] _code;
    private readonly bool[] _isInverted;

    public MethodFlow(Workspace method, FlowGraph flow, SourceFiles sources, IReadOnlyList<Analysis> analyses)
    {
        (Method, Flow, _analyses) = (method, flow, analyses);
        Dominators = new DominatorTree().Compute(flow.Graph, FlowGraph.Entry);
        (_code, _isInverted) = (new List<Row>[flow.Nodes.Count], new bool[flow.Nodes.Count]);
        var text = new CodeText(method, sources);
        for (int node = 0; node < _code.Length; node++)
            _code[node] = text.Rows(flow.Nodes[node], out _isInverted[node]);
    }

    public Workspace Method { get; }

    public FlowGraph Flow { get; }

    public DominatorTree Dominators { get; }

    /// <summary>Whether the nodes are named by their lines.</summary>
    public bool IsOfStatements => Flow.Nodes[FlowGraph.Entry].Kind == FlowNodeKind.Entry;

    public string Name(int node) => Flow.Nodes[node].Name;

    public string[] Names(ReadOnlySpan<int> nodes) => Array.ConvertAll(nodes.ToArray(), Name);

    public IEnumerable<int> Lines(int node) =>
        Flow.Nodes[node].Statements.Select(statement => statement.Span?.Line).OfType<int>().Distinct();

    /// <summary>A node as a sentence names it: <c>b1 (line 4)</c>.</summary>
    public string Place(int node) =>
        !Lines(node).Any() ? Name(node) : IsOfStatements ? $"line {Name(node)}" : $"{Name(node)} (line {Lines(node).First()})";

    public string Arrow(int from, int to) => $"{Name(from)} → {Name(to)}";

    public JsonObject EdgeObject(int from, int to) => new() { ["from"] = Name(from), ["to"] = Name(to) };

    /// <summary>An empty picture of this method.</summary>
    public Picture Start(string subject, PictureForm form) => new(Method.Program.NameOf(Method.Method), subject, form);

    /// <summary>The graph itself. Its nodes and edges keep their numbers.</summary>
    public Picture Draw(string subject)
    {
        Picture picture = Start(subject, PictureForm.Flow);
        picture.Nodes.AddRange(Enumerable.Range(0, Flow.Nodes.Count).Select(Node));
        picture.Edges.AddRange(Flow.Edges.Select(Edge));
        return picture;
    }

    public PictureNode Node(int index)
    {
        FlowNode source = Flow.Nodes[index];
        var node = new PictureNode(source.Name)
        {
            Lines = [.. Lines(index)],
            IsRound = _code[index].Count == 0,
            Emphasis = Dominators.Reaches(index) ? Emphasis.Normal : Emphasis.Faint,
            Fields = { ["kind"] = Printer.Words(source.Kind), ["reachable"] = Dominators.Reaches(index) },
        };
        bool hasHeading = !IsOfStatements || node.IsRound;
        if (hasHeading)
            node.Rows.Add(new Row(RowKind.Heading, source.Name + Role(source, index)));
        node.Rows.AddRange(
            _code[index].Select((row, i) => IsOfStatements ? row with { Margin = i == 0 ? source.Name : "" } : row));
        if (_code[index] is [.., { Kind: RowKind.Test } test])
            node.Fields["test"] = test.Text.TrimEnd('?').TrimEnd();
        if (!Dominators.Reaches(index))
            node.Rows.Add(new Row(RowKind.Remark, "unreachable"));
        if (_analyses.Count > 0 && source.Statements.Count > 0)
            AddFacts(node, source, hasHeading ? 1 : 0);
        return node;
    }

    private PictureEdge Edge(FlowEdge edge) => new(edge.From, edge.To, Printer.Words(edge.Kind))
    {
        Label = (edge.Label, _isInverted[edge.From]) switch
        {
            (FlowEdge.True, true) => FlowEdge.False,
            (FlowEdge.False, true) => FlowEdge.True,
            _ => edge.Label,
        },
        Stroke = edge.Kind switch
        {
            EdgeKind.Exception => Stroke.Exception,
            EdgeKind.AroundFinally => Stroke.Faint,
            _ => Stroke.Plain,
        },
    };

    /// <summary>
    /// A block has facts of its own. Those of a statement in several parts go where it starts, and where it ends.
    /// </summary>
    private void AddFacts(PictureNode node, FlowNode source, int firstRow)
    {
        ValueId[] ops = [.. source.Ops.Where(op => Method.Statements.Of(op) is not null)];
        Statement statement = source.Statements[0];
        bool starts = !IsOfStatements || statement.Entries.Any(entry => ops.Contains(entry.Op));
        bool ends = !IsOfStatements || statement.Exits.Any(exit => ops.Contains(exit.Op));
        foreach (Analysis analysis in _analyses)
        {
            Solution solution = Method.Solve(analysis);
            BlockFacts facts = IsOfStatements
                ? new BlockFacts(solution.Before(statement), solution.After(statement))
                : solution.FactsOf(ops[0], ops[^1]);
            string prefix = _analyses.Count > 1 ? $"{analysis.Name} " : "";
            if (starts)
                node.Rows.Insert(firstRow++, new Row(RowKind.Fact, prefix + FactsText.Spell(analysis, facts.In), "in"));
            if (ends)
                node.Rows.Add(new Row(RowKind.Fact, prefix + FactsText.Spell(analysis, facts.Out), "out"));
            node.Facts.Add(new NodeFacts(analysis, facts, starts, ends));
        }
    }

    /// <summary>What a node is for, if no code says so.</summary>
    private string Role(FlowNode node, int index)
    {
        if (node.Kind != FlowNodeKind.Code || _code[index].Count > 0)
            return node.Kind == FlowNodeKind.Dispatch ? " dispatch" : "";
        ControlFlow flow = Method.Body.Flow;
        BlockId block = Method.Body.Ops[node.Runs[0].Start].Block;
        return flow.RegionOf(block) is { IsNone: false } around && flow.Regions[around.Index] is var region
            && region.Entry == block
            ? $" {Printer.Words(region.Kind)}"
            : "";
    }
}
