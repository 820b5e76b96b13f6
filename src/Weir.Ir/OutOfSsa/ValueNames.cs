using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Which values of an SSA body are one run-time value. It is worked out from the ops, in one pass, so that it stays true of a
/// body that an optimiser has edited.
/// </summary>
internal sealed class ValueNames
{
    private (ValueId Name, ValueId Root)[] _values = [];

    /// <summary>A value without the pis, refinement phis and copies to temporaries that only give it another name.</summary>
    public ValueId Name(ValueId value) => _values[value.Index].Name;

    /// <summary>The op that computed a value, before any copies too.</summary>
    public ValueId Root(ValueId value) => _values[value.Index].Root;

    /// <summary>Whether an op is only another name for an earlier value, and so needs no code.</summary>
    public bool IsAlias(int op) => _values[op].Name.Index != op;

    public void Compute(Body body)
    {
        ReadOnlySpan<Op> ops = body.Ops;
        Span<(ValueId Name, ValueId Root)> values = Buffers.Take(ref _values, ops.Length);
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            var value = new ValueId(i);
            values[i] = op.Code switch
            {
                Opcode.Pi => values[body.Operand(op, 0).Index],
                Opcode.Copy when body[op.Slot].Has(SlotFlags.Temporary) => values[body.Operand(op, 0).Index],
                Opcode.Copy => (value, Root(body.Operand(op, 0))),
                Opcode.Phi when op.Has(OpFlags.Refinement) && SoleName(value, body.Operands(op)) is { IsNone: false } name =>
                    values[name.Index],
                _ => (value, value),
            };
        }
    }

    private ValueId SoleName(ValueId phi, ReadOnlySpan<ValueId> operands)
    {
        ValueId name = ValueId.None;
        foreach (ValueId operand in operands)
        {
            if (operand.IsNone || operand == phi)
                continue;
            if (operand.Index > phi.Index || (!name.IsNone && Name(operand) != name))
                return ValueId.None;
            name = Name(operand);
        }

        return name;
    }
}
