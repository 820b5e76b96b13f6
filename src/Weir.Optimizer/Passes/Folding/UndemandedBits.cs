using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Removes an operation with a literal that touches only bits that nothing demands. Values do change, in those bits, so this pass
/// uses no other fact: ranges are computed anew for whichever pass comes next.
/// </summary>
internal static class UndemandedBits
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code is not (Opcode.And or Opcode.Or or Opcode.Xor or Opcode.Add or Opcode.Subtract) || !op.IsPure
                || !op.Type.IsInteger
                || !body.IsPlainArithmetic(op) || !body.SplitLiteral(op, out ValueId operand, out long literal))
                continue;
            ulong touched = op.Code switch
            {
                Opcode.And => ~(ulong)literal,
                Opcode.Or or Opcode.Xor => (ulong)literal,
                _ => (ulong)(literal | -literal),
            };
            if (pass.Fact(Catalog.DemandedBits, value).Bits is var demanded and not 0 && (demanded & touched) == 0)
                pass.Substitute(value, operand, "changes no bit that is demanded");
        }
    }
}
