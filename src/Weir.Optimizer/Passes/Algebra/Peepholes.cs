using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>Rewrites of two adjacent ops that need no facts.</summary>
internal static class Peepholes
{
    public static void Run(PassContext pass)
    {
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref pass.Body[value];
            if (op.Code == Opcode.Compare && SimplifyComparison(pass, value) is { } comparison)
                pass.Substitute(value, comparison, "is compared directly");
            else if (op.Code == Opcode.Convert && SimplifyConversion(pass, value) is { } conversion)
                pass.Substitute(value, conversion, "needs no conversion in between");
            else if (op.Code is Opcode.Branch or Opcode.Switch)
                SimplifyBranch(pass, value);
        }
    }

    /// <summary><c>(a &lt; b) == 0</c> is <c>a &gt;= b</c>, and <c>a - b == 0</c> is <c>a == b</c>.</summary>
    private static ValueId? SimplifyComparison(PassContext pass, ValueId value)
    {
        Body body = pass.Body;
        ref readonly Op op = ref body[value];
        ValueId tested = body.Operand(op, 0);
        ref readonly Op inner = ref body[tested];
        if (op.Comparison is not (Comparison.Equal or Comparison.NotEqual) || body.LiteralOf(body.Operand(op, 1)) != 0
            || !inner.IsPure || !body.IsPlainArithmetic(inner) || pass.UseCount(tested) > 1)
            return null;
        if (inner.Code is Opcode.Subtract or Opcode.Xor)
            return pass.Editor.Insert(value, op with { Flags = OpFlags.None }, body.Operands(inner));
        if (inner.Code != Opcode.Compare || inner.Type != op.Type)
            return null;
        if (op.Comparison == Comparison.NotEqual)
            return tested;
        Condition negated = inner.Condition(body[body.Operand(inner, 0)].Type).Negated;
        OpFlags flags = (negated.IsUnsigned ? OpFlags.Unsigned : 0) | (negated.IsUnordered ? OpFlags.Unordered : 0);
        return pass.Editor.Insert(value, op with { Comparison = negated.Comparison, Flags = flags }, body.Operands(inner));
    }

    /// <summary>
    /// A conversion that keeps all the bits that the next one looks at is not needed; nor is one to a type that the value has.
    /// </summary>
    private static ValueId? SimplifyConversion(PassContext pass, ValueId value)
    {
        Body body = pass.Body;
        ref readonly Op op = ref body[value];
        if (!IsBetweenIntegers(body, op) || body.LiteralOf(value) is not null || body.ConvertsLength(op))
            return null;
        ValueId operand = body.Operand(op, 0);
        if (body[operand].Type.FitsIn(op.Type))
            return operand;
        if (!IsBetweenIntegers(body, body[operand]))
            return null;
        ValueId source = body.Operand(body[operand], 0);
        if (op.Type.DeclaredBits > Math.Min(body[operand].Type.DeclaredBits, body[source].Type.Bits))
            return null;
        return body[source].Type.FitsIn(op.Type) ? source : pass.Editor.Insert(value, Opcode.Convert, op.Type, [source]);
    }

    private static bool IsBetweenIntegers(Body body, in Op op) =>
        op.Code == Opcode.Convert && op.IsPure && op.Type.IsInteger && body.IsPlainArithmetic(op)
            && body[body.Operand(op, 0)].Type.IsInteger;

    private static void SimplifyBranch(PassContext pass, ValueId terminator)
    {
        BlockId block = pass.Body[terminator].Block;
        ReadOnlySpan<int> successors = pass.Body.Flow.Graph.Successors(block.Index);
        if (successors.ContainsAnyExcept(successors[0]))
            return;
        pass.Editor.Jump(block, new BlockId(successors[0]));
        pass.Note(terminator, "leads to one place either way");
    }
}
