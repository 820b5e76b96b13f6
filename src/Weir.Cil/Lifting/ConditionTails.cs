using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Recognises where a Debug build has computed a condition on two paths, joins them, and only then branches. A tail leads from
/// the join to the branch by nothing but <c>stloc v; ldloc v</c>, <c>ldc.i4.0; ceq</c> and <c>br</c>. The kinds of join:
/// <code>
/// on the stack    ...; br J;  ldc.i4.0;                                   J: stloc t; ldloc t; brfalse
/// of a pattern    ldc.i4.1; stloc p; br.s J;  ldc.i4.0; stloc p;          J: ldloc p; ...
/// of a spill      ldloc t; stloc s; ldloc s; brfalse J;  ...; stloc s;    J: ldloc s; ...
/// </code>
/// A spill is how C# compiles <c>&amp;&amp;</c> and <c>||</c> when the right side needs statements. The shapes are
/// matched strictly, and <c>t</c> is a <c>bool</c> that nothing else reads, because one copy of a person's condition can look
/// constant when the condition is not.
/// </summary>
internal sealed class ConditionTails(MethodCode code, RegionTree tree)
{
    private const int MaxLength = 32;

    private Body _body = null!;
    private int _firstLocal;
    private int _localCount;
    private int[] _reads = [];
    private bool _isSurveyed;

    private static bool IsNegation(ReadOnlySpan<byte> code) =>
        code is [(byte)ILOpCode.Ldc_i4_0, FormTable.Escape, (byte)((int)ILOpCode.Ceq & 0xFF), ..];

    public void Start(Body body, int firstLocal, int localCount) =>
        (_body, _firstLocal, _localCount, _isSurveyed) = (body, firstLocal, localCount, false);

    /// <summary>Moves past any <c>br</c>. Returns whether that arrives at an instruction of the given region.</summary>
    public bool Follow(ref int offset, RegionId region)
    {
        for (int i = 0; i < MaxLength && code.Has(offset, Marks.Start) && tree.At(offset) == region; i++)
        {
            Instruction instruction = code.At(offset);
            if (instruction.Family != Family.Jump)
                return true;
            offset = instruction.Target;
        }

        return false;
    }

    /// <summary>Whether a tail starts at an offset: with a load of the condition, or with the condition on the stack.</summary>
    public bool StartsTail(int offset, RegionId region)
    {
        Instruction first = code.At(offset);
        bool hasVariable = first.Family == Family.LoadLocal;
        offset = hasVariable ? first.End : offset;
        for (int i = 0; i < MaxLength && Follow(ref offset, region); i++)
        {
            if (IsNegation(code.Bytes[offset..]))
            {
                offset += 3;
                continue;
            }

            Instruction step = code.At(offset);
            if (step.Family != Family.StoreLocal)
                return hasVariable && step.Family is Family.BranchTrue or Family.BranchFalse;
            offset = step.End;
            if (!IsBool(step.Variable) || !Follow(ref offset, region) || !Is(offset, Family.LoadLocal, step.Variable))
                return false;
            Survey();
            if (_reads[step.Variable] != 1 && !code.Has(offset, Marks.Spill))
                return false;
            (offset, hasVariable) = (code.At(offset).End, true);
        }

        return false;
    }

    /// <summary>
    /// At the join of a pattern, its outcome on the path whose last instruction was at <paramref name="from"/>; else null.
    /// </summary>
    public bool? PatternOutcome(int join, int from)
    {
        int size = code.At(join).End - join, whenFalse = join - size - 1, jump = whenFalse - 2, whenTrue = jump - size - 1;
        bool matches = (from == jump || from == whenFalse + 1) && whenTrue >= 0 && IsJoinOfTwo(join, out int local)
            && IsConstantStore(whenFalse, join, ILOpCode.Ldc_i4_0, local)
            && IsConstantStore(whenTrue, jump, ILOpCode.Ldc_i4_1, local)
            && code.Bytes[jump] == (byte)ILOpCode.Br_s && !code.Has(jump, Marks.Leader) && code.At(jump).Target == join;
        return matches ? from == jump : null;
    }

    /// <summary>At the join of a spill, the condition on the branch that skips its right side; else null.</summary>
    public bool? ShortCircuitOutcome(int join)
    {
        if (!IsJoinOfTwo(join, out _))
            return null;
        Survey();
        return code.Has(join, Marks.SkippedToIfTrue | Marks.SkippedToIfFalse) ? code.Has(join, Marks.SkippedToIfTrue) : null;
    }

    /// <summary>
    /// Whether an offset loads a <c>bool</c>, and is reached by one branch and from a store to that same local.
    /// </summary>
    private bool IsJoinOfTwo(int offset, out int local)
    {
        Instruction load = code.At(offset);
        local = load.Variable;
        int store = offset - (load.End - offset);
        return load.Family == Family.LoadLocal && IsBool(local) && store >= 0 && Is(store, Family.StoreLocal, local)
            && code.At(store).End == offset && code.Has(offset, Marks.Target)
            && !code.Has(offset, Marks.SharedTarget | Marks.Boundary);
    }

    private bool IsConstantStore(int offset, int end, ILOpCode constant, int local) =>
        code.Has(offset, Marks.Start) && code.Bytes[offset] == (byte)constant && !code.Has(offset + 1, Marks.Leader)
        && Is(offset + 1, Family.StoreLocal, local) && code.At(offset + 1).End == end;

    private bool Is(int offset, Family family, int local) =>
        code.Has(offset, Marks.Start) && code.At(offset).Family == family && code.At(offset).Variable == local;

    private bool IsBool(int local) =>
        (uint)local < (uint)_localCount && _body[new SlotId(_firstLocal + local)].Type == Shape.ToIr(CilType.UInt8);

    /// <summary>Counts the reads of each local and marks the spills, once, in a method that may have a tail.</summary>
    private void Survey()
    {
        if (_isSurveyed)
            return;
        _isSurveyed = true;
        Span<int> reads = Buffers.Take(ref _reads, _localCount, 0);
        for (int offset = 0; offset < code.Length; offset = code.At(offset).Next)
        {
            Instruction instruction = code.At(offset);
            if (instruction.Family is not (Family.LoadLocal or Family.LocalAddress) || !IsBool(instruction.Variable))
                continue;
            reads[instruction.Variable]++;
            if (instruction.Family == Family.LoadLocal)
                MarkSpill(offset, instruction);
        }
    }

    private void MarkSpill(int offset, in Instruction load)
    {
        if (code.Has(load.End, Marks.Leader) || code.At(load.End) is not { Family: Family.StoreLocal } store
            || !IsBool(store.Variable)
            || code.Has(store.End, Marks.Leader) || !Is(store.End, Family.LoadLocal, store.Variable))
        {
            return;
        }

        int end = code.At(store.End).End;
        if (!code.Has(end, Marks.Leader) && code.At(end) is { Family: Family.BranchTrue or Family.BranchFalse } branch
            && branch.Target > end && code.Has(branch.Target, Marks.Start) && IsJoinOfTwo(branch.Target, out int local)
            && local == store.Variable)
        {
            code.Mark(store.End, Marks.Spill);
            code.Mark(branch.Target, Marks.Spill);
            code.Mark(branch.Target, branch.Family == Family.BranchTrue ? Marks.SkippedToIfTrue : Marks.SkippedToIfFalse);
        }
    }
}
