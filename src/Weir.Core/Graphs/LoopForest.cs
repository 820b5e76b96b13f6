namespace Weir.Core;

/// <summary>
/// The natural loops and their nesting. The natural loop of a back edge is its target, the header, and all that reaches its
/// source, the latch, without passing the header. The loops of one header count as one, so any two are nested or disjoint.
/// A cycle with several entries is no natural loop; <see cref="WeakTopologicalOrder"/> finds those too.
/// </summary>
/// <remarks>Tarjan (1974): inner loops first, each collapsed into its header with union-find, so it is almost linear.</remarks>
public sealed class LoopForest
{
    private const int None = -1;

    private readonly DisjointSets _collapsed = new();
    private readonly Stack<int> _pending = new();
    private readonly Graph _backEdges = new();
    private DominatorTree _tree = new();
    private Place[] _places = [];
    private int[] _nodes = [];
    private int[] _headers = [];
    private int _headerCount;

    /// <summary>The headers of all loops, each followed at once by those of the loops inside it.</summary>
    public ReadOnlySpan<int> Headers => _headers.AsSpan(0, _headerCount);

    /// <summary>Finds the loops of the tree's graph. Returns this object.</summary>
    public LoopForest Compute(DominatorTree tree)
    {
        ArgumentNullException.ThrowIfNull(tree);
        _tree = tree;
        int nodeCount = tree.Graph.NodeCount;
        Buffers.Take(ref _places, nodeCount, new Place { Parent = None, Position = None, Size = 1 });
        _collapsed.Reset(nodeCount);
        _backEdges.Reset();
        for (int i = tree.Preorder.Length - 1; i >= 0; i--)
            Collapse(tree.Preorder[i]);
        _backEdges.Seal(nodeCount);
        LayOut();
        return this;
    }

    /// <summary>Whether a node is the target of a back edge.</summary>
    public bool IsHeader(int node) => !Latches(node).IsEmpty;

    /// <summary>The sources of the back edges into a node, ascending, each once.</summary>
    public ReadOnlySpan<int> Latches(int header) => _backEdges.Successors(header);

    /// <summary>The header of the innermost loop that contains a node, which may be the node itself; or -1.</summary>
    public int InnermostHeader(int node) => IsHeader(node) ? node : _places[node].Parent;

    /// <summary>The header of the innermost loop around a node, other than the one it heads itself; or -1.</summary>
    public int EnclosingHeader(int node) => _places[node].Parent;

    /// <summary>The number of loops that contain a node.</summary>
    public int Depth(int node) => _places[node].Depth;

    /// <summary>
    /// The nodes of a header's loop, inner loops included: the header first, each node after its dominators in it.
    /// </summary>
    public ReadOnlySpan<int> Body(int header) =>
        IsHeader(header) ? _nodes.AsSpan(_places[header].Position, _places[header].Size) : [];

    /// <summary>Whether a node is in a header's loop. Constant time.</summary>
    public bool Contains(int header, int node) =>
        IsHeader(header) && (uint)(_places[node].Position - _places[header].Position) < (uint)_places[header].Size;

    /// <summary>The natural loop of one back edge, ascending.</summary>
    /// <exception cref="ArgumentException">There is no such back edge.</exception>
    public int[] NaturalLoop(int latch, int header)
    {
        if (Latches(header).BinarySearch(latch) < 0)
            throw new ArgumentException($"There is no back edge {latch} -> {header}.", nameof(latch));
        HashSet<int> loop = [header];
        for (var pending = new Stack<int>([latch]); pending.TryPop(out int node);)
        {
            if (!_tree.Reaches(node) || !loop.Add(node))
                continue;
            foreach (int predecessor in _tree.Graph.Predecessors(node))
                pending.Push(predecessor);
        }

        return [.. loop.Order()];
    }

    private void Collapse(int header)
    {
        int previous = None;
        foreach (int latch in _tree.Graph.Predecessors(header))
        {
            if (latch != previous && _tree.Dominates(header, latch))
            {
                _backEdges.AddEdge(header, previous = latch);
                Absorb(header, latch);
            }
        }

        while (_pending.TryPop(out int node))
        {
            foreach (int predecessor in _tree.Graph.Predecessors(node))
                Absorb(header, predecessor);
        }
    }

    private void Absorb(int header, int node)
    {
        node = _collapsed.Find(node);
        if (node == header || !_tree.Reaches(node))
            return;
        _collapsed.Merge(node, header);
        _places[node].Parent = header;
        _places[header].Size += _places[node].Size;
        _pending.Push(node);
    }

    private void LayOut()
    {
        Span<int> nodes = Buffers.Take(ref _nodes, _tree.Search.Count);
        int outermost = 0;
        foreach (int node in _tree.Search.ReversePostorder)
        {
            ref Place place = ref _places[node];
            ref int free = ref place.Parent == None ? ref outermost : ref _places[place.Parent].NextFree;
            (place.Position, place.NextFree, nodes[free]) = (free, free + 1, node);
            place.Depth = (place.Parent == None ? 0 : Depth(place.Parent)) + (IsHeader(node) ? 1 : 0);
            free += place.Size;
        }

        Buffers.Reserve(ref _headers, nodes.Length);
        _headerCount = 0;
        foreach (int node in nodes)
        {
            if (IsHeader(node))
                _headers[_headerCount++] = node;
        }
    }

    private struct Place
    {
        public int Parent;
        public int Position;
        public int Size;
        public int Depth;
        public int NextFree;
    }
}
