namespace Weir.Core;

/// <summary>What two descriptions of one value can learn from each other.</summary>
/// <typeparam name="TFirst">The lattice of the first description.</typeparam>
/// <typeparam name="TSecond">The lattice of the second description.</typeparam>
public interface IReduction<TFirst, TSecond>
{
    /// <summary>Lowers either, or both, without losing a value that both allow. Neither is bottom on entry.</summary>
    static abstract void Reduce(ref TFirst first, ref TSecond second);
}

/// <summary>
/// Two descriptions of one value, each sharpened by the other when the pair is made (Cousot and Cousot 1979); if either is
/// bottom, both are. Joins of fully reduced pairs need no reduction, and widenings must not have one: it could undo them for
/// ever.
/// </summary>
/// <typeparam name="TFirst">The lattice of the first description.</typeparam>
/// <typeparam name="TSecond">The lattice of the second description.</typeparam>
/// <typeparam name="TReduction">The reduction.</typeparam>
public record struct ReducedProduct<TFirst, TSecond, TReduction> : ILattice<ReducedProduct<TFirst, TSecond, TReduction>>
    where TFirst : struct, ILattice<TFirst>
    where TSecond : struct, ILattice<TSecond>
    where TReduction : IReduction<TFirst, TSecond>
{
    private Product<TFirst, TSecond> _pair;

    /// <summary>The reduction of a pair.</summary>
    public ReducedProduct(TFirst first, TSecond second)
    {
        _pair = new(Lattice.Copy(first), Lattice.Copy(second));
        if (!HasBottom)
            TReduction.Reduce(ref _pair.First, ref _pair.Second);
        if (HasBottom)
            this = Bottom;
    }

    /// <inheritdoc/>
    public static ReducedProduct<TFirst, TSecond, TReduction> Bottom => new() { _pair = Product<TFirst, TSecond>.Bottom };

    /// <inheritdoc/>
    public static ReducedProduct<TFirst, TSecond, TReduction> Top => new() { _pair = Product<TFirst, TSecond>.Top };

    /// <inheritdoc/>
    public static bool NeedsWidening => Product<TFirst, TSecond>.NeedsWidening;

    /// <summary>The first description.</summary>
    public readonly TFirst First => _pair.First;

    /// <summary>The second description.</summary>
    public readonly TSecond Second => _pair.Second;

    private readonly bool HasBottom => TFirst.IsBottom(_pair.First) || TSecond.IsBottom(_pair.Second);

    /// <inheritdoc/>
    public static bool Join(
        ref ReducedProduct<TFirst, TSecond, TReduction> value,
        in ReducedProduct<TFirst, TSecond, TReduction> other) =>
        Product<TFirst, TSecond>.Join(ref value._pair, other._pair);

    /// <inheritdoc/>
    public static bool Widen(
        ref ReducedProduct<TFirst, TSecond, TReduction> value,
        in ReducedProduct<TFirst, TSecond, TReduction> other,
        ReadOnlySpan<long> thresholds) => Product<TFirst, TSecond>.Widen(ref value._pair, other._pair, thresholds);

    /// <inheritdoc/>
    public static void Copy(
        in ReducedProduct<TFirst, TSecond, TReduction> source,
        ref ReducedProduct<TFirst, TSecond, TReduction> target) =>
        Product<TFirst, TSecond>.Copy(source._pair, ref target._pair);

    /// <inheritdoc/>
    public override readonly string ToString() => HasBottom ? "⊥" : _pair.ToString();
}
