using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Value numbering (Cocke and Schwartz 1970) on SSA form, in one pass: ops get one number if they do the same to operands of the
/// same numbers, in either order where that does not matter. Within a block, the numbers are the nodes of its DAG. Memory, calls
/// and phis each have a number of their own.
/// </summary>
internal sealed class ValueNumbers
{
    private readonly SsaForm _ssa;
    private readonly ValueId[] _numbers;

    public ValueNumbers(SsaForm ssa)
    {
        Body body = (_ssa = ssa).Body;
        _numbers = new ValueId[body.OpCount];
        var first = new Dictionary<Key, ValueId>();
        for (var value = new ValueId(0); value.Index < body.OpCount; value = new ValueId(value.Index + 1))
            _numbers[value.Index] = KeyOf(body, body[value]) is { } key && !first.TryAdd(key, value) ? first[key] : value;
    }

    /// <summary>The first value of the SSA form that has the same number.</summary>
    public ValueId Of(ValueId value) => _numbers[_ssa.Root(value).Index];

    private Key? KeyOf(Body body, in Op op)
    {
        if (op.Code == Opcode.Constant && op.Type.Kind is TypeKind.Integer or TypeKind.Float or TypeKind.Reference)
            return new Key(Opcode.Constant, 0, 0, op.Type.IsInteger ? IrType.Integer(op.Type.Bits, op.Type.Bits, false) : op.Type,
                op.Immediate, 0);
        if (!body.IsPlainArithmetic(op))
            return null;
        int left = Of(body.Operand(op, 0)).Index, right = Of(body.Operands(op)[^1]).Index;
        Comparison comparison = op.Comparison;
        if (left > right && (op.Code == Opcode.Compare || (op.IsCommutative && op.Type.IsInteger)))
            (left, right, comparison) = (right, left, op.Condition(default).Swapped.Comparison);
        return new Key(op.Code, comparison, op.Meaning, op.Type, left, right);
    }

    private readonly record struct Key(Opcode Code, Comparison Comparison, OpFlags Flags, IrType Type, long Left, int Right);
}
