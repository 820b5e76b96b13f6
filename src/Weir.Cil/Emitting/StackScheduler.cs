using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Puts the values of a body on the evaluation stack. It walks the layout backwards with the stack that the code so far
/// expects, so trees, <c>dup</c> and values that cross blocks all come from one rule (compare Koopman 1994). Ops keep their
/// order: only literals and loads of variables that nothing else can write are moved. What does not fit is spilled, and the
/// walk is repeated with that knowledge. Each walk is linear in the code, times the depth of the stack at block boundaries.
/// This file has the ops; the other has the edges.
/// </summary>
internal sealed partial class StackScheduler
{
    /// <summary>After so many walks every value is spilled, which cannot fail.</summary>
    private const int MaxAttempts = 8;

    private readonly BlockLayout _layout;
    private readonly Chunks _chunks;
    private readonly Drafts _drafts;
    private readonly PendingStack _stack;
    private Body _body = null!;
    private bool[] _isNarrowed = [];
    private bool _isDebuggable;
    private bool _needsEmptyStack;
    private bool _hasStrayTailCall;

    public StackScheduler(BlockLayout layout, Chunks chunks)
    {
        (_layout, _chunks, _drafts) = (layout, chunks, chunks.Drafts);
        _stack = new PendingStack(_drafts);
    }

    /// <summary>Fills the chunks for a body that has been laid out.</summary>
    public void Schedule(Body body, bool isDebuggable)
    {
        (_body, _isDebuggable) = (body, isDebuggable);
        Buffers.Take(ref _isNarrowed, body.OpCount).Clear();
        _stack.StartMethod(body, isHopeful: true);
        for (int attempt = 1; !TrySchedule(); attempt++)
        {
            if (attempt == MaxAttempts)
                _stack.StartMethod(body, isHopeful: false);
        }

        if (_hasStrayTailCall)
            throw new UnwritableBodyException("a tail call is not followed at once by a return");
    }

    private bool TrySchedule()
    {
        _stack.StartAttempt();
        _chunks.Reset(_body.Flow.BlockCount);
        StartEdges();
        _hasStrayTailCall = false;
        ReadOnlySpan<int> blocks = _layout.Blocks;
        for (int position = blocks.Length - 1; position >= 0; position--)
            ScheduleBlock(blocks[position], position);
        return !_stack.HasSpilled;
    }

    private void ScheduleBlock(int block, int position)
    {
        ReadOnlySpan<Op> ops = _body.Ops;
        var (start, end) = _body[new BlockId(block)];
        ValueId caught = ValueId.None;
        _needsEmptyStack = false;
        LeaveBlock(ops[end - 1], position);
        for (int i = end - 2; i >= start; i--)
        {
            ref readonly Op op = ref ops[i];
            var value = new ValueId(i);
            if (Selection.IsLiteral(op) || ImpliedConversions.IsAlias(_body, op))
                continue;
            _stack.Settle(position);
            if (op.Code == Opcode.CaughtException)
                caught = value;
            else if (op.Code == Opcode.LoadSlot && !_body[op.Slot].Has(SlotFlags.InMemory))
                ScheduleLoad(value);
            else if (op.Code == Opcode.StoreSlot && _stack.IsVirtual(op.Slot))
                _stack.PassVirtualStore(op.Slot, Use(op, 0));
            else if (!IsUnusedConversion(value) && !TryFuse(value))
                ScheduleOp(value, op);
        }

        _stack.Settle(position);
        RegionId region = _body.Flow.RegionOf(new BlockId(block));
        if (!region.IsNone && _body.Flow.Regions[region.Index] is { Kind: RegionKind.Catch or RegionKind.Filter } handler
            && handler.Entry.Index == block)
        {
            Receive(caught);
        }
        else if (!caught.IsNone)
        {
            throw new UnwritableBodyException("the caught exception is read after the start of its handler");
        }

        EnterBlock(block, position);
    }

    private void ScheduleLoad(ValueId load)
    {
        _stack.PassLoad(load);
        if (!_stack.IsSpilled(load))
            return;
        _drafts.Add(ILOpCode.Stloc, -1, ~load.Index);
        _stack.Push(new Pending(load, IsContent: true));
    }

    private void ScheduleOp(ValueId value, in Op op)
    {
        bool standsAlone = op.Code == Opcode.StackAllocate || op.Has(OpFlags.Tail);
        _needsEmptyStack |= standsAlone;
        if (op.HasResult)
            Deliver(value, standsAlone);
        else if (standsAlone)
            _stack.SupplyDownTo(0);
        else if (op.Code == Opcode.StoreSlot)
            _stack.PassStore(op.Slot);

        _drafts.Origin = op.Origin;
        if (op.Has(OpFlags.Tail))
            ReturnAfterTailCall(op.Block.Index);
        if (op.Code == Opcode.Length && (_isNarrowed[value.Index] || _stack.IsSpilled(value)))
            _drafts.Add(ILOpCode.Conv_i4, 0);
        _drafts.Select(_body, op);
        Expect(op);
    }

    /// <summary>
    /// Writes what follows the instruction that pushes a value: nothing, if the value is wanted where it lands.
    /// </summary>
    private void Deliver(ValueId value, bool standsAlone)
    {
        bool isWanted = _stack.Uncover(value);
        if (standsAlone && _stack.Depth > (isWanted ? 1 : 0))
        {
            _stack.SupplyDownTo(0);
            isWanted = false;
        }

        _drafts.Origin = _body[value].Origin;
        if (_stack.IsSpilled(value))
            _drafts.Add(ILOpCode.Stloc, -1, ~value.Index);
        if (isWanted)
            _stack.Pop();
        if (isWanted == _stack.IsSpilled(value))
            _drafts.Add(isWanted ? ILOpCode.Dup : ILOpCode.Pop, isWanted ? 1 : -1);
    }

    /// <summary>Takes the exception that the runtime pushes at the start of a catch handler or filter.</summary>
    private void Receive(ValueId caught)
    {
        if (!caught.IsNone)
        {
            Deliver(caught, standsAlone: true);
            return;
        }

        _stack.SupplyDownTo(0);
        _drafts.Add(ILOpCode.Pop, -1);
    }

    private void Expect(in Op op)
    {
        for (int i = 0; i < op.OperandCount; i++)
            _stack.Push(new Pending(Use(op, i)));
    }

    /// <summary>The value to have on the stack for an operand, without the conversions that CIL implies there.</summary>
    private ValueId Use(in Op user, int index)
    {
        ValueId value = ImpliedConversions.Skip(_body, user, index);
        if (_body[value].Code == Opcode.Length && !ImpliedConversions.TakesNativeLength(_body, user, index))
            _isNarrowed[value.Index] = true;
        return value;
    }

    private bool IsUnusedConversion(ValueId value) =>
        _body[value] is { Code: Opcode.Convert or Opcode.Reinterpret } op && op.Has(OpFlags.Implicit) && !op.Has(OpFlags.MayThrow)
        && _stack.CountOf(value) == 0 && !_stack.IsSpilled(value);

    /// <summary>Makes a comparison part of the branch that is its only use, if no code lies between them.</summary>
    private bool TryFuse(ValueId value)
    {
        ref readonly Op op = ref _body[value];
        ref Chunk chunk = ref _chunks[op.Block.Index];
        if (op.Code != Opcode.Compare || chunk.Exit != Exit.Branch || chunk.WhenTrue != ILOpCode.Brtrue
            || chunk.Start != _drafts.Count || _stack.Entries[^1] != new Pending(value)
            || _stack.CountOf(value) != 1 || _stack.IsSpilled(value))
        {
            return false;
        }

        Condition condition = op.Condition(_body[_body.Operand(op, 0)].Type);
        bool isMixed = ImpliedConversions.IsMixedEquality(_body, op);
        if (Selection.BranchIf(condition) == ILOpCode.Nop || (isMixed && op.Comparison == Comparison.Equal))
            return false;
        chunk.WhenTrue = Selection.BranchIf(condition);
        chunk.WhenFalse = isMixed ? ILOpCode.Nop : Selection.BranchIf(condition.Negated);
        _stack.Pop();
        _drafts.Origin = op.Origin;
        Expect(op);
        return true;
    }

    /// <summary>A tail call that shares its return with other paths gets one of its own.</summary>
    private void ReturnAfterTailCall(int block)
    {
        ref Chunk chunk = ref _chunks[block];
        if (_drafts.Count == chunk.Start && chunk.Exit == Exit.Jump)
        {
            int next = _chunks.Targets(block)[0];
            for (int i = 0; i < Linearizer.MaxChain && _chunks[next] is { IsEmpty: true, Exit: Exit.Jump }; i++)
                next = _chunks.Targets(next)[0];
            if (_chunks.OnlyReturns(next))
            {
                _chunks.SetExit(block, Exit.None, 0);
                _drafts.Add(_drafts.All[_chunks[next].Start] with { Origin = _drafts.Origin });
            }
        }

        _hasStrayTailCall |= _drafts.Count != chunk.Start + 1 || _drafts.All[^1].Code != ILOpCode.Ret;
    }
}
