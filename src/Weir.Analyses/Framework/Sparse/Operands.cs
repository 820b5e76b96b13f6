using Weir.Ir;

namespace Weir.Analyses;

/// <summary>What an analysis knows of the operands of one op.</summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
public readonly ref struct Operands<T>
{
    private readonly Body _body;
    private readonly ReadOnlySpan<ValueId> _operands;
    private readonly T[] _values;

    internal Operands(Body body, ReadOnlySpan<ValueId> operands, T[] values)
    {
        _body = body;
        _operands = operands;
        _values = values;
    }

    /// <summary>The number of operands.</summary>
    public int Count => _operands.Length;

    /// <summary>The element of an operand.</summary>
    public ref readonly T this[int index] => ref _values[_operands[index].Index];

    /// <summary>The type of an operand.</summary>
    public IrType TypeOf(int index) => _body[_operands[index]].Type;
}
