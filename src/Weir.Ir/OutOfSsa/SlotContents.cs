using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Which value each slot is sure to hold, given the <see cref="Homes"/>: one pass over the blocks in weak topological order,
/// with the persistent tables of SSA construction. A slot holds nothing where paths disagree, or at the head of a loop that
/// writes it. It also knows which slots each region writes.
/// </summary>
internal sealed class SlotContents(ValueNames names, Homes homes)
{
    private readonly SlotTables _tables = new();
    private Body _body = null!;
    private int[] _exits = [];
    private BitSet[] _loopWrites = [];
    private BitSet[] _regionWrites = [];
    private BitSet _unknown;
    private int _empty;

    public void Start(Body body)
    {
        _body = body;
        _empty = _tables.Reset(body.Slots.Length);
        Buffers.Take(ref _exits, body.Flow.BlockCount, -1);
        foreach (ref BitSet writes in Buffers.Take(ref _regionWrites, body.Flow.Regions.Length))
            writes.Clear();
        if (body.Flow.Order.HasCycles)
            CollectLoopWrites();
    }

    /// <summary>The table before a block's phis. Every earlier block has been left.</summary>
    public int Enter(int block)
    {
        _unknown.Clear();
        int table = -1;
        WeakTopologicalOrder order = _body.Flow.Order;
        foreach (int entrance in order.Entrances(block))
        {
            foreach (int source in _body.Flow.Graph.Predecessors(entrance))
            {
                if (_exits[source] < 0)
                    continue;
                if (table >= 0)
                    _tables.Compare(table, _exits[source], ref _unknown);
                table = _exits[source];
            }
        }

        if (table < 0)
            return _empty;
        if (order.IsHead(block))
            _unknown.UnionWith(_loopWrites[block]);
        for (int slot = _unknown.NextMember(0); slot >= 0; slot = _unknown.NextMember(slot + 1))
            _tables.Set(ref table, new SlotId(slot), ValueId.None);
        return table;
    }

    public void Leave(int block, int table)
    {
        _exits[block] = table;
        _tables.Freeze();
    }

    public int AtEndOf(int block) => _exits[block];

    public ValueId Get(int table, SlotId slot) => _tables.Get(table, slot);

    public void Set(ref int table, SlotId slot, ValueId value) => _tables.Set(ref table, slot, value);

    /// <summary>Whether a slot holds a value or any copy of it: values that are equal do not interfere.</summary>
    public bool Holds(int table, SlotId slot, ValueId value) =>
        Get(table, slot) is { IsNone: false } held && names.Root(held) == names.Root(value);

    /// <summary>Whether a slot is the same on a back edge as it was at the head of the loop.</summary>
    public bool SurvivesLoop(int head, SlotId slot) =>
        _body.Flow.Order.IsHead(head) && !_body.Flow.Order.HasSideEntry(head) && !_loopWrites[head].Contains(slot.Index);

    public void NoteStore(int block, SlotId slot)
    {
        RegionId region = _body.Flow.RegionOf(new BlockId(block));
        for (; !region.IsNone && !IsStoredIn(region, slot); region = _body.Flow.Regions[region.Index].Parent)
            _regionWrites[region.Index].Add(slot.Index);
    }

    public bool IsStoredIn(RegionId region, SlotId slot) => _regionWrites[region.Index].Contains(slot.Index);

    private void CollectLoopWrites()
    {
        WeakTopologicalOrder order = _body.Flow.Order;
        ReadOnlySpan<int> blocks = order.Nodes;
        Buffers.Reserve(ref _loopWrites, _body.Flow.BlockCount);
        foreach (int block in blocks)
            _loopWrites[block].Clear();
        for (int position = blocks.Length - 1; position >= 0; position--)
        {
            int block = blocks[position], outer = order.EnclosingHead(block), head = order.IsHead(block) ? block : outer;
            if (head < 0)
                continue;
            if (homes.ArrivalAt(block) is { IsNone: false } arrival)
                _loopWrites[head].Add(homes.Of(arrival).Index);
            var (start, end) = _body[new BlockId(block)];
            for (int i = start; i < end; i++)
            {
                if (homes.IsStored(new ValueId(i)))
                    _loopWrites[head].Add(homes.Of(new ValueId(i)).Index);
            }

            if (head == block && outer >= 0)
                _loopWrites[outer].UnionWith(_loopWrites[head]);
        }
    }
}
