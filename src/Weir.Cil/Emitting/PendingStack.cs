using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>A value that later code expects on the evaluation stack.</summary>
/// <param name="Value">The op that computes it.</param>
/// <param name="IsContent">Whether that op is a load that comes later, so that this is whatever its slot now holds.</param>
internal readonly record struct Pending(ValueId Value, bool IsContent = false);

/// <summary>
/// The evaluation stack as code is written backwards: what the code so far expects to find. An entry is satisfied when the op
/// that computes it is reached with the entry on top. Failing that, the top can always be <see cref="Supply">supplied</see> on
/// the spot: by <c>dup</c>, by a literal, by a load, or by spilling the value to a new local.
/// </summary>
internal sealed class PendingStack(Drafts drafts)
{
    /// <summary>A value that would be popped unused on more edges than this is spilled instead.</summary>
    private const int MaxDiscards = 2;

    private Body _body = null!;
    private Pending[] _entries = [];
    private ValueState[] _values = [];
    private SlotState[] _slots = [];
    private bool[] _isSpilled = [];

    public int Depth { get; private set; }

    public ReadOnlySpan<Pending> Entries => _entries.AsSpan(0, Depth);

    /// <summary>
    /// Whether a value or temporary slot has left the stack in this attempt, so that some code may be out of date.
    /// </summary>
    public bool HasSpilled { get; private set; }

    public bool IsSpilled(ValueId value) => _isSpilled[value.Index];

    /// <summary>Whether a slot is a temporary that lives on the stack, so that it has no variable.</summary>
    public bool IsVirtual(SlotId slot) => _slots[slot.Index].IsVirtual;

    public int CountOf(ValueId value) => _values[value.Index].Count;

    /// <summary>
    /// Starts a method, hoping to keep everything on the stack or, if not <paramref name="isHopeful"/>, nothing.
    /// </summary>
    public void StartMethod(Body body, bool isHopeful)
    {
        _body = body;
        Buffers.Take(ref _isSpilled, body.OpCount, !isHopeful);
        Span<SlotState> slots = Buffers.Take(ref _slots, body.Slots.Length);
        for (int i = 0; i < slots.Length; i++)
            slots[i] = new SlotState { IsVirtual = isHopeful && body.Slots[i].Flags == SlotFlags.Temporary };
    }

    public void StartAttempt()
    {
        (Depth, HasSpilled) = (0, false);
        Buffers.Take(ref _values, _body.OpCount, new ValueState { Horizon = int.MaxValue });
    }

    public void Push(Pending entry)
    {
        Buffers.Reserve(ref _entries, Depth + 1);
        _entries[Depth++] = entry;
        Counter(entry)++;
    }

    public void Pop() => Counter(_entries[--Depth])--;

    /// <summary>Makes the stack a given one.</summary>
    public void Restore(ReadOnlySpan<Pending> entries)
    {
        while (Depth > 0)
            Pop();
        foreach (Pending entry in entries)
            Push(entry);
    }

    public bool AreSame(Pending left, Pending right) => left == right
        || (left.IsContent && right.IsContent && _body[left.Value].Slot == _body[right.Value].Slot);

    /// <summary>
    /// Notes that an edge from an earlier position carries the stack, which must be supplied before all paths part.
    /// </summary>
    public void CarryFrom(int position)
    {
        foreach (Pending entry in Entries)
            _values[entry.Value.Index].Horizon = Math.Min(_values[entry.Value.Index].Horizon, position);
    }

    /// <summary>Supplies what costs nothing to supply here, in the block at a position.</summary>
    public void Settle(int position)
    {
        while (Depth > 0 && _entries[Depth - 1] is var top && (IsFree(top) || IsDuplicate())
            && _values[top.Value.Index].Horizon >= position)
        {
            Supply();
        }
    }

    public void SupplyDownTo(int depth)
    {
        while (Depth > depth)
            Supply();
    }

    /// <summary>Writes the <c>pop</c> of an entry that one successor does not want.</summary>
    public void Discard(Pending entry)
    {
        drafts.Add(ILOpCode.Pop, -1);
        if (!entry.IsContent && !IsFree(entry) && ++_values[entry.Value.Index].Discards > MaxDiscards)
            Spill(entry.Value);
    }

    /// <summary>
    /// At the op that computes a value: supplies all above its lowest entry. Returns whether there is an entry.
    /// </summary>
    public bool Uncover(ValueId value)
    {
        while (CountOf(value) > 1 || (CountOf(value) == 1 && _entries[Depth - 1] != new Pending(value)))
            Supply();
        return CountOf(value) == 1;
    }

    /// <summary>At a load: what was expected of it becomes the content of its slot, which can be loaded earlier.</summary>
    public void PassLoad(ValueId load)
    {
        for (int i = Depth - 1; CountOf(load) > 0; i--)
        {
            if (_entries[i] == new Pending(load))
                Replace(i, new Pending(load, IsContent: true));
        }
    }

    /// <summary>At a store to a virtual slot: what was expected of the slot becomes the stored value.</summary>
    public void PassVirtualStore(SlotId slot, ValueId stored)
    {
        for (int i = Depth - 1; _slots[slot.Index].Count > 0; i--)
        {
            if (!_entries[i].IsContent || _body[_entries[i].Value].Slot != slot)
                continue;
            Replace(i, new Pending(stored));
        }
    }

    /// <summary>At a store to a variable: loads of it cannot move any earlier.</summary>
    public void PassStore(SlotId slot)
    {
        while (_slots[slot.Index].Count > 0)
            Supply();
    }

    private void Replace(int index, Pending entry)
    {
        Counter(_entries[index])--;
        Counter(_entries[index] = entry)++;
    }

    private ref int Counter(Pending entry) =>
        ref entry.IsContent ? ref _slots[_body[entry.Value].Slot.Index].Count : ref _values[entry.Value.Index].Count;

    private bool IsFree(Pending entry) =>
        entry.IsContent ? !IsVirtual(_body[entry.Value].Slot) : IsSpilled(entry.Value) || Selection.IsLiteral(_body[entry.Value]);

    private bool IsDuplicate() => Depth > 1 && AreSame(_entries[Depth - 1], _entries[Depth - 2]);

    private void Supply()
    {
        Pending top = _entries[Depth - 1];
        ref readonly Op op = ref _body[top.Value];

        // A delegate for a virtual method is made by "dup; ldvirtftn; newobj" (ECMA-335, III.1.8.1.5.1).
        if (IsDuplicate() && (!IsFree(top) || drafts.All is [.., { Code: ILOpCode.Ldvirtftn }]))
        {
            drafts.Add(ILOpCode.Dup, 1);
        }
        else if (top.IsContent || Selection.IsLiteral(op))
        {
            if (top.IsContent && IsVirtual(op.Slot))
                (_slots[op.Slot.Index].IsVirtual, HasSpilled) = (false, true);
            drafts.Select(_body, op);
        }
        else
        {
            Spill(top.Value);
            drafts.Add(ILOpCode.Ldloc, 1, ~top.Value.Index);
        }

        Pop();
    }

    private void Spill(ValueId value)
    {
        HasSpilled |= !IsSpilled(value);
        _isSpilled[value.Index] = true;
    }

    private struct ValueState
    {
        /// <summary>Its entries on the stack.</summary>
        public int Count;

        /// <summary>The earliest position from which an edge carries it.</summary>
        public int Horizon;
        public int Discards;
    }

    private struct SlotState
    {
        /// <summary>The entries for its content on the stack.</summary>
        public int Count;
        public bool IsVirtual;
    }
}
