namespace Weir.Core;

/// <summary>
/// The nodes where paths end, for post-dominance: those without successors, and the head of each endless loop (a cycle's
/// strongly connected component that no edge leaves). So every node reaches an exit. Almost linear; one backward search
/// if no loop is endless.
/// </summary>
/// <remarks>
/// Leaving at the head treats <c>while (true)</c> like any other <c>while</c>: the branches in its body keep their control
/// dependences, which they lose if one of several latches is made the exit. The head is that of the
/// <see cref="WeakTopologicalOrder"/> of all nodes, which is searched from node 0 first.
/// </remarks>
public sealed class ExitNodes
{
    private WeakTopologicalOrder? _order;
    private Fate[] _fates = [];
    private int[] _nodes = [];
    private int _count;

    private enum Fate : byte
    {
        Endless,
        ReachesExit,
        Exit,
    }

    /// <summary>The nodes without successors, ascending; then the heads of endless loops.</summary>
    public ReadOnlySpan<int> Nodes => _nodes.AsSpan(0, _count);

    /// <summary>Finds the exits. Returns this object.</summary>
    public ExitNodes Compute(Graph graph)
    {
        ArgumentNullException.ThrowIfNull(graph);
        Buffers.Take(ref _fates, graph.NodeCount, Fate.Endless);
        Buffers.Reserve(ref _nodes, graph.NodeCount);
        _count = 0;
        for (int node = 0; node < graph.NodeCount; node++)
        {
            if (graph.Successors(node).IsEmpty)
                Add(node);
        }

        if (!EveryNodeReachesAnExit(graph))
            AddEndlessLoops(graph);
        return this;
    }

    /// <summary>Whether a node is an exit.</summary>
    public bool Contains(int node) => _fates[node] == Fate.Exit;

    private void Add(int node)
    {
        _fates[node] = Fate.Exit;
        _nodes[_count++] = node;
    }

    /// <summary>A breadth-first search backwards, whose queue continues the list of exits.</summary>
    private bool EveryNodeReachesAnExit(Graph graph)
    {
        int reached = _count;
        for (int next = 0; next < reached; next++)
        {
            foreach (int predecessor in graph.Predecessors(_nodes[next]))
            {
                if (_fates[predecessor] == Fate.Endless)
                {
                    _fates[predecessor] = Fate.ReachesExit;
                    _nodes[reached++] = predecessor;
                }
            }
        }

        return reached == graph.NodeCount;
    }

    /// <summary>The outermost components of a weak topological order are the strongly connected ones.</summary>
    private void AddEndlessLoops(Graph graph)
    {
        WeakTopologicalOrder order = (_order ??= new()).Compute(graph);
        for (int start = 0, end; start < graph.NodeCount; start = end)
        {
            int head = order.Nodes[start];
            end = order.End(head);
            bool endless = order.IsHead(head);
            foreach (int node in order.Nodes[start..end])
            {
                foreach (int successor in graph.Successors(node))
                    endless &= order.Position(successor) < end;
            }

            if (endless)
                Add(head);
        }
    }
}
