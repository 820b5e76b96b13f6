namespace Weir.Core;

/// <summary>
/// The strongly connected components of a graph in topological order, by Kosaraju and Sharir's two searches, in linear time:
/// taken in reverse postorder, each node that is still free collects the free nodes that reach it.
/// </summary>
public sealed class StronglyConnectedComponents
{
    private readonly DepthFirstSearch _search = new();
    private int[] _componentOf = [];
    private int[] _first = [];
    private int[] _nodes = [];

    /// <summary>The number of components. Edges lead only to the same or a higher one.</summary>
    public int Count { get; private set; }

    /// <summary>All nodes, component by component.</summary>
    public ReadOnlySpan<int> Nodes => _nodes.AsSpan(0, _search.Count);

    /// <summary>Finds the components of all nodes. Returns this object.</summary>
    public StronglyConnectedComponents Compute(Graph graph)
    {
        ReadOnlySpan<int> order = _search.Compute(graph).ReversePostorder;
        Span<int> componentOf = Buffers.Take(ref _componentOf, order.Length, -1);
        Span<int> first = Buffers.Take(ref _first, order.Length + 1);
        Span<int> nodes = Buffers.Take(ref _nodes, order.Length);
        int count = 0, found = 0;
        foreach (int root in order)
        {
            if (componentOf[root] >= 0)
                continue;
            componentOf[nodes[found++] = root] = count;
            for (int next = found - 1; next < found; next++)
            {
                foreach (int source in graph.Predecessors(nodes[next]))
                {
                    if (componentOf[source] < 0)
                        componentOf[nodes[found++] = source] = count;
                }
            }

            first[count++] = found;
        }

        // Refilling each component from its end sorts it, and leaves its counter at its start.
        first[Count = count] = found;
        for (int i = order.Length - 1; i >= 0; i--)
            nodes[--first[componentOf[order[i]]]] = order[i];
        return this;
    }

    /// <summary>The component that a node is in.</summary>
    public int ComponentOf(int node) => _componentOf[node];

    /// <summary>The nodes of a component, in reverse postorder.</summary>
    public ReadOnlySpan<int> Members(int component) =>
        _nodes.AsSpan(_first[component], _first[component + 1] - _first[component]);
}
