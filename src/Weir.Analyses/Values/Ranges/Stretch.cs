using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weir.Analyses;

/// <summary>An interval of bit patterns, read without a sign. <see cref="Empty"/> is the only empty one.</summary>
internal readonly record struct Stretch(ulong Min, ulong Max)
{
    public static Stretch Empty => new(ulong.MaxValue, 0);

    public bool IsEmpty => Min > Max;

    /// <summary>The high bits on which all members agree.</summary>
    public KnownBits Prefix => KnownBits.Of(Min, ~KnownBits.Low(64 - BitOperations.LeadingZeroCount(Min ^ Max)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stretch Hull(Stretch other) => new(Math.Min(Min, other.Min), Math.Max(Max, other.Max));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Stretch Intersect(Stretch other) => Between(Math.Max(Min, other.Min), Math.Min(Max, other.Max));

    /// <summary>Without a value, if that is one of its ends.</summary>
    public Stretch Without(ulong value) =>
        Min == value && Max == value || IsEmpty ? Empty : new(Min == value ? value + 1 : Min, Max == value ? value - 1 : Max);

    /// <summary>Moves both ends inwards to the nearest values that have the given bits.</summary>
    public Stretch Tighten(KnownBits bits, ulong mask) =>
        !IsEmpty && (bits.Zeros & bits.Ones) == 0 && bits.AtLeast(Min, mask) is ulong min
            && bits.Inverted.AtLeast(~Max & mask, mask) is ulong max
            ? Between(min, ~max & mask)
            : Empty;

    /// <summary>
    /// Moves each end that has moved since <paramref name="old"/> on to the next threshold, or else to its limit.
    /// </summary>
    public Stretch Extrapolate(Stretch old, Stretch limits, ReadOnlySpan<long> thresholds, ulong mask)
    {
        if (old.IsEmpty)
            return this;
        var (min, max) = (Min < old.Min ? limits.Min : Min, Max > old.Max ? limits.Max : Max);
        foreach (long threshold in thresholds)
        {
            ulong bound = (ulong)threshold & mask;
            (min, max) = (bound <= Min && bound > min ? bound : min, bound >= Max && bound < max ? bound : max);
        }

        return new Stretch(min, max);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Stretch Between(ulong min, ulong max) => min <= max ? new(min, max) : Empty;
}
