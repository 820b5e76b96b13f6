using System.Runtime.CompilerServices;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A set of integers of one width: the reduced product of intervals and known bits. It keeps one interval among the values whose
/// sign bit is clear and one among those where it is set. Within each, the signed and the unsigned order agree, so one piece of
/// code serves both; and together they can say "not zero", or "has wrapped".
/// </summary>
public readonly struct IntegerRange : ILattice<IntegerRange>
{
    private IntegerRange(int bits, Stretch low, Stretch high, KnownBits known) =>
        (Bits, Low, High, Known) = (bits, low, high, known);

    /// <inheritdoc/>
    public static IntegerRange Bottom => default;

    /// <inheritdoc/>
    public static IntegerRange Top => Any(64);

    /// <inheritdoc/>
    public static bool NeedsWidening => true;

    /// <summary>The width of the values; 0 for bottom.</summary>
    public int Bits { get; }

    /// <summary>The least value, read as signed.</summary>
    public long Min => SignExtend(High.IsEmpty ? Low.Min : High.Min);

    /// <summary>The greatest value, read as signed.</summary>
    public long Max => SignExtend(Low.IsEmpty ? High.Max : Low.Max);

    /// <summary>The least value, read as unsigned.</summary>
    public ulong UnsignedMin => Math.Min(Low.Min, High.Min);

    /// <summary>The greatest value, read as unsigned.</summary>
    public ulong UnsignedMax => Math.Max(Low.Max, High.Max);

    /// <summary>The bits that are clear in every value.</summary>
    public ulong Zeros => Known.Zeros;

    /// <summary>The bits that are set in every value.</summary>
    public ulong Ones => Known.Ones;

    /// <summary>Whether there is exactly one value.</summary>
    public bool IsSingleton => Known.Known == Mask;

    /// <summary>The values whose sign bit is clear.</summary>
    internal Stretch Low { get; }

    /// <summary>The values whose sign bit is set.</summary>
    internal Stretch High { get; }

    internal KnownBits Known { get; }

    internal ulong Mask => ulong.MaxValue >> (64 - Bits);

    /// <summary>Whether both are the same set.</summary>
    public static bool operator ==(IntegerRange left, IntegerRange right) => left.Equals(right);

    /// <summary>Whether they are different sets.</summary>
    public static bool operator !=(IntegerRange left, IntegerRange right) => !left.Equals(right);

    /// <summary>One value of the given width.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IntegerRange Of(int bits, long value)
    {
        ulong mask = ulong.MaxValue >> (64 - bits), pattern = (ulong)value & mask;
        Stretch only = new(pattern, pattern);
        KnownBits known = KnownBits.Of(pattern, mask);
        return pattern > mask >> 1 ? new(bits, Stretch.Empty, only, known) : new(bits, only, Stretch.Empty, known);
    }

    /// <summary>Every value of an integer type.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static IntegerRange Of(IrType type)
    {
        ulong mask = type.Mask, declared = ulong.MaxValue >> (64 - type.DeclaredBits);
        return type.IsUnsigned && declared != mask
            ? new(type.Bits, new Stretch(0, declared), Stretch.Empty, new KnownBits(mask & ~declared, 0))
            : new(type.Bits, new Stretch(0, declared >> 1), new Stretch(mask & ~(declared >> 1), mask), default);
    }

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Join(ref IntegerRange value, in IntegerRange other)
    {
        if (value.Bits != 0)
            return other.Bits != 0 && JoinSets(ref value, other);
        value = other;
        return other.Bits != 0;
    }

    /// <summary>
    /// A bound that moves goes on to a threshold or its limit. A bit that is lost takes all higher ones along, as a carry would.
    /// </summary>
    public static bool Widen(ref IntegerRange value, in IntegerRange other, ReadOnlySpan<long> thresholds)
    {
        IntegerRange old = value;
        bool changed = Join(ref value, other);
        if (!changed || old.Bits != value.Bits)
            return changed;
        IntegerRange limits = Any(old.Bits);
        ulong lost = old.Known.Known & ~value.Known.Known;
        value = Reduce(
            old.Bits,
            value.Low.Extrapolate(old.Low, limits.Low, thresholds, old.Mask),
            value.High.Extrapolate(old.High, limits.High, thresholds, old.Mask),
            value.Known.Within((lost & 0 - lost) - 1));
        return true;
    }

    /// <inheritdoc/>
    public static bool IsBottom(in IntegerRange value) => value.Bits == 0;

    /// <summary>Whether the low <see cref="Bits"/> of a number are one of the values.</summary>
    public bool Contains(long value) => Bits != 0 && Overlaps(Of(Bits, value));

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(IntegerRange other) =>
        ((Low.Min ^ other.Low.Min) | (Low.Max ^ other.Low.Max) | (High.Min ^ other.High.Min) | (High.Max ^ other.High.Max)
            | (Zeros ^ other.Zeros) | (Ones ^ other.Ones)) == 0 && Bits == other.Bits;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is IntegerRange other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Bits, Low, High, Known);

    /// <inheritdoc/>
    public override string ToString() =>
        Bits == 0 ? "none" : RangeText.Spell(this, IrType.Integer(Bits, Bits, isUnsigned: false));

    internal static IntegerRange Any(int bits)
    {
        ulong mask = ulong.MaxValue >> (64 - bits);
        return new(bits, new Stretch(0, mask >> 1), new Stretch((mask >> 1) + 1, mask), default);
    }

    /// <summary>
    /// The reduction: each interval's ends move to values that have the known bits, and then the bits on which its members agree
    /// become known. One pass gives the best description of the values that satisfy all three.
    /// </summary>
    internal static IntegerRange Reduce(int bits, Stretch low, Stretch high, KnownBits known)
    {
        ulong mask = ulong.MaxValue >> (64 - bits), sign = (mask >> 1) + 1;
        known = known.Within(mask);
        low = low.Tighten(known with { Zeros = known.Zeros | sign }, mask);
        high = high.Tighten(known with { Ones = known.Ones | sign }, mask);
        if (low.IsEmpty && high.IsEmpty)
            return Bottom;
        KnownBits prefix = (low.IsEmpty ? high.Prefix : high.IsEmpty ? low.Prefix : low.Prefix.Common(high.Prefix)).Within(mask);
        return new(bits, low, high, new KnownBits(known.Zeros | prefix.Zeros, known.Ones | prefix.Ones));
    }

    /// <summary>
    /// Adds the <paramref name="length"/> + 1 patterns from <paramref name="start"/> on, which may wrap, to two halves.
    /// </summary>
    internal static void Cover(ref Stretch low, ref Stretch high, int bits, ulong start, ulong length)
    {
        IntegerRange any = Any(bits);
        ulong mask = any.Mask, end = start + length & mask;
        start &= mask;
        bool wraps = end < start;
        Stretch first =
            length >= mask ? new(0, mask) : new(start, wraps ? mask : end), second = wraps ? new(0, end) : Stretch.Empty;
        low = low.Hull(first.Intersect(any.Low)).Hull(second.Intersect(any.Low));
        high = high.Hull(first.Intersect(any.High)).Hull(second.Intersect(any.High));
    }

    /// <summary>False if no value is in both.</summary>
    internal bool Overlaps(in IntegerRange other) =>
        (Zeros & other.Ones | Ones & other.Zeros) == 0
            && !(Low.Intersect(other.Low).IsEmpty && High.Intersect(other.High).IsEmpty);

    /// <summary>The values that also lie in the given halves and have the given bits.</summary>
    internal IntegerRange Restrict(Stretch low, Stretch high, KnownBits known = default) =>
        Reduce(Bits, Low.Intersect(low), High.Intersect(high), new KnownBits(Zeros | known.Zeros, Ones | known.Ones));

    internal long SignExtend(ulong pattern) => (long)(pattern << (64 - Bits)) >> (64 - Bits);

    private static bool JoinSets(ref IntegerRange value, in IntegerRange other)
    {
        IntegerRange joined = value.Bits != other.Bits
            ? Top
            : new(value.Bits, value.Low.Hull(other.Low), value.High.Hull(other.High), value.Known.Common(other.Known));
        bool changed = !joined.Equals(value);
        value = joined;
        return changed;
    }
}
