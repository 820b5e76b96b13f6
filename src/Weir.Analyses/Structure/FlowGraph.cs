using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>What a <see cref="FlowNode"/> stands for.</summary>
internal enum FlowNodeKind
{
    Code,

    /// <summary>Where a statement graph starts. It has no ops.</summary>
    Entry,

    /// <summary>Where every return leads. Its ops, if any, read the method's results.</summary>
    Exit,

    /// <summary>Where an exception looks for its handler.</summary>
    Dispatch,

    /// <summary>An empty node on what was a critical edge.</summary>
    Split,
}

/// <summary>Straight-line code of the slot form.</summary>
/// <param name="Name">Unique in its graph: a block (<c>b2</c>), a line (<c>4</c>), a part of one (<c>4.2</c>), an offset.</param>
/// <param name="Kind">What it stands for.</param>
/// <param name="Runs">Its ops, in the order in which they run. Each range lies in one block.</param>
/// <param name="Statements">The statements that those ops are part of, in the same order.</param>
internal sealed record FlowNode(string Name, FlowNodeKind Kind, IReadOnlyList<OpRange> Runs, IReadOnlyList<Statement> Statements)
{
    public IEnumerable<ValueId> Ops =>
        Runs.SelectMany(run => Enumerable.Range(run.Start, run.End - run.Start), (_, op) => new ValueId(op));
}

/// <summary>
/// An edge between places in <see cref="FlowGraph.Nodes"/>. Its label says when it is taken, if there is a choice.
/// </summary>
internal readonly record struct FlowEdge(int From, int To, EdgeKind Kind = EdgeKind.Normal, string? Label = null)
{
    public const string True = "true";
    public const string False = "false";
    public const string Exception = "exception";
}

/// <summary>
/// A method's flow as people draw it, made by <see cref="BlockGraph"/> or <see cref="StatementGraph"/>. Unreachable code is part
/// of it. Parallel edges of one kind are one edge, with all their labels.
/// </summary>
internal sealed class FlowGraph
{
    /// <summary>The node where every run starts. No edge leads to it.</summary>
    public const int Entry = 0;

    public FlowGraph(IReadOnlyList<FlowNode> nodes, IEnumerable<FlowEdge> edges)
    {
        Nodes = nodes;
        Edges = [.. edges.GroupBy(edge => edge with { Label = null }, edge => edge.Label, Combine).OrderBy(edge => edge.From)];
        Graph = new Graph(nodes.Count, Edges.Select(edge => (edge.From, edge.To)));
        NormalGraph =
            new Graph(nodes.Count, Edges.Where(edge => edge.Kind == EdgeKind.Normal).Select(edge => (edge.From, edge.To)));
    }

    public IReadOnlyList<FlowNode> Nodes { get; }

    /// <summary>The edges, by their numbers in <see cref="Graph"/>.</summary>
    public IReadOnlyList<FlowEdge> Edges { get; }

    public Graph Graph { get; }

    /// <summary>The same nodes with the normal edges alone, as in <see cref="ControlFlow.NormalGraph"/>.</summary>
    public Graph NormalGraph { get; }

    /// <summary>The critical edges among the normal ones; the others can hold no code.</summary>
    public HashSet<FlowEdge> FindCriticalEdges()
    {
        HashSet<(int, int)> critical = [.. CriticalEdges.Find(NormalGraph)];
        return [.. Edges.Where(edge => edge.Kind == EdgeKind.Normal && critical.Contains((edge.From, edge.To)))];
    }

    /// <summary>A copy with an empty node on each critical edge.</summary>
    public FlowGraph SplitCriticalEdges()
    {
        HashSet<FlowEdge> critical = FindCriticalEdges();
        List<FlowNode> nodes = [.. Nodes];
        var edges = new List<FlowEdge>();
        foreach (FlowEdge edge in Edges)
        {
            if (!critical.Contains(edge))
            {
                edges.Add(edge);
                continue;
            }

            edges.AddRange(edge with { To = nodes.Count }, new FlowEdge(nodes.Count, edge.To));
            nodes.Add(new FlowNode($"s{nodes.Count - Nodes.Count + 1}", FlowNodeKind.Split, [], []));
        }

        return new FlowGraph(nodes, edges);
    }

    private static FlowEdge Combine(FlowEdge edge, IEnumerable<string?> labels) =>
        string.Join(", ", labels.OfType<string>().Distinct()) is { Length: > 0 } label ? edge with { Label = label } : edge;
}
