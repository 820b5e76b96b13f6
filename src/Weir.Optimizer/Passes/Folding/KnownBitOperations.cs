using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Removes an op that gives its operand back because of what ranges know: a mask of bits that are so already, a remainder of a
/// smaller number, a truncation of a value that fits. No value changes, so all of it can be done at once.
/// </summary>
internal static class KnownBitOperations
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code is not (Opcode.And or Opcode.Or or Opcode.Remainder or Opcode.Convert) || !op.Type.IsInteger
                || !body.IsPlainArithmetic(op) || body.ConvertsLength(op))
                continue;
            for (int own = 0; own < (op.Code is Opcode.And or Opcode.Or ? 2 : 1); own++)
            {
                ValueId operand = body.Operand(op, own);
                if (!body[operand].Type.IsHeldLike(op.Type) || !CanStandFor(pass, operand, value)
                    || !IsIdle(op, pass.Fact(Catalog.Ranges, operand), pass.Fact(Catalog.Ranges, body.Operands(op)[^(own + 1)])))
                    continue;
                pass.Substitute(value, operand, "changes no value");
                break;
            }
        }
    }

    /// <summary>A narrow variable needs a value of a narrow type; arithmetic does not.</summary>
    private static bool CanStandFor(PassContext pass, ValueId operand, ValueId value) =>
        pass.Body[operand].Type.FitsIn(pass.Body[value].Type)
        || (pass.OnlyUser(value) is { IsNone: false } user
            && pass.Body[user].Code is (>= Opcode.Add and <= Opcode.Compare) or Opcode.Branch or Opcode.Switch);

    private static bool IsIdle(in Op op, in IntegerRange own, in IntegerRange other) =>
        !IntegerRange.IsBottom(own) && !IntegerRange.IsBottom(other) && op.Code switch
        {
            Opcode.And => (own.Zeros | other.Ones) == op.Type.Mask,
            Opcode.Or => (own.Ones | other.Zeros) == op.Type.Mask,
            Opcode.Remainder => own.Min >= 0 && own.Max < other.Min,
            _ => !op.Has(OpFlags.Checked) && op.Type.Wrap(own.Min) == own.Min && op.Type.Wrap(own.Max) == own.Max,
        };
}
