namespace Weir.Core;

/// <summary>
/// Allen and Cocke's intervals (1970), in linear time. An interval starts with its header and takes in every node, the entry
/// aside, whose predecessors are all in it; any other successor heads another. Nodes that the entry does not reach are ignored.
/// </summary>
public sealed class IntervalPartition
{
    private const int None = -1;

    private readonly DepthFirstSearch _search = new();
    private readonly Graph _members = new();
    private int[] _intervalOf = [];
    private int[] _lastSource = [];

    /// <summary>The graph that was partitioned.</summary>
    public Graph Graph { get; private set; } = new();

    /// <summary>The number of intervals. The entry heads interval 0.</summary>
    public int Count { get; private set; }

    /// <summary>The graph whose nodes are the intervals, without self-loops and parallel edges. Its entry is 0.</summary>
    public Graph Derived { get; } = new();

    /// <summary>
    /// The partitions of a graph, of its derived graph, and so on up to the limit graph, which deriving does not change. The
    /// graph is reducible if and only if the last has one interval. Each costs linear time; their number grows with the nesting
    /// of loops.
    /// </summary>
    public static IEnumerable<IntervalPartition> DerivedSequence(Graph graph, int entry)
    {
        // Each round removes a node or the self-loops, and adds neither.
        IntervalPartition partition = new IntervalPartition().Compute(graph, entry);
        for (; !partition.IsLimit(); partition = new IntervalPartition().Compute(partition.Derived, 0))
            yield return partition;
        yield return partition;
    }

    /// <summary>Partitions the nodes that <paramref name="entry"/> reaches. Returns this object.</summary>
    public IntervalPartition Compute(Graph graph, int entry)
    {
        _search.Compute(graph, entry);
        (Graph, Count) = (graph, 0);
        Buffers.Take(ref _intervalOf, graph.NodeCount, None);
        _members.Reset();
        foreach (int node in _search.ReversePostorder)
        {
            int shared = IntervalOfAllPredecessors(node);
            _members.AddEdge(_intervalOf[node] = shared == None ? Count++ : shared, node);
        }

        _members.Seal(graph.NodeCount);
        Derive();
        return this;
    }

    /// <summary>The interval that a node is in, or -1 if it is not reached.</summary>
    public int IntervalOf(int node) => _intervalOf[node];

    /// <summary>The only node by which an interval is entered.</summary>
    public int Header(int interval) => Members(interval)[0];

    /// <summary>The nodes of an interval: the header, then each node after all its predecessors.</summary>
    public ReadOnlySpan<int> Members(int interval) => _members.Successors(interval);

    /// <summary>In reverse postorder, a predecessor that has no interval yet closes a cycle, so the node is a header.</summary>
    private int IntervalOfAllPredecessors(int node)
    {
        int parent = _search.Parent(node), interval = parent == None ? None : _intervalOf[parent];
        foreach (int predecessor in Graph.Predecessors(node))
        {
            if (_search.Reaches(predecessor) && _intervalOf[predecessor] != interval)
                return None;
        }

        return interval;
    }

    private void Derive()
    {
        Span<int> lastSource = Buffers.Take(ref _lastSource, Count, None);
        Derived.Reset();
        for (int interval = 0; interval < Count; interval++)
        {
            lastSource[interval] = interval;
            foreach (int member in Members(interval))
            {
                foreach (int successor in Graph.Successors(member))
                {
                    int target = _intervalOf[successor];
                    if (lastSource[target] != interval)
                        Derived.AddEdge(lastSource[target] = interval, target);
                }
            }
        }

        Derived.Seal(Count);
    }

    private bool IsLimit()
    {
        foreach (int node in _search.Preorder)
        {
            if (Graph.Successors(node).Contains(node))
                return false;
        }

        return Count == _search.Count;
    }
}
