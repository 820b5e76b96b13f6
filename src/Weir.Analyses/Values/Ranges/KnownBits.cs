using System.Numerics;

namespace Weir.Analyses;

/// <summary>
/// The bits that are clear, and those that are set, in every value of a set. Bits above the value's width mean nothing.
/// </summary>
internal readonly record struct KnownBits(ulong Zeros, ulong Ones)
{
    public ulong Known => Zeros | Ones;

    public KnownBits Inverted => new(Ones, Zeros);

    public static KnownBits operator &(KnownBits x, KnownBits y) => new(x.Zeros | y.Zeros, x.Ones & y.Ones);

    public static KnownBits operator |(KnownBits x, KnownBits y) => new(x.Zeros & y.Zeros, x.Ones | y.Ones);

    public static KnownBits operator ^(KnownBits x, KnownBits y) => Of(x.Ones ^ y.Ones, x.Known & y.Known);

    public static KnownBits operator <<(KnownBits x, int count) => new(~(~x.Zeros << count), x.Ones << count);

    /// <summary>
    /// The low bits of a product follow from those of its factors; a factor's trailing zeros postpone the other's unknown bits.
    /// </summary>
    public static KnownBits operator *(KnownBits x, KnownBits y)
    {
        int known = Math.Min(Trailing(x.Known) + Trailing(y.Zeros), Trailing(y.Known) + Trailing(x.Zeros));
        return Of(x.Ones * y.Ones, Low(known));
    }

    public static KnownBits Of(ulong value, ulong known = ulong.MaxValue) => new(~value & known, value & known);

    /// <summary>A carry is known where the least and the greatest sum agree on it.</summary>
    public static KnownBits Sum(KnownBits x, KnownBits y, ulong carry)
    {
        ulong least = x.Ones + y.Ones + carry, greatest = ~x.Zeros + ~y.Zeros + carry;
        return Of(least, x.Known & y.Known & ~(least ^ greatest));
    }

    /// <summary>The number of low bits that are set.</summary>
    public static int Trailing(ulong bits) => BitOperations.TrailingZeroCount(~bits);

    public static ulong Low(int count) => count >= 64 ? ulong.MaxValue : (1UL << count) - 1;

    /// <summary>What holds of the values of both sets.</summary>
    public KnownBits Common(KnownBits other) => new(Zeros & other.Zeros, Ones & other.Ones);

    public KnownBits Within(ulong mask) => new(Zeros & mask, Ones & mask);

    /// <summary>Shifts a value of the given width to the right, or for a count of 0 just extends it to 64 bits.</summary>
    public KnownBits ShiftRight(int count, int bits, bool isUnsigned)
    {
        int unused = 64 - bits;
        return isUnsigned
            ? new(~((~Zeros & Low(bits)) >> count), (Ones & Low(bits)) >> count)
            : new((ulong)((long)(Zeros << unused) >> unused >> count), (ulong)((long)(Ones << unused) >> unused >> count));
    }

    /// <summary>
    /// The least value within <paramref name="mask"/> that has these bits and is not below <paramref name="bound"/>.
    /// </summary>
    public ulong? AtLeast(ulong bound, ulong mask)
    {
        ulong wrong = (bound & Zeros | ~bound & Ones) & mask;
        if (wrong == 0)
            return bound;

        // Set the lowest bit that may be raised, at or above the highest wrong one, and make all below it as small as they may
        // be.
        ulong raisable = ~bound & ~Zeros & mask & ~Low(BitOperations.Log2(wrong)), below = (raisable & 0 - raisable) - 1;
        return raisable == 0 ? null : bound & ~below | below + 1 | Ones & below;
    }
}
