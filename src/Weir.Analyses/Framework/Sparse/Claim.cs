using Weir.Ir;

namespace Weir.Analyses;

/// <summary>What kind of thing a <see cref="Claim"/> says.</summary>
internal enum ClaimKind : byte
{
    None,

    /// <summary>No run gets here.</summary>
    Never,

    /// <summary>An integer has bounds, a gap between them, and known bits.</summary>
    Integer,

    /// <summary>A float has the bits of <see cref="Claim.Payload"/>, or a reference is null.</summary>
    Equal,
    String,
    NotNull,
    Undemanded,
}

/// <summary>
/// A fact about one value in terms that belong to no analysis, so that a run can test it. Integers are sign-extended from the
/// width in which they are held, as in <see cref="Opcode.Constant"/>.
/// </summary>
public readonly record struct Claim
{
    private static readonly (long, long) NoGap = (0, -1);

    /// <summary>Says nothing.</summary>
    public static Claim None => default;

    /// <summary>A reference is not null.</summary>
    public static Claim NotNull => new() { Kind = ClaimKind.NotNull };

    /// <summary>A reference is null.</summary>
    public static Claim Null => Equal(0);

    internal static Claim Never => new() { Kind = ClaimKind.Never };

    internal ClaimKind Kind { get; private init; }

    /// <summary>The bits of a constant, the handle of a string, or the undemanded bits.</summary>
    internal long Payload { get; private init; }

    internal long Min { get; private init; }

    internal long Max { get; private init; }

    /// <summary>The integers that are excluded although they lie within the bounds.</summary>
    internal (long Min, long Max) Gap { get; private init; }

    internal ulong Zeros { get; private init; }

    internal ulong Ones { get; private init; }

    internal bool HasGap => Gap.Min <= Gap.Max;

    private static Claim AnyInteger => Between(long.MinValue, long.MaxValue);

    /// <summary>A value is this integer or float, or null, encoded as in <see cref="Opcode.Constant"/>.</summary>
    public static Claim Equal(long bits) => new() { Kind = ClaimKind.Equal, Payload = bits };

    /// <summary>A reference is this string literal.</summary>
    public static Claim Equal(Symbol literal) => new() { Kind = ClaimKind.String, Payload = literal.Handle };

    /// <summary>An integer, read as signed, lies within these bounds.</summary>
    public static Claim Between(long min, long max) => new() { Kind = ClaimKind.Integer, Min = min, Max = max, Gap = NoGap };

    /// <summary>An integer, read as signed, lies outside these bounds.</summary>
    public static Claim Outside(long min, long max) => min <= max ? AnyInteger with { Gap = (min, max) } : AnyInteger;

    /// <summary>An integer, read as signed, compares with zero in one of these ways.</summary>
    public static Claim ToZero(Comparison ways) => ways == Comparison.NotEqual ? Outside(0, 0) : Between(
        ways.HasFlag(Comparison.Less) ? long.MinValue : ways.HasFlag(Comparison.Equal) ? 0 : 1,
        ways.HasFlag(Comparison.Greater) ? long.MaxValue : ways.HasFlag(Comparison.Equal) ? 0 : -1);

    /// <summary>An integer of a type, read as unsigned, lies within these bounds.</summary>
    public static Claim UnsignedBetween(IrType type, ulong min, ulong max)
    {
        int unused = 64 - type.Bits;
        long first = (long)min << unused >> unused, last = (long)Math.Min(max, type.Mask) << unused >> unused;
        return first <= last ? Between(first, last) : Outside(last + 1, first - 1);
    }

    /// <summary>An integer has some bits clear and some set.</summary>
    public static Claim Bits(ulong zeros, ulong ones) => AnyInteger with { Zeros = zeros, Ones = ones };

    /// <summary>Flipping these bits of an integer changes nothing that the program does.</summary>
    public static Claim Undemanded(ulong bits) => new() { Kind = ClaimKind.Undemanded, Payload = (long)bits };

    /// <summary>Both claims hold of one integer. At most one of them may exclude values between its bounds.</summary>
    /// <exception cref="ArgumentException">They cannot be put as one claim.</exception>
    public Claim And(Claim other) =>
        Kind == ClaimKind.None ? other
        : other.Kind == ClaimKind.None ? this
        : Kind != ClaimKind.Integer || other.Kind != ClaimKind.Integer || (HasGap && other.HasGap)
            ? throw new ArgumentException("Only bounds and known bits combine, with one gap at most.", nameof(other))
        : Between(Math.Max(Min, other.Min), Math.Min(Max, other.Max)) with
        {
            Gap = HasGap ? Gap : other.Gap,
            Zeros = Zeros | other.Zeros,
            Ones = Ones | other.Ones,
        };

    /// <summary>The bounds of an integer type's values.</summary>
    internal static (long Min, long Max) BoundsOf(IrType type) =>
        !type.IsInteger ? (long.MinValue, long.MaxValue)
        : type.IsUnsigned && type.DeclaredBits < type.Bits ? (0, long.MaxValue >> (63 - type.DeclaredBits))
        : (long.MinValue >> (64 - type.DeclaredBits), long.MaxValue >> (64 - type.DeclaredBits));

    /// <summary>Whether a number satisfies the claim. A reference is 0 if it is null.</summary>
    internal bool Allows(long value) => Kind switch
    {
        ClaimKind.Never => false,
        ClaimKind.Integer => Min <= value && value <= Max && (value < Gap.Min || value > Gap.Max)
            && ((ulong)value & Zeros | ~(ulong)value & Ones) == 0,
        ClaimKind.Equal => value == Payload,
        ClaimKind.String or ClaimKind.NotNull => value != 0,
        _ => true,
    };

    /// <summary>What the claim says beyond a value's type, in a normal form: claims that say the same are mostly equal.</summary>
    internal Claim Beyond(IrType type) => (Kind, type.Kind) switch
    {
        (ClaimKind.Equal, TypeKind.Integer or TypeKind.NativeInteger) => Between(Payload, Payload),
        (ClaimKind.Integer, TypeKind.Integer or TypeKind.NativeInteger) => IntegerBeyond(type),
        (ClaimKind.Undemanded, TypeKind.Integer) => FlippableIn(type) is not 0 and var bits ? Undemanded(bits) : None,
        (ClaimKind.Never, _) or (ClaimKind.Equal, TypeKind.Float)
            or (ClaimKind.Equal or ClaimKind.String or ClaimKind.NotNull, TypeKind.Reference) => this,
        _ => None,
    };

    private Claim IntegerBeyond(IrType type)
    {
        var (least, greatest) = BoundsOf(type);
        var (min, max) = (Math.Max(Min, least), Math.Min(Max, greatest));
        Claim bounds = Between(min, max) with { Gap = HasGap && Gap.Min <= max && Gap.Max >= min ? Gap : NoGap };

        // All values between the bounds have the high bits that the bounds share.
        ulong held = type.IsInteger ? type.Mask : ulong.MaxValue;
        ulong shared = min == max ? held : ~(ulong.MaxValue >> (int)ulong.LeadingZeroCount((ulong)(min ^ max)));
        Claim claim = bounds with { Zeros = Zeros & held & ~(shared & ~(ulong)min), Ones = Ones & held & ~(shared & (ulong)min) };
        return claim == Between(least, greatest) ? None : claim;
    }

    /// <summary>A value has to fit its type afterwards, so a sign can be flipped only together with its extension.</summary>
    private ulong FlippableIn(IrType type)
    {
        ulong bits = (ulong)Payload & type.Mask, declared = ulong.MaxValue >> (64 - type.DeclaredBits);
        bool keepsSign = !type.IsUnsigned && (bits | declared >> 1) != type.Mask;
        return bits & (keepsSign ? declared >> 1 : declared);
    }
}
