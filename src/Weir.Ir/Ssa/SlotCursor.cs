using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Says which SSA value each slot holds at a point, and whether it will be read. Moving to another block takes time in its
/// ops; moving on within a block, only in the ops that are passed.
/// </summary>
internal sealed class SlotCursor
{
    private SsaForm _ssa = new();
    private SlotState[] _slots = [];
    private long _visit;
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
                StateOf(slotOps[_next].Slot).UpcomingAccess = _followingAccess[_next];
        }

        for (int end = _ssa.PositionOf(Math.Min(_next, _ssa.SlotForm[block].End - 1)); _position < end; _position++)
        {
            ref readonly Op op = ref ssaOps[_position];
            if (op.Code == Opcode.Copy || (op.Code == Opcode.Pi && op.Edge < 0))
                StateOf(op.Slot).Value = new ValueId(_position);
        }

        return true;
    }

    /// <summary>
    /// The value that a slot holds; none if it is in memory, a temporary, unassigned, or dead and set on several paths.
    /// </summary>
    public ValueId ValueOf(SlotId slot) => _ssa.Body[slot].Has(SlotFlags.Temporary) ? ValueId.None : StateOf(slot).Value;

    /// <summary>Whether a slot may be read before it is next assigned. One that is in memory always may.</summary>
    public bool IsLive(SlotId slot) =>
        _ssa.Body[slot].Has(SlotFlags.InMemory) || (StateOf(slot).UpcomingAccess is var access and >= 0
            ? _ssa.SlotForm.Ops[access].Code == Opcode.LoadSlot
            : _ssa.Usage.IsLiveOut(_block.Index, slot));

    private void EnterBlock(BlockId block)
    {
        Body slotForm = _ssa.SlotForm;
        var (start, end) = slotForm[block];
        (_block, _next, _position) = (block, start, _ssa.PositionOf(start));
        _visit++;
        Buffers.Reserve(ref _slots, slotForm.Slots.Length);
        Buffers.Reserve(ref _followingAccess, end);
        for (int i = end - 1; i >= start; i--)
        {
            ref readonly Op op = ref slotForm.Ops[i];
            if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot)
                (_followingAccess[i], StateOf(op.Slot).UpcomingAccess) = (StateOf(op.Slot).UpcomingAccess, i);
        }
    }

    private ref SlotState StateOf(SlotId slot)
    {
        ref SlotState state = ref _slots[slot.Index];
        if (state.Visit != _visit)
            state = new SlotState { Visit = _visit, Value = _ssa.EntryValue(_block, slot), UpcomingAccess = -1 };
        return ref state;
    }

    private struct SlotState
    {
        /// <summary>The visit to a block for which the rest holds.</summary>
        public long Visit;
        public ValueId Value;
        public int UpcomingAccess;
    }
}
