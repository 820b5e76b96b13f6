using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Conditional constant propagation (Wegman and Zadeck 1991) of integers, floats, null and string literals. The folder does the
/// arithmetic. Each value changes at most twice. Memory and the results of calls are unknown.
/// </summary>
internal readonly struct ConstantPropagation : IForwardAnalysis<Constant>
{
    public static bool DescribesDeadVariables => true;

    public static bool Tracks(in Op op) =>
        (op.IsArithmetic || op.Code is Opcode.Constant or Opcode.String or Opcode.Copy or Opcode.Phi or Opcode.Pi or Opcode.Cast
            or Opcode.TryCast)
        && op.Type.Kind is not (TypeKind.Address or TypeKind.Opaque);

    public static Constant Literal(IrType type, long value) => Constant.Of(value);

    public static Constant Transfer(in Op op, Operands<Constant> operands)
    {
        if (op.Code == Opcode.String)
            return Constant.Of(op.Symbol);
        long? left = operands[0].Bits, right = operands[operands.Count - 1].Bits;
        if (op.Code is Opcode.Cast or Opcode.TryCast)
            return op.Type.Kind == TypeKind.Reference && (op.Code == Opcode.Cast || left == 0) ? operands[0] : Constant.Top;
        if (left is long x && right is long y)
            return ConstantFolder.Fold(op, operands.TypeOf(0), x, y, out long result) == Folding.Value
                ? Constant.Of(result)
                : Constant.Top;

        long? absorbing = op.Code switch
        {
            Opcode.Multiply or Opcode.And => 0,
            Opcode.Or => -1,
            _ => null,
        };
        return op.Type.IsInteger && absorbing is long element && (left ?? right) == element ? Constant.Of(element) : Constant.Top;
    }

    public static bool MayHold(in Constant left, Condition condition, in Constant right)
    {
        if (left == Constant.Top || right == Constant.Top)
            return true;
        if (left.Bits is long x && right.Bits is long y)
            return ConstantFolder.Holds(condition, x, y) != false;

        // A string is itself, and is not null. Two literals may or may not be one object.
        return left == right ? condition.Allows(Comparison.Equal)
            : left.String is not null && right.String is not null ? true
            : condition.Allows(
                !condition.IsUnsigned ? Comparison.NotEqual : left.String is null ? Comparison.Less : Comparison.Greater);
    }

    public static Constant Refine(in Constant value, Condition condition, in Constant other) =>
        !MayHold(value, condition, other) ? Constant.Bottom
        : condition.Comparison == Comparison.Equal && value == Constant.Top && other.String is null ? other
        : value;

    public static Claim ToClaim(in Constant value, IrType type) =>
        value.Bits is long bits ? Claim.Equal(bits) : value.String is Symbol literal ? Claim.Equal(literal) : Claim.None;

    public static Fact? Describe(string variable, in Constant value, IrType type, IProgram program) =>
        value.Bits is long bits ? new Fact(variable, Literals.Spell(type, bits))
        : value.String is Symbol literal ? new Fact(variable, Literals.Quote(program.TextOf(literal)))
        : null;
}
