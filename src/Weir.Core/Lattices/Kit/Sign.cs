namespace Weir.Core;

/// <summary>The signs that an integer may have: the eight sets of negative, zero and positive. Height 3.</summary>
public readonly record struct Sign : IMeetLattice<Sign>
{
    private static readonly string[] Names = ["⊥", "-", "0", "≤0", "+", "≠0", "≥0", "⊤"];

    private readonly byte _signs;

    private Sign(int signs) => _signs = (byte)signs;

    /// <inheritdoc/>
    public static Sign Bottom => default;

    /// <summary>Below zero.</summary>
    public static Sign Negative => new(0b001);

    /// <summary>Zero.</summary>
    public static Sign Zero => new(0b010);

    /// <summary>Above zero.</summary>
    public static Sign Positive => new(0b100);

    /// <inheritdoc/>
    public static Sign Top => new(0b111);

    /// <summary>The sign of an integer.</summary>
    public static Sign Of(long value) => value < 0 ? Negative : value == 0 ? Zero : Positive;

    /// <inheritdoc/>
    public static bool Join(ref Sign value, in Sign other) => Lattice.Update(ref value, new(value._signs | other._signs));

    /// <inheritdoc/>
    public static bool Meet(ref Sign value, in Sign other) => Lattice.Update(ref value, new(value._signs & other._signs));

    /// <summary>Whether an integer has one of these signs.</summary>
    public bool Contains(long value) => (_signs & Of(value)._signs) != 0;

    /// <inheritdoc/>
    public override string ToString() => Names[_signs];
}
