namespace Weir.Ir;

/// <summary>A relation between two values, as the set of the outcomes (less, equal, greater) that satisfy it.</summary>
[Flags]
public enum Comparison : byte
{
    /// <summary>No outcome.</summary>
    None = 0,

    /// <summary>The left is less.</summary>
    Less = 1,

    /// <summary>They are equal.</summary>
    Equal = 2,

    /// <summary>The left is greater.</summary>
    Greater = 4,

    /// <summary>The left is less, or they are equal.</summary>
    LessOrEqual = Less | Equal,

    /// <summary>They differ.</summary>
    NotEqual = Less | Greater,

    /// <summary>The left is greater, or they are equal.</summary>
    GreaterOrEqual = Greater | Equal,
}

/// <summary>A comparison with the way that it reads its operands.</summary>
/// <param name="Comparison">The outcomes that satisfy it.</param>
/// <param name="Type">The type of the left operand; the right is held alike.</param>
/// <param name="IsUnsigned">Whether integers are read as unsigned.</param>
/// <param name="IsUnordered">Whether it holds when a float is NaN.</param>
public readonly record struct Condition(Comparison Comparison, IrType Type, bool IsUnsigned = false, bool IsUnordered = false)
{
    /// <summary>The condition that holds exactly when this does not.</summary>
    public Condition Negated => this with
    {
        Comparison = Comparison ^ (Comparison.NotEqual | Comparison.Equal),
        IsUnordered = Type.Kind == TypeKind.Float && !IsUnordered,
    };

    /// <summary>The same condition with its operands exchanged.</summary>
    public Condition Swapped => this with
    {
        Comparison = Comparison & Comparison.Equal | (Comparison)((int)Comparison << 2 & 4 | (int)Comparison >> 2),
    };

    /// <summary>Whether any of the given outcomes satisfies the condition.</summary>
    public bool Allows(Comparison outcomes) => (Comparison & outcomes) != 0;
}
