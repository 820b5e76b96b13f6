using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>Identities of integers that hold under wrapping. Floats have none that is safe for NaN and negative zero.</summary>
internal static class AlgebraicIdentities
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code == Opcode.Convert || !body.IsPlainArithmetic(op) || !body[body.Operand(op, 0)].Type.IsInteger)
                continue;
            if ((WithLiteral(pass, value) ?? WithItself(pass, value) ?? WithInverse(pass, value)) is { } simpler)
                pass.Substitute(value, simpler, "is simplified");
        }
    }

    /// <summary>None of these can throw, even if checked, except those that negate.</summary>
    private static ValueId? WithLiteral(PassContext pass, ValueId value)
    {
        ref readonly Op op = ref pass.Body[value];
        if (op.Code == Opcode.Subtract && op.IsPure && pass.Body.LiteralOf(pass.Body.Operand(op, 0)) == 0)
            return pass.Editor.Insert(value, Opcode.Negate, op.Type, [pass.Body.Operand(op, 1)]);
        if (!pass.Body.SplitLiteral(op, out ValueId x, out long literal))
            return null;
        return (op.Code, literal) switch
        {
            (Opcode.Add or Opcode.Subtract or Opcode.Or or Opcode.Xor or Opcode.ShiftLeft or Opcode.ShiftRight, 0) => x,
            (Opcode.Multiply or Opcode.Divide or Opcode.Power, 1) or (Opcode.And, -1) => x,
            (Opcode.Multiply or Opcode.And, 0) or (Opcode.Remainder, 1) => pass.Editor.Constant(value, op.Type, 0),
            (Opcode.Or, -1) => pass.Editor.Constant(value, op.Type, -1),
            (Opcode.Power, 0) => pass.Editor.Constant(value, op.Type, 1),
            (Opcode.Xor, -1) => pass.Editor.Insert(value, Opcode.Not, op.Type, [x]),
            (Opcode.Multiply, -1) when op.IsPure => pass.Editor.Insert(value, Opcode.Negate, op.Type, [x]),
            _ => null,
        };
    }

    private static ValueId? WithItself(PassContext pass, ValueId value)
    {
        ref readonly Op op = ref pass.Body[value];
        if (op.Code is not (Opcode.And or Opcode.Or or Opcode.Subtract or Opcode.Xor or Opcode.Compare)
            || !pass.AreSame(pass.Body.Operand(op, 0), pass.Body.Operand(op, 1)))
            return null;
        bool isTrue = op.Code == Opcode.Compare && (op.Comparison & Comparison.Equal) != 0;
        return op.Code is Opcode.And or Opcode.Or
            ? pass.Body.Operand(op, 0) : pass.Editor.Constant(value, op.Type, op.Type.Wrap(isTrue ? 1 : 0));
    }

    /// <summary>An op that undoes the one inside it: <c>-(-x)</c>, <c>(x + y) - y</c>, <c>x - (-y)</c>.</summary>
    private static ValueId? WithInverse(PassContext pass, ValueId value)
    {
        Body body = pass.Body;
        ref readonly Op op = ref body[value];
        ValueId right = body.Operands(op)[^1];
        ref readonly Op first = ref body[body.Operand(op, 0)], last = ref body[right];
        if (!op.IsPure)
            return null;
        if (op.Code is Opcode.Add or Opcode.Subtract && last.Code == Opcode.Negate && body.IsPlainArithmetic(last))
            return pass.Editor.Insert(value, op.Code == Opcode.Add ? Opcode.Subtract : Opcode.Add, op.Type,
                [body.Operand(op, 0), body.Operand(last, 0)]);
        if (!first.IsPure || !body.IsPlainArithmetic(first))
            return null;
        return (first.Code, op.Code) switch
        {
            (Opcode.Negate, Opcode.Negate) or (Opcode.Not, Opcode.Not) => body.Operand(first, 0),
            (Opcode.Add, Opcode.Subtract) or (Opcode.Subtract, Opcode.Add) or (Opcode.Xor, Opcode.Xor)
                when pass.AreSame(body.Operand(first, 1), right) => body.Operand(first, 0),
            (Opcode.Add, Opcode.Subtract) or (Opcode.Xor, Opcode.Xor) when pass.AreSame(body.Operand(first, 0), right) =>
                body.Operand(first, 1),
            _ => null,
        };
    }
}
