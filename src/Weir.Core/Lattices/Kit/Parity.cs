namespace Weir.Core;

/// <summary>Whether an integer is even, odd, or may be either. Height 2.</summary>
public readonly record struct Parity : IMeetLattice<Parity>
{
    private static readonly string[] Names = ["⊥", "even", "odd", "⊤"];

    private readonly byte _remainders;

    private Parity(int remainders) => _remainders = (byte)remainders;

    /// <inheritdoc/>
    public static Parity Bottom => default;

    /// <summary>A multiple of two.</summary>
    public static Parity Even => new(0b01);

    /// <summary>No multiple of two.</summary>
    public static Parity Odd => new(0b10);

    /// <inheritdoc/>
    public static Parity Top => new(0b11);

    /// <summary>The parity of an integer.</summary>
    public static Parity Of(long value) => long.IsEvenInteger(value) ? Even : Odd;

    /// <inheritdoc/>
    public static bool Join(ref Parity value, in Parity other) =>
        Lattice.Update(ref value, new(value._remainders | other._remainders));

    /// <inheritdoc/>
    public static bool Meet(ref Parity value, in Parity other) =>
        Lattice.Update(ref value, new(value._remainders & other._remainders));

    /// <summary>Whether an integer has this parity.</summary>
    public bool Contains(long value) => (_remainders & Of(value)._remainders) != 0;

    /// <inheritdoc/>
    public override string ToString() => Names[_remainders];
}
