using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Proves from ranges that arithmetic does not throw where it stands. The proof does not hold if the op is moved.
/// </summary>
internal static class Traps
{
    public static bool MayThrow(PassContext pass, ValueId value)
    {
        Body body = pass.Body;
        ref readonly Op op = ref body[value];
        if (body.NeverThrows(op))
            return false;
        if (!body.IsPlainArithmetic(op) || !op.Type.IsInteger || !body[body.Operand(op, 0)].Type.IsInteger)
            return true;
        IntegerRange left =
            pass.Fact(Catalog.Ranges, body.Operand(op, 0)), right = pass.Fact(Catalog.Ranges, body.Operands(op)[^1]);
        if (IntegerRange.IsBottom(left) || IntegerRange.IsBottom(right))
            return true;
        bool isUnsigned = op.Has(OpFlags.Unsigned);
        return op.Code switch
        {
            Opcode.Divide or Opcode.Remainder =>
                right.Contains(0) || (op.Has(OpFlags.Checked) && right.Contains(-1) && left.Contains(1L << left.Bits - 1)),
            Opcode.Power => right.Min < 0,
            Opcode.Add or Opcode.Subtract or Opcode.Multiply or Opcode.Convert =>
                MayOverflow(op, body[body.Operand(op, 0)].Type, Ends(left), Ends(right)),
            _ => true,
        };

        (long, long) Ends(in IntegerRange range) =>
            isUnsigned ? (range.SignExtend(range.UnsignedMin), range.SignExtend(range.UnsignedMax)) : (range.Min, range.Max);
    }

    /// <summary>These ops have their extremes at the corners, so the folder need only try those.</summary>
    private static bool MayOverflow(in Op op, IrType operands, (long Min, long Max) left, (long Min, long Max) right)
    {
        for (int corner = 0; corner < 4; corner++)
        {
            if (ConstantFolder.Fold(op, operands, corner < 2 ? left.Min : left.Max, corner % 2 == 0 ? right.Min : right.Max,
                out _) != Folding.Value)
                return true;
        }

        return false;
    }
}
