using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The values that each integer can have (Cousot and Cousot 1977), as an <see cref="IntegerRange"/>: sound under wrapping, and
/// refined by signed and unsigned tests, masks and switches. Loops end by widening. It knows no relation between two values,
/// and nothing of native integers, whose width is open.
/// </summary>
internal readonly struct RangeAnalysis : IForwardAnalysis<IntegerRange>
{
    public static bool Tracks(in Op op) =>
        op.Type.IsInteger && (op.IsArithmetic || op.Code is Opcode.Constant or Opcode.Copy or Opcode.Phi or Opcode.Pi);

    public static IntegerRange Unknown(IrType type) => type.IsInteger ? IntegerRange.Of(type) : IntegerRange.Top;

    public static IntegerRange Literal(IrType type, long value) =>
        type.IsInteger ? IntegerRange.Of(type.Bits, value) : IntegerRange.Top;

    public static IntegerRange Transfer(in Op op, Operands<IntegerRange> operands)
    {
        ref readonly IntegerRange left = ref operands[0], right = ref operands[operands.Count - 1];
        if (!operands.TypeOf(0).IsInteger)
            return Unknown(op.Type);
        if (left.IsSingleton && right.IsSingleton
            && ConstantFolder.Fold(op, operands.TypeOf(0), left.Min, right.Min, out long result) == Folding.Value)
            return IntegerRange.Of(op.Type.Bits, result);
        return op.Code == Opcode.Convert ? RangeArithmetic.Convert(op, left) : RangeArithmetic.Apply(op, left, right);
    }

    public static bool MayHold(in IntegerRange left, Condition condition, in IntegerRange right)
    {
        if (!condition.Type.IsInteger || left.Bits != right.Bits)
            return true;
        Stretch x = Ordered(left, condition), y = Ordered(right, condition);
        return (condition.Allows(Comparison.Less) && x.Min < y.Max) || (condition.Allows(Comparison.Greater) && x.Max > y.Min)
            || (condition.Allows(Comparison.Equal) && left.Overlaps(right));
    }

    public static IntegerRange Refine(in IntegerRange value, Condition condition, in IntegerRange other)
    {
        if (condition.Comparison == Comparison.Equal)
            return value.Restrict(other.Low, other.High, other.Known);
        if (condition.Comparison == Comparison.NotEqual)
            return other.IsSingleton ? value.Restrict(value.Low.Without(other.Ones), value.High.Without(other.Ones)) : value;

        Stretch bounds = Ordered(other, condition);
        Stretch allowed = condition.Allows(Comparison.Less) ? new(0, bounds.Max) : new(bounds.Min, value.Mask);
        if (!condition.Allows(Comparison.Equal))
            allowed = allowed.Without(condition.Allows(Comparison.Less) ? bounds.Max : bounds.Min);
        Stretch low = Stretch.Empty, high = Stretch.Empty;
        if (!allowed.IsEmpty)
            IntegerRange.Cover(ref low, ref high, value.Bits, allowed.Min ^ Bias(value, condition), allowed.Max - allowed.Min);
        return value.Restrict(low, high);
    }

    public static IntegerRange RefineBits(in IntegerRange value, ulong zeros, ulong ones) =>
        value.Restrict(value.Low, value.High, new KnownBits(zeros, ones));

    public static Claim ToClaim(in IntegerRange value, IrType type) => !type.IsInteger ? Claim.None
        : Claim.Between(value.Min, value.Max).And(Claim.Bits(value.Zeros, value.Ones)).And(
            value.Low.IsEmpty || value.High.IsEmpty
                ? Claim.None
                : Claim.Outside(value.SignExtend(value.High.Max) + 1, (long)value.Low.Min - 1));

    public static Fact? Describe(string variable, in IntegerRange value, IrType type, IProgram program) =>
        type.IsInteger ? RangeText.Describe(variable, value, type) : null;

    /// <summary>
    /// The least and greatest value as keys whose unsigned order is the condition's: flipping the sign bit makes it so.
    /// </summary>
    private static Stretch Ordered(in IntegerRange range, Condition condition)
    {
        ulong bias = Bias(range, condition);
        var (first, second) = condition.IsUnsigned ? (range.Low, range.High) : (range.High, range.Low);
        return new((first.IsEmpty ? second.Min : first.Min) ^ bias, (second.IsEmpty ? first.Max : second.Max) ^ bias);
    }

    private static ulong Bias(in IntegerRange range, Condition condition) => condition.IsUnsigned ? 0 : 1UL << range.Bits - 1;
}
