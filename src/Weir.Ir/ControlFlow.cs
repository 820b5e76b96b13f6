using Weir.Core;

namespace Weir.Ir;

/// <summary>How control passes along an edge. Following every edge alike is always sound.</summary>
public enum EdgeKind : byte
{
    /// <summary>By a jump, a branch or falling through.</summary>
    Normal,

    /// <summary>With an exception, into a dispatch block.</summary>
    Exception,

    /// <summary>
    /// Not at all: it links a <see cref="Opcode.CallFinally"/> to the block where it goes on, as a call is linked to its
    /// return. What the handler may change arrives there from the handler's end, and all else along this edge, so the
    /// handler's different ways in are not confused on the way out.
    /// </summary>
    AroundFinally,
}

/// <summary>The blocks, edges and regions of a method, which its slot form and its SSA form share.</summary>
public sealed class ControlFlow
{
    private readonly WeakTopologicalOrder _order = new();
    private readonly Graph _normalGraph = new();
    private EdgeKind[] _edgeKinds = [];
    private RegionId[] _regionOfBlock = [];
    private Region[] _regions = [];
    private int _regionCount;
    private bool _hasNormalGraph;

    internal ControlFlow()
    {
    }

    /// <summary>The flow graph, whose nodes are the <see cref="BlockId.Index"/> of each block.</summary>
    public Graph Graph { get; } = new();

    /// <summary>
    /// The same blocks with only the <see cref="EdgeKind.Normal"/> edges, for whoever does not count exceptions.
    /// </summary>
    public Graph NormalGraph => _regionCount == 0 ? Graph : _hasNormalGraph ? _normalGraph : CollectNormalEdges();

    /// <summary>The blocks that the entry reaches, in the one order that every analysis of the method uses.</summary>
    public WeakTopologicalOrder Order => _order;

    /// <summary>The number of blocks, reachable or not.</summary>
    public int BlockCount { get; private set; }

    /// <summary>The region tree. Of two protected regions around a block, the inner comes first.</summary>
    public ReadOnlySpan<Region> Regions => _regions.AsSpan(0, _regionCount);

    /// <summary>How control passes along an edge of <see cref="Graph"/>.</summary>
    public EdgeKind KindOf(int edge) => _regionCount == 0 ? EdgeKind.Normal : _edgeKinds[edge];

    /// <summary>The innermost region that contains a block.</summary>
    public RegionId RegionOf(BlockId block) => _regionOfBlock[block.Index];

    /// <summary>Whether a block lies in a region, at any depth.</summary>
    public bool IsInside(BlockId block, RegionId region)
    {
        RegionId around = RegionOf(block);
        while (around != region && !around.IsNone)
            around = _regions[around.Index].Parent;
        return around == region;
    }

    /// <summary>
    /// If a block is where a <see cref="Opcode.CallFinally"/> goes on, the handler that has just run; else none.
    /// </summary>
    public RegionId FinallyBefore(BlockId block)
    {
        if (_regionCount == 0)
            return RegionId.None;
        ReadOnlySpan<int> edges = Graph.IncomingEdges(block.Index);
        for (int i = 0; i < edges.Length; i++)
        {
            if (_edgeKinds[edges[i]] == EdgeKind.AroundFinally)
                return _regionOfBlock[Graph.Successors(Graph.Predecessors(block.Index)[i])[0]];
        }

        return RegionId.None;
    }

    internal void Reset()
    {
        Graph.Reset();
        BlockCount = _regionCount = 0;
        _hasNormalGraph = false;
    }

    internal BlockId AddBlock(RegionId region)
    {
        Buffers.Reserve(ref _regionOfBlock, BlockCount + 1);
        _regionOfBlock[BlockCount] = region;
        return new BlockId(BlockCount++);
    }

    internal RegionId AddRegion(in Region region)
    {
        Buffers.Reserve(ref _regions, _regionCount + 1);
        _regions[_regionCount] = region;
        return new RegionId(_regionCount++);
    }

    internal ref Region this[RegionId region] => ref _regions[region.Index];

    internal void Seal(Body body)
    {
        Graph.Seal(BlockCount);
        _order.Compute(Graph, BlockId.Entry.Index);
        if (_regionCount == 0)
            return;

        Span<EdgeKind> kinds = Buffers.Take(ref _edgeKinds, Graph.EdgeCount);
        for (int edge = 0; edge < kinds.Length; edge++)
        {
            bool dispatches = body[body.Terminator(new BlockId(Graph.Target(edge)))].Code == Opcode.Dispatch;
            kinds[edge] = dispatches ? EdgeKind.Exception : EdgeKind.Normal;
        }

        for (int block = 0; block < BlockCount; block++)
        {
            if (body[body.Terminator(new BlockId(block))].Code == Opcode.CallFinally)
                kinds[Graph.FirstEdge(block) + 1] = EdgeKind.AroundFinally;
        }
    }

    private Graph CollectNormalEdges()
    {
        _normalGraph.Reset();
        for (int block = 0, edge = 0; block < BlockCount; block++)
        {
            foreach (int successor in Graph.Successors(block))
            {
                if (_edgeKinds[edge++] == EdgeKind.Normal)
                    _normalGraph.AddEdge(block, successor);
            }
        }

        _normalGraph.Seal(BlockCount);
        _hasNormalGraph = true;
        return _normalGraph;
    }
}
