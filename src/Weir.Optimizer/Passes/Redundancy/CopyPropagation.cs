using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// After <c>y := x</c>, reads <c>x</c> for <c>y</c> wherever it still holds that value, though never a temporary variable for one
/// that the person named. And where a temporary is read just once, later in the block of its assignment, uses the value itself.
/// Either leaves the assignment to <see cref="DeadCode"/>.
/// </summary>
internal static class CopyPropagation
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        Dictionary<ValueId, ValueId>? storeOf = null;
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code == Opcode.StoreSlot && !body[op.Slot].Has(SlotFlags.InMemory | SlotFlags.Temporary))
                (storeOf ??= [])[pass.Ssa.ValueOf(value)] = value;
            if (storeOf is null || !body.IsVariable(op)
                || !storeOf.TryGetValue(pass.Ssa.Unrefined(pass.Ssa.ValueOf(value)), out ValueId store))
                continue;
            ValueId source = body.Operand(body[store], 0);
            if (IsStillHeld(pass, source, value))
                pass.Substitute(value, pass.Editor.Load(value, body[source].Slot), "reads the original of a copy");
            else if (CanPassOn(pass, store, value))
                pass.Substitute(value, source, "needs no temporary variable");
        }
    }

    private static bool IsStillHeld(PassContext pass, ValueId source, ValueId load)
    {
        ref readonly Op original = ref pass.Body[source];
        return pass.Body.IsVariable(original) && original.Slot != pass.Body[load].Slot && original.Type.Kind != TypeKind.Opaque
            && pass.HeldBy(original.Slot, load) == pass.Ssa.Root(pass.Ssa.ValueOf(load))
            && (pass.IsNamed(original.Slot, source) || !pass.IsNamed(pass.Body[load].Slot, load));
    }

    /// <summary>A store into a variable of an unknown type may convert its value, which passing it on would not.</summary>
    private static bool CanPassOn(PassContext pass, ValueId store, ValueId load)
    {
        ref readonly Op value = ref pass.Body[pass.Body.Operand(pass.Body[store], 0)];
        return pass.Body[store].Block == pass.Body[load].Block
            && pass.Ssa.Uses.Successors(pass.Ssa.ValueOf(store).Index).Length == 1
            && pass.Ssa.ValueOf(store) == pass.Ssa.ValueOf(load) && pass.UseCount(load) == 1 && !Expressions.IsInvisible(value)
            && !(value.IsArithmetic && value.Type.Kind == TypeKind.Opaque) && !pass.IsNamed(pass.Body[store].Slot, store);
    }
}
