namespace Weir.Core;

/// <summary>
/// Two lattices side by side, for a value of one kind or the other. They share their bottom, and a new top stands for a mixture
/// of kinds. So the height is one more than the greater of theirs.
/// </summary>
/// <typeparam name="TLeft">The lattice of one kind.</typeparam>
/// <typeparam name="TRight">The lattice of the other kind.</typeparam>
public record struct Sum<TLeft, TRight> : ILattice<Sum<TLeft, TRight>>
    where TLeft : struct, ILattice<TLeft>
    where TRight : struct, ILattice<TRight>
{
    /// <summary>One side is bottom, or both are top.</summary>
    private Product<TLeft, TRight> _sides;

    /// <inheritdoc/>
    public static Sum<TLeft, TRight> Bottom => new() { _sides = Product<TLeft, TRight>.Bottom };

    /// <inheritdoc/>
    public static Sum<TLeft, TRight> Top => new() { _sides = Product<TLeft, TRight>.Top };

    /// <inheritdoc/>
    public static bool NeedsWidening => Product<TLeft, TRight>.NeedsWidening;

    /// <summary>What the value may be if it is of the left kind; bottom if it is not.</summary>
    public readonly TLeft Left => _sides.First;

    /// <summary>What the value may be if it is of the right kind; bottom if it is not.</summary>
    public readonly TRight Right => _sides.Second;

    /// <summary>An element of the left lattice.</summary>
    public static Sum<TLeft, TRight> OfLeft(TLeft value) => new() { _sides = new(value, TRight.Bottom) };

    /// <summary>An element of the right lattice.</summary>
    public static Sum<TLeft, TRight> OfRight(TRight value) => new() { _sides = new(TLeft.Bottom, value) };

    /// <inheritdoc/>
    public static bool Join(ref Sum<TLeft, TRight> value, in Sum<TLeft, TRight> other) =>
        Product<TLeft, TRight>.Join(ref value._sides, other._sides) | value.RaiseMixture();

    /// <inheritdoc/>
    public static bool Widen(ref Sum<TLeft, TRight> value, in Sum<TLeft, TRight> other, ReadOnlySpan<long> thresholds) =>
        Product<TLeft, TRight>.Widen(ref value._sides, other._sides, thresholds) | value.RaiseMixture();

    /// <inheritdoc/>
    public static void Copy(in Sum<TLeft, TRight> source, ref Sum<TLeft, TRight> target) =>
        Product<TLeft, TRight>.Copy(source._sides, ref target._sides);

    /// <inheritdoc/>
    public override readonly string ToString() => (TLeft.IsBottom(Left), TRight.IsBottom(Right)) switch
    {
        (true, true) => "⊥",
        (false, true) => $"left {Left}",
        (true, false) => $"right {Right}",
        (false, false) => "⊤",
    };

    private bool RaiseMixture() =>
        !TLeft.IsBottom(Left) && !TRight.IsBottom(Right) && Product<TLeft, TRight>.Join(ref _sides, Product<TLeft, TRight>.Top);
}
