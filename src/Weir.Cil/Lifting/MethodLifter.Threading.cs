using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

// Jump threading (Mueller and Whalley 1995), for the conditions of Debug builds. They compute "a && b" as 0 or 1 on two paths,
// join, and only then branch; the join would hide from SSA form what the branch says of a and b. So each path gets its own copy
// of the tail, which is a plain jump where the path's value is a constant:
//
//     [ldloc p]  [ldc.i4.0; ceq]  [stloc t; ldloc t]  brtrue or brfalse          with any br between the parts
//
// Only a compiler's own variables qualify: p is assigned 1 and 0 just before, as the outcome of a pattern, and t is a bool that
// nothing else reads. A copy of a person's condition could look constant where the condition is not.
internal sealed partial class MethodLifter
{
    private const int MaxJumpChain = 32;

    private int[] _reads = [];
    private bool _hasCountedReads;

    /// <summary>If a tail starts at an offset, lifts a copy of it into the current block, which that ends.</summary>
    private bool TryThread(int offset)
    {
        if (_localCount == 0 || !Follow(ref offset))
            return false;
        int pattern = -1, negation = -1, store = -1;
        if (IsPatternOutcome(offset, out long outcome))
            offset = _code.At(pattern = offset).End;
        else if (_stack.Depth == 0 || !_builder.TypeOf(_stack.Top).IsHeldLike(IrType.Int32))
            return false;

        if (Follow(ref offset) && _code.Bytes[offset..] is [(byte)ILOpCode.Ldc_i4_0, FormTable.Escape, (byte)((int)ILOpCode.Ceq & 0xFF), ..])
            offset = (negation = offset + 1) + 2;
        if (Follow(ref offset) && _code.At(offset).Family == Family.StoreLocal)
        {
            store = offset;
            offset = _code.At(store).End;
            if (!Follow(ref offset) || !IsLocalAccess(offset, Family.LoadLocal, _code.At(store).Variable))
                return false;
            offset = _code.At(offset).End;
        }

        if (!Follow(ref offset) || _code.At(offset).Family is not (Family.BranchTrue or Family.BranchFalse)
            || (store < 0 ? pattern < 0 : !IsReadOnceAsBool(_code.At(store).Variable)))
        {
            return false;
        }

        if (pattern >= 0)
            _builder.Origin = pattern;
        CopyTail(pattern < 0 ? _stack.Pop() : Bit(outcome != 0), negation, store, offset);
        return true;
    }

    private void CopyTail(ValueId value, int negation, int store, int end)
    {
        long? known = _builder.Body[value].Code == Opcode.Constant ? _builder.Body[value].Immediate : null;
        if (negation >= 0)
        {
            // This may be a person's "== 0", which one copy does not stand for: hence the flag, here and on the branch.
            _builder.Origin = negation;
            known = known is null ? null : known == 0 ? 1 : 0;
            value = known is null
                ? _builder.Compare(Shape.ToIr(CilType.Bit), Comparison.Equal, value, Bit(false), OpFlags.Implicit)
                : Bit(known != 0);
        }

        if (store >= 0)
        {
            _builder.Origin = store;
            SlotId slot = Local(_code.At(store).Variable);
            Assign(slot, value);
            _builder.Origin = end;
            known = (byte?)known;
            value = known is null ? _builder.Load(slot) : value;
        }

        _builder.Origin = end;
        Instruction branch = _code.At(end);
        ValueId terminator = known is null
            ? Branch(value, branch)
            : _builder.Jump(Edge(known != 0 == (branch.Family == Family.BranchTrue) ? branch.Target : branch.End));
        if (known is not null || negation >= 0)
            _builder.Edit(terminator).Flags = OpFlags.Implicit;
    }

    private ValueId Bit(bool value) => _builder.Constant(Shape.ToIr(CilType.Bit), value ? 1 : 0);

    /// <summary>Moves past any <c>br</c>. Returns whether that arrives at an instruction of the current region.</summary>
    private bool Follow(ref int offset)
    {
        for (int i = 0; i < MaxJumpChain && _code.Has(offset, Marks.Start) && _tree.At(offset) == _region; i++)
        {
            Instruction instruction = _code.At(offset);
            if (instruction.Family != Family.Jump)
                return true;
            offset = instruction.Target;
        }

        return false;
    }

    /// <summary>
    /// Whether an offset is the end of <c>ldc.i4.1; stloc p; br.s end; ldc.i4.0; stloc p; end: ldloc p</c>, which nothing else
    /// leads to, and the current block has just made one of the two assignments.
    /// </summary>
    private bool IsPatternOutcome(int offset, out long outcome)
    {
        outcome = 0;
        Instruction load = _code.At(offset);
        int size = load.End - offset, whenFalse = offset - size - 1, jump = whenFalse - 2, whenTrue = jump - size - 1;
        if (load.Family != Family.LoadLocal || whenTrue < 0 || _code.Has(offset, Marks.SharedTarget)
            || !IsConstantStore(whenFalse, ILOpCode.Ldc_i4_0, load.Variable) || !IsConstantStore(whenTrue, ILOpCode.Ldc_i4_1, load.Variable)
            || _code.Bytes[jump] != (byte)ILOpCode.Br_s || _code.Has(jump, Marks.Leader) || _code.At(jump).Target != offset
            || !IsReadOnceAsBool(load.Variable))
        {
            return false;
        }

        outcome = _builder.Origin == jump ? 1 : 0;
        return _builder.Origin == jump || _builder.Origin == whenFalse + 1;
    }

    private bool IsConstantStore(int offset, ILOpCode constant, int local) =>
        _code.Has(offset, Marks.Start) && _code.Bytes[offset] == (byte)constant
        && !_code.Has(offset + 1, Marks.Leader) && IsLocalAccess(offset + 1, Family.StoreLocal, local);

    private bool IsLocalAccess(int offset, Family family, int local) => _code.At(offset).Family == family && _code.At(offset).Variable == local;

    private bool IsReadOnceAsBool(int local)
    {
        if (local >= _localCount || _builder.Body[Local(local)].Type != Shape.ToIr(CilType.UInt8))
            return false;
        if (!_hasCountedReads)
        {
            _hasCountedReads = true;
            Span<int> reads = Buffers.Take(ref _reads, _localCount, 0);
            for (int offset = 0; offset < _code.Length; offset = _code.At(offset).Next)
            {
                Instruction instruction = _code.At(offset);
                if (instruction.Family is Family.LoadLocal or Family.LocalAddress && instruction.Variable < _localCount)
                    reads[instruction.Variable]++;
            }
        }

        return _reads[local] == 1;
    }
}
