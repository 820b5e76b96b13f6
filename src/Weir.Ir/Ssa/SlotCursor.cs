using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Says which SSA value each slot holds at a point, and whether it will be read. Moving to another block takes time in its ops
/// and the slots; moving on within a block, only in the ops that are passed.
/// </summary>
public sealed class SlotCursor
{
    private SsaForm _ssa = new();
    private ValueId[] _values = [];
    private int[] _upcomingAccess = [];
    private int[] _followingAccess = [];
    private BlockId _block = BlockId.None;
    private int _next;
    private int _position;

    /// <summary>Starts on a method.</summary>
    public void Reset(SsaForm ssa) => (_ssa, _block) = (ssa, BlockId.None);

    /// <summary>Moves to a point. Returns false, and stays, if no path reaches it.</summary>
    public bool MoveTo(ProgramPoint point)
    {
        ReadOnlySpan<Op> slotOps = _ssa.SlotForm.Ops, ssaOps = _ssa.Body.Ops;
        BlockId block = slotOps[point.Op.Index].Block;
        if (_ssa.Body[block].IsEmpty)
            return false;
        if (block != _block || point.Next < _next)
            EnterBlock(block);

        for (; _next < point.Next; _next++)
        {
            if (slotOps[_next].Code is Opcode.LoadSlot or Opcode.StoreSlot)
                _upcomingAccess[slotOps[_next].Slot.Index] = _followingAccess[_next];
        }

        for (int end = _ssa.PositionOf(Math.Min(_next, _ssa.SlotForm[block].End - 1)); _position < end; _position++)
        {
            ref readonly Op op = ref ssaOps[_position];
            if (op.Code == Opcode.Copy || (op.Code == Opcode.Pi && op.Edge < 0))
                _values[op.Slot.Index] = new ValueId(_position);
        }

        return true;
    }

    /// <summary>The value that a slot holds; none if it is in memory, a temporary, unassigned, or dead and set on several paths.</summary>
    public ValueId ValueOf(SlotId slot) => _ssa.Body[slot].Has(SlotFlags.Temporary) ? ValueId.None : _values[slot.Index];

    /// <summary>Whether a slot may be read before it is next assigned. One that is in memory always may.</summary>
    public bool IsLive(SlotId slot) =>
        _ssa.Body[slot].Has(SlotFlags.InMemory) || (_upcomingAccess[slot.Index] is var access and >= 0
            ? _ssa.SlotForm.Ops[access].Code == Opcode.LoadSlot
            : _ssa.Usage.IsLiveOut(_block.Index, slot));

    private void EnterBlock(BlockId block)
    {
        Body slotForm = _ssa.SlotForm;
        var (start, end) = slotForm[block];
        (_block, _next, _position) = (block, start, _ssa.PositionOf(start));
        Span<ValueId> values = Buffers.Take(ref _values, slotForm.Slots.Length);
        for (int slot = 0; slot < values.Length; slot++)
            values[slot] = _ssa.EntryValue(block, new SlotId(slot));

        Buffers.Take(ref _upcomingAccess, values.Length, -1);
        Buffers.Reserve(ref _followingAccess, end);
        for (int i = end - 1; i >= start; i--)
        {
            ref readonly Op op = ref slotForm.Ops[i];
            if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot)
                (_followingAccess[i], _upcomingAccess[op.Slot.Index]) = (_upcomingAccess[op.Slot.Index], i);
        }
    }
}
