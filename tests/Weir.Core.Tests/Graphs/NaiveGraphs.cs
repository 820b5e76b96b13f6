namespace Weir.Core.Tests;

/// <summary>The definitions, written out without regard to cost.</summary>
internal static class NaiveGraphs
{
    /// <summary>The ends of the paths from a node whose nodes, first and last included, are all allowed.</summary>
    public static HashSet<int> Reachable(Graph graph, int from, Func<int, bool>? allowed = null)
    {
        var reached = new HashSet<int>();
        var pending = new Stack<int>([from]);
        while (pending.TryPop(out int node))
        {
            if (allowed?.Invoke(node) == false || !reached.Add(node))
                continue;
            foreach (int successor in graph.Successors(node))
                pending.Push(successor);
        }

        return reached;
    }

    /// <summary>For each reached node, the nodes without which it is not reached.</summary>
    public static HashSet<int>[] Dominators(Graph graph, int entry)
    {
        HashSet<int>[] dominators = [.. graph.Nodes().Select(_ => new HashSet<int>())];
        HashSet<int> reached = Reachable(graph, entry);
        foreach (int removed in reached)
        {
            foreach (int lost in reached.Except(Reachable(graph, entry, node => node != removed)))
                dominators[lost].Add(removed);
        }

        return dominators;
    }

    /// <summary>The nodes that a node reaches and that reach it.</summary>
    public static HashSet<int> Component(Graph graph, int node, Func<int, bool>? allowed = null) =>
        [.. Reachable(graph, node, allowed).Where(other => Reachable(graph, other, allowed).Contains(node))];
}
