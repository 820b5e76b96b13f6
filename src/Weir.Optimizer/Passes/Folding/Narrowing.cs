using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Does an op on widened operands in their own width if only that many low bits of its result are demanded, as in
/// <c>(int)((long)a + b)</c>. The low bits of these ops depend on low bits alone.
/// </summary>
internal static class Narrowing
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code is not (Opcode.Add or Opcode.Subtract or Opcode.Multiply or Opcode.And or Opcode.Or or Opcode.Xor)
                || !op.IsPure || !op.Type.IsInteger)
                continue;
            ValueId left = body.Operand(op, 0), right = body.Operand(op, 1);
            int leftBits = WidthBeforeWidening(pass, left), rightBits = WidthBeforeWidening(pass, right),
                bits = Math.Max(leftBits, rightBits);
            if (bits == 0 || (leftBits != bits && body.LiteralOf(left) is null)
                || (rightBits != bits && body.LiteralOf(right) is null)
                || pass.Fact(Catalog.DemandedBits, value).Bits >> bits != 0)
                continue;
            var narrow = IrType.Integer(bits, bits, isUnsigned: false);
            ValueId result =
                pass.Editor.Insert(value, op.Code, narrow, [Narrow(pass, left, narrow), Narrow(pass, right, narrow)]);
            pass.Substitute(
                value, pass.Editor.Insert(value, Opcode.Convert, op.Type, [result]), "is computed in a narrower type");
        }
    }

    /// <summary>The width that a value has just been widened from, for this one use; else 0.</summary>
    private static int WidthBeforeWidening(PassContext pass, ValueId value)
    {
        ref readonly Op op = ref pass.Body[value];
        if (op.Code != Opcode.Convert || !op.IsPure || !pass.Body.IsPlainArithmetic(op) || pass.Body.LiteralOf(value) is not null
            || pass.UseCount(value) > 1)
            return 0;
        IrType source = pass.Body[pass.Body.Operand(op, 0)].Type;
        return source.IsInteger && source.Bits < op.Type.DeclaredBits ? source.Bits : 0;
    }

    private static ValueId Narrow(PassContext pass, ValueId wide, IrType narrow) =>
        pass.Body.LiteralOf(wide) is long literal
            ? pass.Editor.Constant(wide, narrow, narrow.Wrap(literal))
            : pass.Body.Operand(pass.Body[wide], 0);
}
