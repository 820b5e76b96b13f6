using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Replaces a computation by a variable that holds a value of the same number, or else by the same computation earlier in its
/// block. That one has run, so an op that may throw can go too.
/// </summary>
internal static class ValueNumberingPass
{
    /// <summary>Only the latest few variables that were given a value are asked whether they still hold it.</summary>
    private const int MaxHolders = 8;

    public static void Run(PassContext pass)
    {
        Body body = pass.Body;
        var numbers = new ValueNumbers(pass.Ssa);
        var holders = new Dictionary<ValueId, List<SlotId>>();
        var latest = new Dictionary<ValueId, ValueId>();
        foreach (ValueId value in pass.Ops)
        {
            ref readonly Op op = ref body[value];
            if (op.Code == Opcode.StoreSlot && !body[op.Slot].Has(SlotFlags.InMemory | SlotFlags.Temporary))
            {
                ValueId stored = numbers.Of(pass.Ssa.ValueOf(value));
                (holders[stored] = holders.GetValueOrDefault(stored) ?? []).Add(op.Slot);
            }

            if (!body.IsPlainArithmetic(op) || Expressions.IsInvisible(op) || Expressions.IsLiteral(body, op, out _))
                continue;
            ValueId number = numbers.Of(pass.Ssa.ValueOf(value));
            if (Holder(pass, numbers, holders.GetValueOrDefault(number), value) is { } slot)
                pass.Substitute(value, pass.Editor.Load(value, slot), "is in a variable already");
            else if (latest.TryGetValue(number, out ValueId earlier) && body[earlier].Block == op.Block)
                pass.Substitute(value, earlier, "is computed already");
            else
                latest[number] = value;
        }
    }

    private static SlotId? Holder(PassContext pass, ValueNumbers numbers, List<SlotId>? slots, ValueId value)
    {
        bool needsOwnType = pass.OnlyUser(value) is var user && (user.IsNone || (pass.Body[user].Code == Opcode.StoreSlot
            && pass.Body[pass.Body[user].Slot].Type.DeclaredBits < pass.Body[value].Type.Bits));
        foreach (SlotId slot in slots?.TakeLast(MaxHolders) ?? [])
        {
            if ((!needsOwnType || pass.Body[slot].Type.FitsIn(pass.Body[value].Type))
                && pass.HeldBy(slot, value) is { IsNone: false } held && numbers.Of(held) == numbers.Of(pass.Ssa.ValueOf(value)))
                return slot;
        }

        return null;
    }
}
