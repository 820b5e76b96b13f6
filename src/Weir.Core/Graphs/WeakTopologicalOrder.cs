namespace Weir.Core;

/// <summary>
/// Bourdoncle's weak topological order (1993): the nodes in a row with nested components, such that the only edges that
/// point backwards lead to the head of a component around their source. It is a reverse postorder with each loop made
/// contiguous, and exists for irreducible graphs too.
/// </summary>
/// <remarks>
/// Bourdoncle's construction is quadratic in the nesting depth. This one finds the same components from the inside out with
/// union-find (Havlak 1997), and looks at an edge only once the search tree's common ancestor of its ends is reached
/// (Ramalingam 1999), so it is almost linear.
/// </remarks>
public sealed class WeakTopologicalOrder
{
    private const int None = -1;

    private int[] _nodes = [];
    private int[] _positions = [];
    private Nesting[] _nesting = [];
    private Link[] _links = [];
    private int[] _stack = [];
    private int _linkCount;

    /// <summary>The search that the order is derived from.</summary>
    public DepthFirstSearch Search { get; } = new();

    /// <summary>The nodes in order.</summary>
    public ReadOnlySpan<int> Nodes => _nodes.AsSpan(0, Search.Count);

    /// <summary>Whether there is any component, that is, any cycle.</summary>
    public bool HasCycles { get; private set; }

    /// <summary>Orders the nodes that <paramref name="entry"/> reaches. Returns this object.</summary>
    public WeakTopologicalOrder Compute(Graph graph, int entry)
    {
        Search.Compute(graph, entry);
        return Arrange(graph);
    }

    /// <summary>Orders every node. Returns this object.</summary>
    public WeakTopologicalOrder Compute(Graph graph)
    {
        Search.Compute(graph);
        return Arrange(graph);
    }

    /// <summary>A node's place in <see cref="Nodes"/>, or -1 if the entry does not reach it.</summary>
    public int Position(int node) => _positions[node];

    /// <summary>
    /// The place of a reached node in the direction of a flow, which is its number in the <see cref="Solver"/>.
    /// </summary>
    internal int Position(int node, Direction direction) =>
        direction == Direction.Forward ? _positions[node] : Search.Count - 1 - _positions[node];

    /// <summary>Whether a node is the head of a component. Every cycle passes through a head.</summary>
    public bool IsHead(int node) => HasCycles && _nesting[node].IsHead;

    /// <summary>The position just past the component that a node heads; for any other node, just past itself.</summary>
    public int End(int node) => _positions[node] + (HasCycles ? _nesting[node].Size : 1);

    /// <summary>The head of the innermost component around a node, other than the one it heads itself; or -1.</summary>
    public int EnclosingHead(int node) => HasCycles ? _nesting[node].Head : None;

    /// <summary>The positions of the innermost component that a node heads or lies in; outside all, of the node alone.</summary>
    public (int Start, int End) ComponentAround(int node)
    {
        int head = IsHead(node) || EnclosingHead(node) == None ? node : EnclosingHead(node);
        return (_positions[head], End(head));
    }

    /// <summary>
    /// Whether the component that a node heads can be entered past its head, which makes the graph irreducible.
    /// </summary>
    public bool HasSideEntry(int node) => HasCycles && _nesting[node].EarliestEntry < Search.PreorderNumber(node);

    /// <summary>
    /// The nodes to look at for every way into a node's component: all of it if it has a side entry, else the node.
    /// </summary>
    internal ReadOnlySpan<int> Entrances(int node) => Nodes.Slice(_positions[node], HasSideEntry(node) ? _nesting[node].Size : 1);

    private WeakTopologicalOrder Arrange(Graph graph)
    {
        ReadOnlySpan<int> order = Search.ReversePostorder;
        Span<int> positions = Buffers.Take(ref _positions, graph.NodeCount, None);
        Span<int> nodes = Buffers.Take(ref _nodes, order.Length);
        bool hasCycles = false;
        for (int i = 0; i < order.Length; i++)
        {
            nodes[i] = order[i];
            positions[order[i]] = i;
            foreach (int successor in graph.Successors(order[i]))
                hasCycles |= positions[successor] != None;
        }

        HasCycles = hasCycles;
        if (hasCycles)
        {
            FileEdgesByCommonAncestor(graph);
            for (int i = Search.Count - 1; i >= 0; i--)
                CollectComponent(graph, Search.Preorder[i]);
            LayOutComponents();
        }

        return this;
    }

    private void FileEdgesByCommonAncestor(Graph graph)
    {
        Span<Nesting> nesting = Buffers.Take(ref _nesting, graph.NodeCount);
        for (int node = 0; node < nesting.Length; node++)
            nesting[node] = new Nesting(node);
        Buffers.Reserve(ref _links, graph.EdgeCount);
        _linkCount = 0;

        Span<int> path = Buffers.Take(ref _stack, graph.NodeCount);
        int depth = 0;
        foreach (int node in Search.Preorder)
        {
            while (depth > 0 && path[depth - 1] != Search.Parent(node))
                depth--;
            path[depth++] = node;
            foreach (int target in graph.Successors(node))
            {
                if (Search.IsAncestor(target, node))
                    continue;
                int ancestor = DeepestAncestor(path[..depth], target);
                ref int entry = ref nesting[target].EarliestSource;
                entry = Math.Min(entry, ancestor == None ? None : Search.PreorderNumber(ancestor));
                if (ancestor != None)
                {
                    _links[_linkCount] = new Link { From = node, To = target, Next = nesting[ancestor].Filed };
                    nesting[ancestor].Filed = _linkCount++;
                }
            }
        }
    }

    private int DeepestAncestor(ReadOnlySpan<int> path, int node)
    {
        int low = 0, high = path.Length;
        while (low < high)
        {
            int middle = (low + high) >>> 1;
            (low, high) = Search.IsAncestor(path[middle], node) ? (middle + 1, high) : (low, middle);
        }

        return low == 0 ? None : path[low - 1];
    }

    /// <summary>Merges into <paramref name="head"/> the descendants that reach it; inner components are merged already.</summary>
    private void CollectComponent(Graph graph, int head)
    {
        Span<Nesting> nesting = _nesting;
        for (int link = nesting[head].Filed, next; link != None; link = next)
        {
            next = _links[link].Next;
            ref int ready = ref nesting[Find(_links[link].To)].Ready;
            (_links[link].Next, ready) = (ready, link);
        }

        int pending = 0;
        foreach (int source in graph.Predecessors(head))
        {
            if (Search.IsAncestor(head, source))
            {
                nesting[head].IsHead = true;
                Absorb(head, source, ref pending);
            }
        }

        while (pending > 0)
        {
            for (int link = nesting[_stack[--pending]].Ready; link != None; link = _links[link].Next)
                Absorb(head, _links[link].From, ref pending);
        }
    }

    private void Absorb(int head, int node, ref int pending)
    {
        node = Find(node);
        if (node == head)
            return;
        ref Nesting inner = ref _nesting[node], outer = ref _nesting[head];
        inner.Set = inner.Head = head;
        outer.Size += inner.Size;
        outer.EarliestEntry = Math.Min(outer.EarliestEntry, Math.Min(inner.EarliestEntry, inner.EarliestSource));
        _stack[pending++] = node;
    }

    private int Find(int node)
    {
        Span<Nesting> nesting = _nesting;
        while (nesting[node].Set != node)
            node = nesting[node].Set = nesting[nesting[node].Set].Set;
        return node;
    }

    private void LayOutComponents()
    {
        Span<int> nextFree = _stack;
        int outermost = 0;
        foreach (int node in Search.ReversePostorder)
        {
            int head = _nesting[node].Head;
            ref int free = ref head == None ? ref outermost : ref nextFree[head];
            _positions[node] = free;
            _nodes[free] = node;
            nextFree[node] = free + 1;
            free += _nesting[node].Size;
        }
    }

    private struct Nesting(int node)
    {
        public int Head = None;
        public int Set = node;
        public int Size = 1;

        /// <summary>The list of edges whose ends have this node as their deepest common ancestor.</summary>
        public int Filed = None;

        /// <summary>The list of edges into this node's set that an enclosing component may contain.</summary>
        public int Ready = None;

        /// <summary>The lowest preorder number among the common ancestors of the ends of edges into this node.</summary>
        public int EarliestSource = int.MaxValue;

        /// <summary>The same for edges into the component that this node heads, past its head.</summary>
        public int EarliestEntry = int.MaxValue;
        public bool IsHead;
    }

    private struct Link
    {
        public int From;
        public int To;
        public int Next;
    }
}
