using System.Runtime.CompilerServices;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The meaning of every op but a phi, and of every edge, put together from an analysis's few functions.</summary>
internal static class ForwardTransfer<TAnalysis, T>
    where TAnalysis : struct, IForwardAnalysis<T>
    where T : struct, ILattice<T>
{
    /// <summary>The result of an op, given the elements of all values. It is bottom if an operand is.</summary>
    public static T Evaluate(Body body, in Op op, T[] values)
    {
        ReadOnlySpan<ValueId> ids = body.Operands(op);
        foreach (ValueId id in ids)
        {
            if (T.IsBottom(values[id.Index]))
                return T.Bottom;
        }

        return op.Code switch
        {
            Opcode.Constant => TAnalysis.Literal(op.Type, op.Immediate),
            Opcode.Copy => values[ids[0].Index],
            Opcode.Pi => Refine(op, new Operands<T>(body, ids, values)),
            Opcode.Compare => Compare(op, values[ids[0].Index], op.Condition(body[ids[0]].Type), values[ids[1].Index]),
            _ => TAnalysis.Transfer(op, new Operands<T>(body, ids, values)),
        };
    }

    /// <summary>Whether a terminator can go on to a successor, given the elements of all values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool MayTake(Body body, in Op terminator, int successor, T[] values) =>
        !(terminator.Code is Opcode.Branch or Opcode.Switch || (terminator.Code == Opcode.EndFilter && successor < 2))
        || MayChoose(body, terminator, successor, values);

    private static bool MayChoose(Body body, in Op terminator, int successor, T[] values)
    {
        ValueId tested = body.Operand(terminator, 0);
        ref readonly T value = ref values[tested.Index];
        IrType type = body[tested].Type;
        if (T.IsBottom(value))
            return false;
        if (terminator.Code != Opcode.Switch)
            return MayHold(value, successor == 0 ? Comparison.NotEqual : Comparison.Equal, type, 0);
        ReadOnlySpan<long> cases = body.Cases(terminator);
        return !type.IsInteger || (successor < cases.Length
            ? MayHold(value, Comparison.Equal, type, cases[successor])
            : MayMiss(value, type, cases));
    }

    private static bool MayMiss(in T value, IrType type, ReadOnlySpan<long> cases)
    {
        if (cases.IsEmpty || MayHold(value, Comparison.Less, type, cases[0])
            || MayHold(value, Comparison.Greater, type, cases[^1]))
            return true;
        for (int i = 1; i < cases.Length; i++)
        {
            if (cases[i - 1] + 1 == cases[i])
                continue;
            T above = Refine(value, Comparison.Greater, type, TAnalysis.Literal(type, cases[i - 1]));
            if (!T.IsBottom(above) && MayHold(above, Comparison.Less, type, cases[i]))
                return true;
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool MayHold(in T value, Comparison comparison, IrType type, long literal) =>
        TAnalysis.MayHold(value, new Condition(comparison, type), TAnalysis.Literal(type, literal));

    private static T Compare(in Op op, in T left, Condition condition, in T right)
    {
        T result = TAnalysis.MayHold(left, condition, right) ? TAnalysis.Literal(op.Type, op.Type.Wrap(1)) : T.Bottom;
        if (TAnalysis.MayHold(left, condition.Negated, right))
            T.Join(ref result, TAnalysis.Literal(op.Type, 0));
        return result;
    }

    private static T Refine(in Op pi, Operands<T> operands)
    {
        ref readonly T value = ref operands[0];
        if (pi.Has(OpFlags.BitsClear | OpFlags.BitsSet))
        {
            ulong bits = (ulong)pi.Immediate & pi.Type.Mask;
            return pi.Has(OpFlags.BitsSet) ? TAnalysis.RefineBits(value, 0, bits) : TAnalysis.RefineBits(value, bits, 0);
        }

        if (operands.Count < 3)
            return TAnalysis.Refine(
                value, pi.Condition(pi.Type), operands.Count == 1 ? TAnalysis.Literal(pi.Type, pi.Immediate) : operands[1]);
        if (pi.Comparison == Comparison.Equal)
            return Refine(
                Refine(value, Comparison.GreaterOrEqual, pi.Type, operands[1]), Comparison.LessOrEqual, pi.Type, operands[2]);
        T outside = Refine(value, Comparison.Less, pi.Type, operands[1]);
        T.Join(ref outside, Refine(value, Comparison.Greater, pi.Type, operands[2]));
        return outside;
    }

    private static T Refine(in T value, Comparison comparison, IrType type, in T other) =>
        T.IsBottom(value) ? value : TAnalysis.Refine(value, new Condition(comparison, type), other);
}
