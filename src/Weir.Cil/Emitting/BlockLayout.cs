using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// The order in which blocks are written: that of their origins, except that each region is one run that starts at its entry,
/// and a filter ends with its verdict and is followed by its handler. Dispatch blocks have no code, and are left out.
/// </summary>
internal sealed class BlockLayout
{
    private const int End = -1;

    private long[] _keys = [];
    private int[] _origins = [];
    private int[] _blocks = [];
    private int[] _positions = [];
    private int[] _next = [];
    private Node[] _regions = [];
    private int _count;

    public ReadOnlySpan<int> Blocks => _blocks.AsSpan(0, _count);

    /// <summary>A block's index in <see cref="Blocks"/>, or -1.</summary>
    public int Position(int block) => _positions[block];

    /// <summary>The positions of a region's blocks, at any depth. The range is empty if the region is never reached.</summary>
    public (int Start, int End) Extent(RegionId region) => (_regions[region.Index].Start, _regions[region.Index].End);

    public bool Contains(RegionId region, int block) =>
        region.IsNone || (Position(block) >= Extent(region).Start && Position(block) < Extent(region).End);

    public RegionId HandlerOf(RegionId guarded) => _regions[guarded.Index].Handler;

    public RegionId FilterOf(RegionId guarded) => _regions[guarded.Index].Filter;

    public void Compute(Body body)
    {
        SortByOrigin(body);
        if (!body.Flow.Regions.IsEmpty)
        {
            ListMembers(body.Flow);
            Flatten(body.Flow);
        }

        Span<int> positions = Buffers.Take(ref _positions, body.Flow.BlockCount, -1);
        for (int position = 0; position < _count; position++)
            positions[_blocks[position]] = position;
    }

    private void SortByOrigin(Body body)
    {
        ReadOnlySpan<int> order = body.Flow.Order.Nodes;
        Span<int> origins = Buffers.Take(ref _origins, body.Flow.BlockCount);
        Span<long> keys = Buffers.Take(ref _keys, order.Length);
        _count = 0;
        for (int i = 0; i < order.Length; i++)
        {
            int block = order[i];
            ref readonly Op end = ref body[body.Terminator(new BlockId(block))];
            if (end.Code == Opcode.Dispatch)
                continue;

            // A guard only interrupts a run of instructions, so what follows it stays where it is.
            origins[block] = i == 0 ? -1 : end.Code == Opcode.EndFilter ? int.MaxValue
                : body.Flow.Graph.Predecessors(block) is [int source] && body.EndOf(source) == Opcode.Guard ? origins[source]
                : Math.Min(end.Origin, body.Ops[body[end.Block].Start].Origin);
            keys[_count++] = (long)origins[block] << 32 | (uint)i;
        }

        keys[.._count].Sort();
        Span<int> blocks = Buffers.Take(ref _blocks, _count);
        for (int i = 0; i < blocks.Length; i++)
            blocks[i] = order[(int)keys[i]];
    }

    /// <summary>Links each region's blocks and child regions into a list. Regions are numbered after the blocks.</summary>
    private void ListMembers(ControlFlow flow)
    {
        ReadOnlySpan<Region> regions = flow.Regions;
        Buffers.Reserve(ref _next, flow.BlockCount + regions.Length);
        Buffers.Take(ref _regions, regions.Length + 1, new Node { First = End, Handler = RegionId.None, Filter = RegionId.None });
        for (int i = 0; i < regions.Length; i++)
        {
            if (regions[i].Kind == RegionKind.Filter)
                _regions[regions[i].Protected.Index].Filter = new RegionId(i);
            else if (regions[i].Kind != RegionKind.Try)
                _regions[regions[i].Protected.Index].Handler = new RegionId(i);
        }

        for (int i = _count - 1; i >= 0; i--)
        {
            RegionId id = flow.RegionOf(new BlockId(_blocks[i]));
            if (id.IsNone || regions[id.Index].Entry.Index != _blocks[i])
            {
                Prepend(flow, id, _blocks[i]);
                continue;
            }

            Region region = regions[id.Index];
            if (region.Kind == RegionKind.Filter)
                Prepend(flow, region.Parent, flow.BlockCount + HandlerOf(region.Protected).Index);
            if (region.Kind != RegionKind.Catch || FilterOf(region.Protected).IsNone)
                Prepend(flow, region.Parent, flow.BlockCount + id.Index);
            _regions[id.Index].IsReached = true;
        }

        for (int i = 0; i < regions.Length; i++)
        {
            if (_regions[i].IsReached)
                Prepend(flow, new RegionId(i), regions[i].Entry.Index);
        }
    }

    private void Prepend(ControlFlow flow, RegionId region, int member)
    {
        ref int first = ref _regions[region.IsNone ? flow.Regions.Length : region.Index].First;
        (_next[member], first) = (first, member);
    }

    private void Flatten(ControlFlow flow)
    {
        int count = 0, member = _regions[flow.Regions.Length].First;
        RegionId open = RegionId.None;
        while (member != End || !open.IsNone)
        {
            if (member == End)
            {
                _regions[open.Index].End = count;
                (member, open) = (_next[flow.BlockCount + open.Index], flow.Regions[open.Index].Parent);
            }
            else if (member < flow.BlockCount)
            {
                _blocks[count++] = member;
                member = _next[member];
            }
            else
            {
                open = new RegionId(member - flow.BlockCount);
                _regions[open.Index].Start = count;
                member = _regions[open.Index].First;
            }
        }

        if (count != _count)
            throw new UnwritableBodyException("code lies in a protected region or handler that is never entered");
    }

    private struct Node
    {
        public int First;
        public int Start;
        public int End;
        public RegionId Handler;
        public RegionId Filter;
        public bool IsReached;
    }
}
