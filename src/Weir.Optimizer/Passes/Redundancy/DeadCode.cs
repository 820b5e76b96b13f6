using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Removes the assignments whose variables are not needed, and with them what computed their values; a counter that only feeds
/// itself goes too. An op that may throw stays unless ranges prove that it does not. So do stores to variables in memory, and a
/// store that alone keeps a new object alive.
/// </summary>
internal static class DeadCode
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        foreach (int block in body.Flow.Order.Nodes)
        {
            var (start, end) = body[new BlockId(block)];
            for (var value = new ValueId(end - 1); value.Index >= start; value = new ValueId(value.Index - 1))
            {
                ref readonly Op op = ref body[value];
                if (op.Code == Opcode.StoreSlot ? !IsDeadStore(pass, value) : op.Code != Opcode.Nop && !IsDeadValue(pass, value))
                    continue;
                pass.Editor.Remove(value);
                if (op.Code != Opcode.Nop)
                    pass.Note(value, "is not needed");
            }
        }
    }

    private static bool IsDeadValue(PassContext pass, ValueId value) =>
        (pass.Body[value].IsPure || pass.Body[value].IsArithmetic) && pass.UseCount(value) == 0 && !Traps.MayThrow(pass, value);

    private static bool IsDeadStore(PassContext pass, ValueId store)
    {
        Body body = pass.Body;
        SlotId slot = body[store].Slot;
        ValueId value = body.Operand(body[store], 0);
        if (body[slot].Has(SlotFlags.InMemory))
            return false;
        if (body.IsVariable(body[value]) && body[value].Slot == slot && value.Index == store.Index - 1)
            return true;
        if (body[value].Type.Kind == TypeKind.Reference && !body[value].IsPure && !body[slot].Has(SlotFlags.Temporary) && pass.UseCount(value) == 1)
            return false;
        return !pass.Method.Solve(NeededVariables.ByEffects).At(new ProgramPoint(store, IsAfter: true)).Contains(slot.Index);
    }
}
