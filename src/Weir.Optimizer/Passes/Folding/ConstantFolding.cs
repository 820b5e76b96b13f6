using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Replaces each variable and computation that constants, ranges or nullness know exactly by a literal. An op that may throw
/// stays for its effect, unless the folder computes it.
/// </summary>
internal static class ConstantFolding
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (!(op.IsArithmetic || (op.Code == Opcode.LoadSlot && !body[op.Slot].Has(SlotFlags.InMemory)))
                || Expressions.IsLiteral(body, op, out _)
                || op.Type.Kind is TypeKind.Address or TypeKind.Opaque or TypeKind.NativeInteger || pass.UseCount(value) == 0
                || ValueOf(pass, value) is not long literal)
                continue;
            pass.Editor.Replace(value, pass.Editor.Constant(value, op.Type, literal));
            if (op.IsArithmetic && !Traps.MayThrow(pass, value))
                pass.Editor.Remove(value);
            pass.Note(value, "is a constant");
        }
    }

    private static long? ValueOf(PassContext pass, ValueId value)
    {
        if (pass.Fact(Catalog.Constants, value).Bits is long bits)
            return bits;
        if (!pass.Body[value].Type.IsInteger)
            return null;
        if (pass.Fact(Catalog.Ranges, value) is { Bits: > 0, IsSingleton: true } range)
            return range.Min;
        return pass.Body[value].Code == Opcode.Compare && pass.Fact(Catalog.Nullness, value) is var truth
            && truth.MayBeNull != truth.MayBeObject
            ? pass.Body[value].Type.Wrap(truth.MayBeNull ? 0 : 1)
            : null;
    }
}
