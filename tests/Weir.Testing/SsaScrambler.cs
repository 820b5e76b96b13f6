using Weir.Ir;

namespace Weir.Testing;

/// <summary>
/// Does to SSA form, at random, the worst that a correct optimiser could: it propagates copies and deletes those that die, moves
/// numbers to each other's slots, and exchanges operands. The meaning stays, and the form is no longer conventional.
/// </summary>
public static class SsaScrambler
{
    /// <summary>Edits the form's body in place, and returns it. Every fourth seed propagates every copy.</summary>
    public static Body Scramble(SsaForm form, int seed)
    {
        var random = new Random(seed);
        Body body = form.Body;
        double share = (1 + (seed & 3)) / 4.0;
        bool[] isUsed = new bool[body.OpCount];
        for (var value = new ValueId(0); value.Index < body.OpCount; value = new(value.Index + 1))
        {
            ref Op op = ref body.Edit(value);
            foreach (ref ValueId operand in body.EditOperands(op))
            {
                if (operand.IsNone)
                    continue;
                if (random.NextDouble() < share)
                    operand = form.Root(operand);
                isUsed[operand.Index] = true;
            }

            if (random.Next(4) == 0)
                Exchange(body, ref op);
            if (op.Code is Opcode.Copy or Opcode.Phi && op.Type.Kind < TypeKind.Reference && random.Next(4) == 0)
                Move(body, ref op, new SlotId(random.Next(body.Slots.Length)));
        }

        for (var value = new ValueId(0); value.Index < body.OpCount; value = new(value.Index + 1))
        {
            ref Op op = ref body.Edit(value);
            if (op.Code == Opcode.Copy && !isUsed[value.Index] && random.NextDouble() < share)
                op = op with { Code = Opcode.Constant, Type = IrType.Int32, Slot = SlotId.None, OperandCount = 0, Immediate = 0 };
        }

        return body;
    }

    private static void Exchange(Body body, ref Op op)
    {
        bool commutes = op.Code is Opcode.Add or Opcode.Multiply or Opcode.And or Opcode.Or or Opcode.Xor or Opcode.Compare;
        TypeKind widest = op.Code == Opcode.Compare ? TypeKind.Float : TypeKind.NativeInteger;
        if (!commutes || body[body.Operand(op, 0)].Type.Kind > widest
            || !body[body.Operand(op, 0)].Type.IsHeldLike(body[body.Operand(op, 1)].Type))
        {
            return;
        }

        body.EditOperands(op).Reverse();
        op.Comparison = op.Condition(op.Type).Swapped.Comparison;
    }

    private static void Move(Body body, ref Op op, SlotId slot)
    {
        if (body[slot].Type == op.Type && !body[slot].Has(SlotFlags.InMemory))
            op.Slot = slot;
    }
}
