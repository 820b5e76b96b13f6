using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>What an op does to variables.</summary>
internal enum AccessKind : byte
{
    /// <summary>It reads the slot, or is given its address and may do so.</summary>
    Read,

    /// <summary>It assigns the slot.</summary>
    Write,

    /// <summary>It is given the slot's address, and may change some or all of it.</summary>
    MayWrite,

    /// <summary>It may read any of <see cref="Accesses.Exposed"/>.</summary>
    ReadExposed,

    /// <summary>It may change any of <see cref="Accesses.Exposed"/>.</summary>
    WriteExposed,
}

/// <summary>One thing that an op does to variables. The slot is -1 for the exposed ones.</summary>
internal readonly record struct Access(int Op, int Slot, AccessKind Kind);

/// <summary>
/// Every read and write of a variable, in the order of the ops. An address that is only loaded from and stored to stands for its
/// variable. Any other use exposes the variable in the whole method: every call and indirect access may then touch it. Linear.
/// </summary>
internal sealed class Accesses
{
    private Access[] _all = [];
    private int[] _firstOf = [];
    private int _count;
    private BitSet _exposed;

    public ReadOnlySpan<Access> All => _all.AsSpan(0, _count);

    /// <summary>The slots whose addresses may be held anywhere.</summary>
    public ref readonly BitSet Exposed => ref _exposed;

    /// <summary>The place in <see cref="All"/> of the first access by an op or a later one.</summary>
    public int FirstOf(int op) => _firstOf[op];

    public ReadOnlySpan<Access> In(OpRange ops) => _all.AsSpan(_firstOf[ops.Start], _firstOf[ops.End] - _firstOf[ops.Start]);

    public void Collect(Body body)
    {
        bool hasMemory = false;
        foreach (Slot slot in body.Slots)
            hasMemory |= slot.Has(SlotFlags.InMemory);

        _count = 0;
        _exposed.Clear();
        ReadOnlySpan<Op> ops = body.Ops;
        Span<int> firstOf = Buffers.Take(ref _firstOf, ops.Length + 1);
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            firstOf[i] = _count;
            if (hasMemory)
                CollectIndirect(body, op, i);
            if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot)
                Add(i, op.Slot.Index, op.Code == Opcode.LoadSlot ? AccessKind.Read : AccessKind.Write);
        }

        firstOf[^1] = _count;
    }

    /// <summary>The slot that a value is plainly the address of, or of a field of; else -1.</summary>
    private static int SlotAt(Body body, ValueId address)
    {
        if (body[address].Code == Opcode.FieldAddress)
            address = body.Operand(body[address], 0);
        return body[address].Code == Opcode.SlotAddress ? body[address].Slot.Index : -1;
    }

    private void CollectIndirect(Body body, in Op op, int index)
    {
        ReadOnlySpan<ValueId> operands = body.Operands(op);
        bool loads = op.Code is Opcode.Load or Opcode.LoadField;
        bool stores = op.Code is Opcode.Store or Opcode.StoreField or Opcode.Clear;
        if (loads || stores)
        {
            if (SlotAt(body, operands[0]) is var slot and >= 0)
                Add(index, slot, loads ? AccessKind.Read : AccessKind.MayWrite);
            else if (body[operands[0]].Type.Kind != TypeKind.Reference)
                Add(index, -1, loads ? AccessKind.ReadExposed : AccessKind.WriteExposed);
            operands = operands[1..];
        }
        else if (op.Code == Opcode.FieldAddress && body[operands[0]].Code == Opcode.SlotAddress)
        {
            return;
        }

        // A static field's type initialiser is a call too.
        bool calls = op.Code is Opcode.Call or Opcode.CallVirtual or Opcode.CallIndirect or Opcode.New or Opcode.Intrinsic
            or Opcode.LoadStatic or Opcode.StoreStatic or Opcode.StaticAddress;
        foreach (ValueId operand in operands)
        {
            if (SlotAt(body, operand) is not (var slot and >= 0))
                continue;
            _exposed.Add(slot);
            if (calls)
                Add(index, slot, AccessKind.Read);
        }

        if (!calls)
            return;
        Add(index, -1, AccessKind.ReadExposed);
        Add(index, -1, AccessKind.WriteExposed);
        foreach (ValueId operand in operands)
        {
            if (SlotAt(body, operand) is var slot and >= 0)
                Add(index, slot, AccessKind.MayWrite);
        }
    }

    private void Add(int op, int slot, AccessKind kind)
    {
        Buffers.Reserve(ref _all, _count + 1);
        _all[_count++] = new Access(op, slot, kind);
    }
}
