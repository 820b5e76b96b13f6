using System.Runtime.CompilerServices;
using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Persistent maps from slots to values: radix trees in one array, each named by its root. Tables share what they have in
/// common, so one for every edge costs memory and comparison time only where they differ.
/// </summary>
internal sealed class SlotTables
{
    private const int Shift = 3;
    private const int Fanout = 1 << Shift;

    private int[] _cells = [];
    private int _used;
    private int _frozen;
    private int _topShift;

    /// <summary>Forgets all tables, and returns one in which no slot has a value.</summary>
    public int Reset(int slotCount)
    {
        _used = _topShift = 0;
        int table = Allocate();
        _cells.AsSpan(table, Fanout).Fill(ValueId.None.Index);
        for (; slotCount > Fanout << _topShift; _topShift += Shift)
        {
            int child = table;
            table = Allocate();
            _cells.AsSpan(table, Fanout).Fill(child);
        }

        Freeze();
        return table;
    }

    /// <summary>
    /// Keeps every table made so far as it is. Until the next call, a table that is set twice changes in place.
    /// </summary>
    public void Freeze() => _frozen = _used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueId Get(int table, SlotId slot)
    {
        int[] cells = _cells;
        for (int shift = _topShift; shift > 0; shift -= Shift)
            table = cells[table + (slot.Index >> shift & Fanout - 1)];
        return new ValueId(cells[table + (slot.Index & Fanout - 1)]);
    }

    public void Set(ref int table, SlotId slot, ValueId value)
    {
        int node = table = Own(table);
        for (int shift = _topShift; shift > 0; shift -= Shift)
        {
            int cell = node + (slot.Index >> shift & Fanout - 1);
            node = Own(_cells[cell]);
            _cells[cell] = node;
        }

        _cells[node + (slot.Index & Fanout - 1)] = value.Index;
    }

    /// <summary>Adds the slots on which two tables disagree to a set.</summary>
    public void Compare(int left, int right, ref BitSet differing) => Compare(left, right, _topShift, 0, ref differing);

    private void Compare(int left, int right, int shift, int firstSlot, ref BitSet differing)
    {
        if (left == right)
            return;
        ReadOnlySpan<int> lefts = _cells.AsSpan(left, Fanout), rights = _cells.AsSpan(right, Fanout);
        for (int i = 0; i < Fanout; i++)
        {
            if (lefts[i] == rights[i])
                continue;
            if (shift == 0)
                differing.Add(firstSlot + i);
            else
                Compare(lefts[i], rights[i], shift - Shift, firstSlot + (i << shift), ref differing);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Own(int node)
    {
        if (node >= _frozen)
            return node;
        int copy = Allocate();
        _cells.AsSpan(node, Fanout).CopyTo(_cells.AsSpan(copy, Fanout));
        return copy;
    }

    private int Allocate()
    {
        Buffers.Reserve(ref _cells, _used += Fanout);
        return _used - Fanout;
    }
}
