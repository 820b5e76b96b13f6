using System.Diagnostics.CodeAnalysis;

namespace Weir.Core;

/// <summary>Pairs, ordered component by component. The heights add up.</summary>
/// <typeparam name="TFirst">The lattice of the first component.</typeparam>
/// <typeparam name="TSecond">The lattice of the second component.</typeparam>
/// <param name="First">The first component.</param>
/// <param name="Second">The second component.</param>
[SuppressMessage("Design", "CA1051", Justification = "Transfer functions change the components in place.")]
public record struct Product<TFirst, TSecond>(TFirst First, TSecond Second) : ILattice<Product<TFirst, TSecond>>
    where TFirst : struct, ILattice<TFirst>
    where TSecond : struct, ILattice<TSecond>
{
    /// <summary>The first component.</summary>
    public TFirst First = First;

    /// <summary>The second component.</summary>
    public TSecond Second = Second;

    /// <inheritdoc/>
    public static Product<TFirst, TSecond> Bottom => new(TFirst.Bottom, TSecond.Bottom);

    /// <inheritdoc/>
    public static Product<TFirst, TSecond> Top => new(TFirst.Top, TSecond.Top);

    /// <inheritdoc/>
    public static bool NeedsWidening => TFirst.NeedsWidening || TSecond.NeedsWidening;

    /// <inheritdoc/>
    public static bool Join(ref Product<TFirst, TSecond> value, in Product<TFirst, TSecond> other) =>
        TFirst.Join(ref value.First, other.First) | TSecond.Join(ref value.Second, other.Second);

    /// <inheritdoc/>
    public static bool Widen(
        ref Product<TFirst, TSecond> value,
        in Product<TFirst, TSecond> other,
        ReadOnlySpan<long> thresholds) =>
        TFirst.Widen(ref value.First, other.First, thresholds) | TSecond.Widen(ref value.Second, other.Second, thresholds);

    /// <inheritdoc/>
    public static void Copy(in Product<TFirst, TSecond> source, ref Product<TFirst, TSecond> target)
    {
        TFirst.Copy(source.First, ref target.First);
        TSecond.Copy(source.Second, ref target.Second);
    }

    /// <inheritdoc/>
    public override readonly string ToString() => $"({First}, {Second})";
}
