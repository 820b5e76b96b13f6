using Weir.Ir;

namespace Weir.Analyses;

/// <summary>What can be seen of arithmetic in a slot form without any analysis.</summary>
internal static class Arithmetic
{
    /// <summary>The value of an integer literal, sign-extended from its width.</summary>
    public static long? LiteralOf(this Body body, ValueId value) =>
        body[value].Type.IsInteger && Expressions.IsLiteral(body, body[value], out long bits) ? bits : null;

    /// <summary>
    /// Whether a binary op has a literal on its right, or on either side if it is commutative; and its other operand.
    /// </summary>
    public static bool SplitLiteral(this Body body, in Op op, out ValueId other, out long literal)
    {
        for (int side = 1; op.OperandCount == 2 && side >= (op.IsCommutative ? 0 : 1); side--)
        {
            if (body.LiteralOf(body.Operand(op, side)) is long found)
            {
                (other, literal) = (body.Operand(op, 1 - side), found);
                return true;
            }
        }

        (other, literal) = (ValueId.None, 0);
        return false;
    }

    /// <summary>
    /// Whether an op is arithmetic whose meaning the IR states in full: on numbers or references, and no view of something
    /// opaque.
    /// </summary>
    public static bool IsPlainArithmetic(this Body body, in Op op)
    {
        if (!op.IsArithmetic || op.Type.Kind is not (TypeKind.Integer or TypeKind.Float))
            return false;
        foreach (ValueId operand in body.Operands(op))
        {
            if (body[operand].Code == Opcode.Reinterpret || body[operand].Type.Kind is TypeKind.Address or TypeKind.Opaque)
                return false;
        }

        return true;
    }

    /// <summary>Whether an op throws for no operands at all, so that it may also run where it did not.</summary>
    public static bool NeverThrows(this Body body, in Op op) => !op.Has(OpFlags.MayThrow) || op.Code switch
    {
        Opcode.Divide or Opcode.Remainder => body.LiteralOf(body.Operand(op, 1)) is not (null or 0 or -1),
        Opcode.Power => body.LiteralOf(body.Operand(op, 1)) >= 0,
        _ => false,
    };

    /// <summary>Whether an op converts an array's length, which a writer may have to do again if the op goes.</summary>
    public static bool ConvertsLength(this Body body, in Op op) =>
        op.Code == Opcode.Convert && body[body.Operand(op, 0)].Code == Opcode.Length;

    /// <summary>Whether an op loads a variable that SSA form keeps track of.</summary>
    public static bool IsVariable(this Body body, in Op op) =>
        op.Code == Opcode.LoadSlot && !body[op.Slot].Has(SlotFlags.InMemory | SlotFlags.Temporary);
}
