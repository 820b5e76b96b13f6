using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Gathers the literals of a tree of one associative and commutative operator into one: <c>(x + 1) + (y - 3)</c> becomes
/// <c>(x + y) + -2</c>. The other operands stay in their order. Only wrapping ops take part, so no overflow appears or goes.
/// </summary>
internal static class Reassociation
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId root in pass.Ops)
        {
            if (FamilyOf(body, root) is not { } family
                || (pass.OnlyUser(root) is { IsNone: false } user && FamilyOf(body, user) == family))
                continue;
            var withLiteral = new List<(ValueId Node, ValueId Other)>();
            long combined = Gather(pass, root, family, withLiteral);
            if (withLiteral.Count < 2)
                continue;
            foreach (var (node, rest) in withLiteral.Where(link => link.Node != root))
                pass.Editor.Substitute(node, rest);
            ref readonly Op op = ref body[root];
            ValueId without =
                withLiteral[0].Node == root ? withLiteral[0].Other : pass.Editor.Insert(root, op, body.Operands(op));
            bool subtracts = family == Opcode.Add && op.Type.Wrap(combined) < 0 && op.Type.Wrap(-combined) > 0;
            ValueId literal = pass.Editor.Constant(root, op.Type, op.Type.Wrap(subtracts ? -combined : combined));
            pass.Substitute(root, pass.Editor.Insert(root, subtracts ? Opcode.Subtract : family, op.Type, [without, literal]),
                "has its literals combined");
        }
    }

    private static Opcode? FamilyOf(Body body, ValueId value) =>
        !body[value].IsPure || !body[value].Type.IsInteger || !body.IsPlainArithmetic(body[value]) ? null
        : body[value].Code switch
        {
            Opcode.Add or Opcode.Subtract => Opcode.Add,
            Opcode.Multiply or Opcode.And or Opcode.Or or Opcode.Xor => body[value].Code,
            _ => null,
        };

    /// <summary>Lists the nodes that have a literal, the root first, and returns what those literals make together.</summary>
    private static long Gather(PassContext pass, ValueId root, Opcode family, List<(ValueId Node, ValueId Other)> withLiteral)
    {
        Body body = pass.Body;
        long combined = family switch { Opcode.Multiply => 1, Opcode.And => -1, _ => 0 };
        var pending = new Stack<(ValueId Node, bool IsNegated)>([(root, false)]);
        while (pending.TryPop(out var next))
        {
            ref readonly Op op = ref body[next.Node];
            bool negatesRight = next.IsNegated != (op.Code == Opcode.Subtract);
            if (body.SplitLiteral(op, out ValueId rest, out long literal))
            {
                withLiteral.Add((next.Node, rest));
                ConstantFolder.Fold(
                    op with { Code = family }, op.Type, combined, op.Type.Wrap(negatesRight ? -literal : literal), out combined);
            }

            for (int i = 0; i < 2; i++)
            {
                if (FamilyOf(body, body.Operand(op, i)) == family && pass.UseCount(body.Operand(op, i)) == 1)
                    pending.Push((body.Operand(op, i), i == 0 ? next.IsNegated : negatesRight));
            }
        }

        return combined;
    }
}
