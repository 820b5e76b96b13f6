using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>Turns checked arithmetic and conversions into plain ones where ranges show that the result always fits.</summary>
internal static class OverflowChecks
{
    public static void Run(PassContext pass)
    {
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref pass.Body[value];
            if (!op.Has(OpFlags.Checked) || op.Code is Opcode.Divide or Opcode.Remainder || Traps.MayThrow(pass, value))
                continue;
            OpFlags flags = op.Code == Opcode.Convert ? op.Flags & OpFlags.Unsigned : OpFlags.None;
            pass.Substitute(value, pass.Editor.Insert(value, op.Code, op.Type, pass.Body.Operands(op), flags), "cannot overflow");
        }
    }
}
