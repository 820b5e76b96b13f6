namespace Weir.Core;

/// <summary>
/// The 64-bit integers between two bounds (Cousot and Cousot 1977). The least and the greatest of them stand for "no bound".
/// Widening moves a bound to the nearest threshold that holds, or drops it; so a bound moves at most once more than there are
/// thresholds.
/// </summary>
public readonly record struct Interval : IMeetLattice<Interval>
{
    private readonly long _low;
    private readonly long _high;
    private readonly bool _hasMembers;

    /// <summary>The integers from <paramref name="low"/> to <paramref name="high"/>; bottom if there are none.</summary>
    public Interval(long low, long high)
    {
        if (low <= high)
            (_hasMembers, _low, _high) = (true, low, high);
    }

    /// <inheritdoc/>
    public static Interval Bottom => default;

    /// <inheritdoc/>
    public static Interval Top => new(long.MinValue, long.MaxValue);

    /// <inheritdoc/>
    public static bool NeedsWidening => true;

    /// <summary>Whether this is bottom.</summary>
    public bool IsEmpty => !_hasMembers;

    /// <summary>The least member; if there is none, the greatest integer.</summary>
    public long Low => _hasMembers ? _low : long.MaxValue;

    /// <summary>The greatest member; if there is none, the least integer.</summary>
    public long High => _hasMembers ? _high : long.MinValue;

    /// <summary>The interval of one integer.</summary>
    public static Interval Of(long value) => new(value, value);

    /// <inheritdoc/>
    public static bool Join(ref Interval value, in Interval other) =>
        Lattice.Update(ref value, new(Math.Min(value.Low, other.Low), Math.Max(value.High, other.High)));

    /// <inheritdoc/>
    public static bool Meet(ref Interval value, in Interval other) =>
        Lattice.Update(ref value, new(Math.Max(value.Low, other.Low), Math.Min(value.High, other.High)));

    /// <inheritdoc/>
    public static bool Widen(ref Interval value, in Interval other, ReadOnlySpan<long> thresholds)
    {
        if (value.IsEmpty)
            return Join(ref value, other);
        long below = long.MinValue, above = long.MaxValue;
        foreach (long threshold in thresholds)
        {
            if (threshold <= other.Low)
                below = Math.Max(below, threshold);
            if (threshold >= other.High)
                above = Math.Min(above, threshold);
        }

        return Lattice.Update(
            ref value,
            new(other.Low < value.Low ? below : value.Low, other.High > value.High ? above : value.High));
    }

    /// <summary>Whether an integer is a member.</summary>
    public bool Contains(long value) => Low <= value && value <= High;

    /// <inheritdoc/>
    public override string ToString() =>
        IsEmpty
            ? "⊥"
            : $"[{(Low == long.MinValue ? "-∞" : Lattice.Text(Low))}, {(High == long.MaxValue ? "+∞" : Lattice.Text(High))}]";
}
