using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Cheaper operators: a power by repeated squaring, and shifts and masks for powers of two. A quotient is a shift only if ranges
/// show that the dividend is not negative. That is all that a JIT cannot do for itself, so where one follows the rest is left to
/// it.
/// </summary>
internal static class StrengthReduction
{
    /// <summary>Up to here a power takes at most ten products.</summary>
    private const int MaxExponent = 64;

    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code is not (Opcode.Power or Opcode.Multiply or Opcode.Divide or Opcode.Remainder) || !op.Type.IsInteger
                || !body.IsPlainArithmetic(op) || !body.SplitLiteral(op, out ValueId x, out long literal) || literal < 2)
                continue;
            if (op.Code == Opcode.Power && literal <= MaxExponent)
                pass.Substitute(value, Multiply(pass, value, x, literal), "becomes products");
            else if (op.Code != Opcode.Power && long.IsPow2(literal) && Gains(pass, op, x))
                pass.Substitute(
                    value, Shift(pass, value, x, literal), op.Code == Opcode.Remainder ? "becomes a mask" : "becomes a shift");
        }
    }

    private static bool Gains(PassContext pass, in Op op, ValueId x) =>
        op.Code == Opcode.Multiply ? !pass.HasJit && op.IsPure
        : op.Has(OpFlags.Unsigned) ? !pass.HasJit
        : pass.Fact(Catalog.Ranges, x) is { Bits: > 0, Min: >= 0 };

    private static ValueId Multiply(PassContext pass, ValueId at, ValueId square, long exponent)
    {
        IrType type = pass.Body[at].Type;
        for (ValueId product = ValueId.None; ; square = pass.Editor.Insert(at, Opcode.Multiply, type, [square, square]))
        {
            if ((exponent & 1) != 0)
                product = product.IsNone ? square : pass.Editor.Insert(at, Opcode.Multiply, type, [product, square]);
            if ((exponent >>= 1) == 0)
                return product;
        }
    }

    private static ValueId Shift(PassContext pass, ValueId at, ValueId x, long power)
    {
        ref readonly Op op = ref pass.Body[at];
        if (op.Code == Opcode.Remainder)
            return pass.Editor.Insert(at, Opcode.And, op.Type, [x, pass.Editor.Constant(at, op.Type, power - 1)]);
        ValueId count = pass.Editor.Constant(at, IrType.Int32, long.Log2(power));
        return pass.Editor.Insert(at, op.Code == Opcode.Multiply ? Opcode.ShiftLeft : Opcode.ShiftRight, op.Type, [x, count],
            op.Flags & OpFlags.Unsigned);
    }
}
