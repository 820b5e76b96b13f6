using Weir.Analyses;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>Weir's own analyses, each with one deliberate mistake in its transfer function.</summary>
internal static class WrongAnalyses
{
    /// <summary>Takes every remainder to be at least zero.</summary>
    public static Analysis Ranges { get; } = Analysis.Forward<PositiveRemainders, IntegerRange>("wrong-ranges", "");

    /// <summary>Takes a call to return its only argument.</summary>
    public static Analysis Constants { get; } = Analysis.Forward<IdleCalls, Constant>("wrong-constants", "");

    /// <summary>Takes the result of a call, or what a field holds, to be an object.</summary>
    public static Analysis Nullness { get; } = Analysis.Forward<NoNullResults, Nullness>("wrong-nullness", "");

    /// <summary>Forgets the carries of a sum.</summary>
    public static Analysis DemandedBits { get; } = Analysis.Backward<NoCarries, BitMask>("wrong-bits", "");

    private readonly struct PositiveRemainders : IForwardAnalysis<IntegerRange>
    {
        public static bool Tracks(in Op op) => RangeAnalysis.Tracks(op);

        public static IntegerRange Unknown(IrType type) => RangeAnalysis.Unknown(type);

        public static IntegerRange Literal(IrType type, long value) => RangeAnalysis.Literal(type, value);

        public static IntegerRange Transfer(in Op op, Operands<IntegerRange> operands) =>
            RangeAnalysis.Transfer(op, operands) is var right && op.Code == Opcode.Remainder
                ? right.Restrict(right.Low, Stretch.Empty)
                : right;

        public static bool MayHold(in IntegerRange left, Condition condition, in IntegerRange right) =>
            RangeAnalysis.MayHold(left, condition, right);

        public static Claim ToClaim(in IntegerRange value, IrType type) => RangeAnalysis.ToClaim(value, type);
    }

    private readonly struct IdleCalls : IForwardAnalysis<Constant>
    {
        public static bool Tracks(in Op op) => op is { Code: Opcode.Call, OperandCount: 1 } || ConstantPropagation.Tracks(op);

        public static Constant Literal(IrType type, long value) => Constant.Of(value);

        public static Constant Transfer(in Op op, Operands<Constant> operands) =>
            op.Code == Opcode.Call ? operands[0] : ConstantPropagation.Transfer(op, operands);

        public static Claim ToClaim(in Constant value, IrType type) => ConstantPropagation.ToClaim(value, type);
    }

    private readonly struct NoNullResults : IForwardAnalysis<Nullness>
    {
        public static bool Tracks(in Op op) =>
            op is { Code: Opcode.Call or Opcode.LoadField, Type.Kind: TypeKind.Reference } || NullnessAnalysis.Tracks(op);

        public static Nullness Literal(IrType type, long value) => NullnessAnalysis.Literal(type, value);

        public static Nullness Transfer(in Op op, Operands<Nullness> operands) => NullnessAnalysis.Transfer(op, operands);

        public static Claim ToClaim(in Nullness value, IrType type) => NullnessAnalysis.ToClaim(value, type);
    }

    private readonly struct NoCarries : IBackwardAnalysis<BitMask>
    {
        public static bool Tracks(in Op op) => op.Type.IsInteger;

        public static BitMask Transfer(in Op op, int operand, in BitMask result, SsaForm method) =>
            op.Code == Opcode.Add ? result : Analyses.DemandedBits.Transfer(op, operand, result, method);

        public static Claim ToClaim(in BitMask value, IrType type) => Analyses.DemandedBits.ToClaim(value, type);
    }
}
