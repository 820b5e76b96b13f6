using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Removes the assignments whose variables are not needed, and with them what computed their values; a counter that only feeds
/// itself goes too. An op that may throw stays unless ranges prove that it does not. So do stores to variables in memory, and
/// where there is a garbage collector, those that keep a new object alive or let go of an old one.
/// </summary>
internal static class DeadCode
{
    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        BitSet holdsObjects = pass.HasJit ? HoldersOfObjects(body) : default;
        foreach (int block in body.Flow.Order.Nodes)
        {
            var (start, end) = body[new BlockId(block)];
            for (var value = new ValueId(end - 1); value.Index >= start; value = new ValueId(value.Index - 1))
            {
                ref readonly Op op = ref body[value];
                if (op.Code == Opcode.StoreSlot
                    ? holdsObjects.Contains(op.Slot.Index) || !IsDeadStore(pass, value)
                    : op.Code != Opcode.Nop && !IsDeadValue(pass, value))
                    continue;
                pass.Editor.Remove(value);
                bool isCompilers = op.Code == Opcode.StoreSlot && pass.Method.Source.HasSource && !pass.IsNamed(op.Slot, value);
                if (op.Code != Opcode.Nop)
                    pass.Note(value, isCompilers ? "needs no temporary variable" : "is not needed");
            }
        }
    }

    /// <summary>
    /// Until a variable is read nowhere, each store to it may be what lets the collector have its earlier object.
    /// </summary>
    private static BitSet HoldersOfObjects(Body body)
    {
        BitSet holders = default;
        foreach (ref readonly Op op in body.Ops)
        {
            bool holds = op.Code == Opcode.LoadSlot || (op.Code == Opcode.StoreSlot && body[op.Slot].Has(SlotFlags.Parameter));
            if (holds && body[op.Slot].Type.Kind == TypeKind.Reference && !body[op.Slot].Has(SlotFlags.Temporary))
                holders.Add(op.Slot.Index);
        }

        return holders;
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
        if (pass.HasJit && body[value] is { Type.Kind: TypeKind.Reference, IsPure: false } && pass.UseCount(value) == 1
            && !body[slot].Has(SlotFlags.Temporary))
            return false;
        return !pass.Method.Solve(NeededVariables.ByEffects).At(new ProgramPoint(store, IsAfter: true)).Contains(slot.Index);
    }
}
