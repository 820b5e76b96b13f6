namespace Weir.Core;

/// <summary>
/// An edge is critical if its source has other edges out and its target other edges in, so that code for this edge alone fits
/// at neither end. Parallel edges count one by one. Linear time.
/// </summary>
public static class CriticalEdges
{
    /// <summary>The critical edges, in the order of their numbers.</summary>
    public static IReadOnlyList<(int From, int To)> Find(Graph graph)
    {
        ArgumentNullException.ThrowIfNull(graph);
        var edges = new List<(int From, int To)>();
        for (int from = 0; from < graph.NodeCount; from++)
        {
            foreach (int to in graph.Successors(from))
            {
                if (IsCritical(graph, from, to))
                    edges.Add((from, to));
            }
        }

        return edges;
    }

    /// <summary>
    /// A copy of a graph with a new node on each critical edge, numbered on from the old nodes in the order of
    /// <see cref="Find"/>. The old edges keep their numbers.
    /// </summary>
    public static Graph Split(Graph graph)
    {
        ArgumentNullException.ThrowIfNull(graph);
        var split = new Graph();
        int nodeCount = graph.NodeCount;
        for (int from = 0; from < graph.NodeCount; from++)
        {
            foreach (int to in graph.Successors(from))
            {
                bool critical = IsCritical(graph, from, to);
                split.AddEdge(from, critical ? nodeCount : to);
                if (critical)
                    split.AddEdge(nodeCount++, to);
            }
        }

        split.Seal(nodeCount);
        return split;
    }

    private static bool IsCritical(Graph graph, int from, int to) =>
        graph.Successors(from).Length > 1 && graph.Predecessors(to).Length > 1;
}
