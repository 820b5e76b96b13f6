using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// What SSA construction needs to know in advance about the slots that it promotes: where each is live, following every edge,
/// and which are assigned in each loop and in each <c>finally</c> handler.
/// </summary>
internal sealed class SlotUsage
{
    private readonly Solver _solver = new();
    private readonly States<BitSet> _live = new();
    private ControlFlow _flow = null!;
    private BitSet[] _reads = [];
    private BitSet[] _writes = [];
    private BitSet[] _regionWrites = [];
    private int[] _lastLoad = [];

    public void Compute(Body body)
    {
        _flow = body.Flow;
        Buffers.Reserve(ref _reads, _flow.BlockCount);
        Buffers.Reserve(ref _writes, _flow.BlockCount);
        Buffers.Take(ref _lastLoad, body.Slots.Length).Clear();
        foreach (int block in _flow.Order.Nodes)
            Summarise(body, block);
        if (_flow.BlockCount > 1)
            _live.Solve(new Liveness(this), _flow.Graph, _flow.Order, _solver);
        if (!_flow.Regions.IsEmpty)
            CollectRegionWrites();
        if (_flow.Order.HasCycles)
            CollectLoopWrites();
    }

    /// <summary>The slots that may be loaded, from the start of a block on, before they are assigned.</summary>
    public ref readonly BitSet LiveIn(int block) => ref _flow.BlockCount > 1 ? ref _live.Outflow(block) : ref _reads[block];

    public bool IsLiveOut(int block, SlotId slot)
    {
        foreach (int successor in _flow.Graph.Successors(block))
        {
            if (LiveIn(successor).Contains(slot.Index))
                return true;
        }

        return false;
    }

    /// <summary>True if a slot is live after an op of the slot form, and seldom otherwise.</summary>
    public bool MayBeLiveAfter(int op, int block, SlotId slot) => _lastLoad[slot.Index] > op || IsLiveOut(block, slot);

    public ref readonly BitSet AssignedInLoop(int head) => ref _writes[head];

    public ref readonly BitSet AssignedIn(RegionId region) => ref _regionWrites[region.Index];

    private void Summarise(Body body, int block)
    {
        ref BitSet reads = ref _reads[block], writes = ref _writes[block];
        reads.Clear();
        writes.Clear();
        ReadOnlySpan<Op> ops = body.Ops;
        var (start, end) = body[new BlockId(block)];
        for (int i = start; i < end; i++)
        {
            ref readonly Op op = ref ops[i];
            if (op.Code is not (Opcode.LoadSlot or Opcode.StoreSlot) || body[op.Slot].Has(SlotFlags.InMemory))
                continue;
            int slot = op.Slot.Index;
            if (op.Code == Opcode.StoreSlot)
            {
                writes.Add(slot);
                continue;
            }

            _lastLoad[slot] = Math.Max(_lastLoad[slot], i);
            if (!writes.Contains(slot))
                reads.Add(slot);
        }
    }

    private void CollectRegionWrites()
    {
        ReadOnlySpan<Region> regions = _flow.Regions;
        foreach (ref BitSet writes in Buffers.Take(ref _regionWrites, regions.Length))
            writes.Clear();
        foreach (int block in _flow.Order.Nodes)
        {
            RegionId region = _flow.RegionOf(new BlockId(block));
            while (!region.IsNone && _regionWrites[region.Index].UnionWith(_writes[block]))
                region = regions[region.Index].Parent;
        }
    }

    /// <summary>Liveness is solved, so a head's own set can grow into that of its loop.</summary>
    private void CollectLoopWrites()
    {
        ReadOnlySpan<int> blocks = _flow.Order.Nodes;
        for (int i = blocks.Length - 1; i >= 0; i--)
        {
            if (_flow.Order.EnclosingHead(blocks[i]) is var head and >= 0)
                _writes[head].UnionWith(_writes[blocks[i]]);
        }
    }

    private readonly struct Liveness(SlotUsage usage) : IStateAnalysis<BitSet>
    {
        public Direction Direction => Direction.Backward;

        public void Boundary(int node, ref BitSet state)
        {
        }

        public void Transfer(int node, ref BitSet state)
        {
            state.ExceptWith(usage._writes[node]);
            state.UnionWith(usage._reads[node]);
        }

        public bool TransferEdge(int edge, ref BitSet state) => true;
    }
}
