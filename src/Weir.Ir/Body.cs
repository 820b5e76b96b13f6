using System.Runtime.CompilerServices;
using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// The code of one method, in flat arrays. In slot form, which a <see cref="BodyBuilder"/> makes, variables are slots that
/// ops load and store; in the form that <see cref="SsaForm"/> makes, they are values. In both, a value is computed once,
/// by an op that dominates its uses. Whoever made a body refills it for the next method.
/// </summary>
public sealed class Body
{
    private Op[] _ops = [];
    private ValueId[] _operands = [];
    private OpRange[] _blocks = [];
    private Slot[] _slots = [];
    private long[] _cases = [];
    private int _operandCount;
    private int _slotCount;
    private int _caseCount;

    internal Body(ControlFlow flow, bool isSsa)
    {
        Flow = flow;
        IsSsa = isSsa;
    }

    /// <summary>The blocks, edges and regions.</summary>
    public ControlFlow Flow { get; private set; }

    /// <summary>Whether this is SSA form, whose ops lie in the order of <see cref="ControlFlow.Order"/>.</summary>
    public bool IsSsa { get; }

    /// <summary>The number of ops.</summary>
    public int OpCount { get; private set; }

    /// <summary>Every op; those of one block are adjacent.</summary>
    public ReadOnlySpan<Op> Ops => _ops.AsSpan(0, OpCount);

    /// <summary>The variables.</summary>
    public ReadOnlySpan<Slot> Slots => _slots.AsSpan(0, _slotCount);

    /// <summary>The op that computes a value.</summary>
    public ref readonly Op this[ValueId value] => ref _ops[value.Index];

    /// <summary>A variable.</summary>
    public Slot this[SlotId slot] => _slots[slot.Index];

    /// <summary>The ops of a block. In SSA form, a block that the entry does not reach has none.</summary>
    public OpRange this[BlockId block] => _blocks[block.Index];

    /// <summary>The operands of an op of this body.</summary>
    public ReadOnlySpan<ValueId> Operands(scoped in Op op) => _operands.AsSpan(op.FirstOperand, op.OperandCount);

    /// <summary>One operand of an op of this body.</summary>
    public ValueId Operand(in Op op, int index) => Operands(op)[index];

    /// <summary>The last op of a block.</summary>
    public ValueId Terminator(BlockId block) => new(_blocks[block.Index].End - 1);

    /// <summary>The values of a <see cref="Opcode.Switch"/>, ascending, one for each successor but the last.</summary>
    public ReadOnlySpan<long> Cases(scoped in Op op) =>
        _cases.AsSpan((int)op.Immediate, Flow.Graph.Successors(op.Block.Index).Length - 1);

    internal void Reset() => OpCount = _operandCount = _slotCount = _caseCount = 0;

    /// <summary>Starts as a body without ops that shares all else with <paramref name="other"/>.</summary>
    internal void ResetLike(Body other)
    {
        OpCount = _operandCount = 0;
        (Flow, _slots, _slotCount, _cases, _caseCount) =
            (other.Flow, other._slots, other._slotCount, other._cases, other._caseCount);
        Buffers.Take(ref _blocks, Flow.BlockCount).Clear();
    }

    /// <summary>Exchanges contents with another body of the same form, so that whoever holds this one sees the other's.</summary>
    internal void ExchangeWith(Body other)
    {
        (Flow, other.Flow, _blocks, other._blocks) = (other.Flow, Flow, other._blocks, _blocks);
        (_ops, other._ops, OpCount, other.OpCount) = (other._ops, _ops, other.OpCount, OpCount);
        (_operands, other._operands, _operandCount, other._operandCount) =
            (other._operands, _operands, other._operandCount, _operandCount);
        (_slots, other._slots, _slotCount, other._slotCount) = (other._slots, _slots, other._slotCount, _slotCount);
        (_cases, other._cases, _caseCount, other._caseCount) = (other._cases, _cases, other._caseCount, _caseCount);
    }

    /// <summary>Appends a copy of <paramref name="op"/>, with room for operands that the caller fills in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ref Op Append(scoped in Op op, int operandCount)
    {
        Buffers.Reserve(ref _ops, OpCount + 1);
        Buffers.Reserve(ref _operands, _operandCount + operandCount);
        ref Op added = ref _ops[OpCount++];
        added = op;
        added.FirstOperand = _operandCount;
        added.OperandCount = operandCount;
        _operandCount += operandCount;
        return ref added;
    }

    internal ref Op Edit(ValueId value) => ref _ops[value.Index];

    internal ref Slot Edit(SlotId slot) => ref _slots[slot.Index];

    internal Span<ValueId> EditOperands(scoped in Op op) => _operands.AsSpan(op.FirstOperand, op.OperandCount);

    internal void SetOps(BlockId block, OpRange ops)
    {
        Buffers.Reserve(ref _blocks, block.Index + 1);
        _blocks[block.Index] = ops;
    }

    internal SlotId AddSlot(Slot slot)
    {
        Buffers.Reserve(ref _slots, _slotCount + 1);
        _slots[_slotCount] = slot;
        return new SlotId(_slotCount++);
    }

    internal int AddCases(ReadOnlySpan<long> cases)
    {
        Buffers.Reserve(ref _cases, _caseCount + cases.Length);
        cases.CopyTo(_cases.AsSpan(_caseCount));
        _caseCount += cases.Length;
        return _caseCount - cases.Length;
    }
}

/// <summary>Adjacent ops of a <see cref="Body"/>.</summary>
/// <param name="Start">The index of the first.</param>
/// <param name="End">The index just past the last.</param>
public readonly record struct OpRange(int Start, int End)
{
    /// <summary>Whether there are no ops.</summary>
    public bool IsEmpty => Start == End;
}
