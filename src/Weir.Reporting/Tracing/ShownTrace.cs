using Weir.Analyses;
using Weir.Checks;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>
/// A trace, with the code and the place of each of its nodes. The exit, and a node that the compiler made, have no place.
/// </summary>
internal sealed record ShownTrace(Trace Trace, IReadOnlyList<(Place? Place, string Code)> Nodes)
{
    /// <exception cref="SizeLimitException">The trace would be too large to read.</exception>
    public static ShownTrace Of(DenseProblem problem, Strategy strategy, IReadOnlyList<int> order, SourceFiles sources)
    {
        var text = new CodeText(problem.Method, sources);
        var nodes = new List<(Place?, string)>();
        foreach (FlowNode node in problem.Graph.Nodes)
        {
            List<Row> rows = text.Rows(node, out bool isInverted);
            if (isInverted)
                problem.Graph.Inverted.Add(nodes.Count);
            nodes.Add((
                node.Statements is [var first, ..] ? new Place(first.Span, problem.Method.Source.LabelOf(first.Origin)) : null,
                node.Kind == FlowNodeKind.Dispatch
                    ? "(an exception looks for its handler)"
                    : string.Join("; ", rows.Select(row => row.Text.TrimEnd(';')))));
        }

        return new ShownTrace(problem.Trace(strategy, order), nodes);
    }

    /// <summary>A node's name, or an edge as the pair of its ends.</summary>
    public string Name(WorkItem item) =>
        item.Source is { } source ? $"({Trace.Nodes[source].Name},{Trace.Nodes[item.Node].Name})" : Trace.Nodes[item.Node].Name;
}
