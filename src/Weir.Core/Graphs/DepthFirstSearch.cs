namespace Weir.Core;

/// <summary>
/// A depth-first spanning forest with its preorder and reverse postorder, in linear time and without recursion.
/// Successors are searched last to first, so that the reverse postorder lists them first to last, as a program's text does.
/// </summary>
public sealed class DepthFirstSearch
{
    private int[] _preorder = [];
    private int[] _reversePostorder = [];
    private Visit[] _visits = [];
    private int _nodeCount;

    /// <summary>The number of nodes that the search reached.</summary>
    public int Count { get; private set; }

    /// <summary>The reached nodes, each before its descendants.</summary>
    public ReadOnlySpan<int> Preorder => _preorder.AsSpan(0, Count);

    /// <summary>The reached nodes, so that only back edges point backwards.</summary>
    public ReadOnlySpan<int> ReversePostorder => _reversePostorder.AsSpan(_nodeCount - Count, Count);

    /// <summary>Searches the nodes that <paramref name="entry"/> reaches. Returns this object.</summary>
    public DepthFirstSearch Compute(Graph graph, int entry)
    {
        Start(graph);
        Search(graph, entry);
        return this;
    }

    /// <summary>Searches every node, taking the lowest one not yet reached as the next root. Returns this object.</summary>
    public DepthFirstSearch Compute(Graph graph)
    {
        Start(graph);
        for (int root = 0; root < _nodeCount; root++)
        {
            if (!Reaches(root))
                Search(graph, root);
        }

        return this;
    }

    /// <summary>Whether the search reached a node.</summary>
    public bool Reaches(int node) => _visits[node].Number >= 0;

    /// <summary>A node's place in <see cref="Preorder"/>, or -1 if it was not reached.</summary>
    public int PreorderNumber(int node) => _visits[node].Number;

    /// <summary>A reached node's parent in the forest, or -1 for a root.</summary>
    public int Parent(int node) => _visits[node].Parent;

    /// <summary>
    /// Whether <paramref name="node"/> is in the subtree of <paramref name="ancestor"/>, which includes itself.
    /// </summary>
    public bool IsAncestor(int ancestor, int node) =>
        (uint)(_visits[node].Number - _visits[ancestor].Number) < (uint)_visits[ancestor].Size;

    private void Start(Graph graph)
    {
        ArgumentNullException.ThrowIfNull(graph);
        _nodeCount = graph.NodeCount;
        Count = 0;
        Buffers.Reserve(ref _preorder, _nodeCount);
        Buffers.Reserve(ref _reversePostorder, _nodeCount);
        foreach (ref Visit visit in Buffers.Take(ref _visits, _nodeCount))
            visit = new Visit { Number = -1 };
    }

    private void Search(Graph graph, int root)
    {
        Span<Visit> visits = _visits.AsSpan(0, _nodeCount);
        int count = Count, unfinished = _nodeCount - count;
        for (int node = root, parent = -1; node >= 0;)
        {
            ref Visit visit = ref visits[node];
            if (visit.Number < 0)
            {
                visit = new Visit { Number = count, Parent = parent, Edge = graph.FirstEdge(node + 1) };
                _preorder[count++] = node;
            }

            int first = graph.FirstEdge(node), edge = visit.Edge - 1;
            while (edge >= first && visits[graph.Target(edge)].Number >= 0)
                edge--;
            visit.Edge = edge;
            if (edge >= first)
            {
                (parent, node) = (node, graph.Target(edge));
                continue;
            }

            visit.Size = count - visit.Number;
            _reversePostorder[--unfinished] = node;
            node = visit.Parent;
        }

        Count = count;
    }

    private struct Visit
    {
        public int Number;
        public int Parent;
        public int Size;

        /// <summary>The edge followed last; the parent links are the stack.</summary>
        public int Edge;
    }
}
