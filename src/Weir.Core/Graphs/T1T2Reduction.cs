namespace Weir.Core;

/// <summary>One step of a <see cref="T1T2Reduction"/>. A node stands for all that was merged into it before.</summary>
/// <param name="Node">The node that loses its self-loop (T1), or is merged away (T2).</param>
/// <param name="Into">The node itself (T1), or its only predecessor (T2).</param>
public readonly record struct ReductionStep(int Node, int Into)
{
    /// <summary>Whether the step removes a self-loop.</summary>
    public bool IsT1 => Node == Into;
}

/// <summary>
/// Hecht and Ullman's reduction (1972). T1 removes a self-loop; T2 merges a node other than the entry into its only predecessor.
/// Any order of steps ends in the same limit graph, a single node if and only if the graph is reducible.
/// Nodes that the entry does not reach are ignored.
/// </summary>
/// <remarks>Each T2 removes a node, and moves the smaller set of successors into the larger: O(m log n) in all.</remarks>
public sealed class T1T2Reduction
{
    private readonly DepthFirstSearch _search = new();
    private readonly DisjointSets _regions = new();
    private readonly Queue<int> _mergeable = new();
    private readonly List<ReductionStep> _steps = [];
    private readonly List<int> _remaining = [];
    private HashSet<int>[] _successors = [];
    private int[] _predecessorCounts = [];

    /// <summary>The steps, in the order in which they were taken.</summary>
    public IReadOnlyList<ReductionStep> Steps => _steps;

    /// <summary>The nodes of the limit graph, in reverse postorder.</summary>
    public IReadOnlyList<int> Remaining => _remaining;

    /// <summary>The edges between the <see cref="Remaining"/> nodes, which keep their numbers.</summary>
    public Graph Limit { get; } = new();

    /// <summary>Whether only the entry remains.</summary>
    public bool IsReducible => _remaining.Count == 1;

    /// <summary>Applies T1 and T2 until neither applies. Returns this object.</summary>
    public T1T2Reduction Compute(Graph graph, int entry)
    {
        Start(graph, entry);
        while (_mergeable.TryDequeue(out int node))
            Merge(node, OnlyPredecessor(graph, node));

        _remaining.Clear();
        Limit.Reset();
        foreach (int node in _search.ReversePostorder)
        {
            if (RegionOf(node) != node)
                continue;
            _remaining.Add(node);
            foreach (int successor in _successors[node].Order())
                Limit.AddEdge(node, successor);
        }

        Limit.Seal(graph.NodeCount);
        return this;
    }

    /// <summary>The remaining node that stands for a node, or -1 if it is not reached.</summary>
    public int RegionOf(int node) => _search.Reaches(node) ? _regions.Find(node) : -1;

    private void Start(Graph graph, int entry)
    {
        ReadOnlySpan<int> order = _search.Compute(graph, entry).ReversePostorder;
        _regions.Reset(graph.NodeCount);
        _steps.Clear();
        Buffers.Reserve(ref _successors, graph.NodeCount);
        Span<int> predecessorCounts = Buffers.Take(ref _predecessorCounts, graph.NodeCount, 0);
        foreach (int node in order)
        {
            _successors[node] = [.. graph.Successors(node)];
            if (_successors[node].Remove(node))
                _steps.Add(new ReductionStep(node, node));
            foreach (int successor in _successors[node])
                predecessorCounts[successor]++;
        }

        foreach (int node in order[1..])
        {
            if (predecessorCounts[node] == 1)
                _mergeable.Enqueue(node);
        }
    }

    /// <summary>Edges into a region from outside all lead to the node that names it.</summary>
    private int OnlyPredecessor(Graph graph, int node)
    {
        foreach (int predecessor in graph.Predecessors(node))
        {
            if (RegionOf(predecessor) is >= 0 and int region && region != node)
                return region;
        }

        throw new System.Diagnostics.UnreachableException();
    }

    private void Merge(int node, int into)
    {
        _steps.Add(new ReductionStep(node, into));
        _regions.Merge(node, into);
        HashSet<int> larger = _successors[into], smaller = _successors[node];
        larger.Remove(node);
        if (smaller.Remove(into))
        {
            _steps.Add(new ReductionStep(into, into));
            DropPredecessor(into);
        }

        if (larger.Count < smaller.Count)
            (larger, smaller) = (smaller, larger);
        foreach (int successor in smaller)
        {
            if (!larger.Add(successor))
                DropPredecessor(successor);
        }

        _successors[into] = larger;
    }

    private void DropPredecessor(int node)
    {
        if (--_predecessorCounts[node] == 1 && node != _search.Preorder[0])
            _mergeable.Enqueue(node);
    }
}
