using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>Puts what is known of a value into words that can follow "is", such as "between -2 and 0".</summary>
internal readonly struct ValueText(Body body, Outcomes facts)
{
    /// <summary>How many unknown bits still leave few enough values to list.</summary>
    private const int MaxListedBits = 2;

    /// <summary>Whether integers are truth values.</summary>
    public bool IsBoolean { get; init; }

    /// <summary>The test that the words are for, which says whether numbers are unsigned.</summary>
    public required ValueId Test { get; init; }

    /// <summary>Null if nothing is known. The words say what sets the value apart from another, where none is zero.</summary>
    public string? Describe(ValueId value, ValueId other)
    {
        IrType type = body[value].Type;
        if (type.Kind == TypeKind.Reference)
            return facts.Nullness[value] switch { (true, false) => "null", (false, true) => "never null", _ => null };
        if (!type.IsInteger)
            return facts.Constants[value].Bits is long bits ? Literals.Spell(type, bits) : null;

        IntegerRange range = facts.Constants[value].Bits is long constant
            ? IntegerRange.Of(type.Bits, constant)
            : facts.Ranges[value];
        if (IntegerRange.IsBottom(range))
            return null;
        if (IsBoolean)
            return range.UnsignedMin > 0 ? "true" : range.UnsignedMax == 0 ? "false" : null;
        bool isUnsigned = type.IsUnsigned || (body[Test].Has(OpFlags.Unsigned) && body[Test].Type.IsInteger && IsOrdering(other));
        long? against = other.IsNone ? 0 : facts.Constants[other].Bits;
        return Describe(range, IrType.Integer(type.Bits, type.Bits, isUnsigned), against);
    }

    /// <summary>Whether a value is always one number, or null.</summary>
    public bool IsExact(ValueId value) =>
        facts.Constants[value].Bits is not null || (body[value].Type.IsInteger && facts.Ranges[value].IsSingleton);

    /// <summary>An unsigned "above zero" is how compilers say "not zero" of any integer.</summary>
    private bool IsOrdering(ValueId other) =>
        body[Test].Comparison != Comparison.Greater || other.IsNone || facts.Constants[other].Bits != 0;

    private static string? Describe(IntegerRange range, IrType type, long? against)
    {
        Int128 min = type.IsUnsigned ? range.UnsignedMin : range.Min, max = type.IsUnsigned ? range.UnsignedMax : range.Max;
        ulong unknown = ~range.Known.Known & range.Mask;
        if (ulong.PopCount(unknown) <= MaxListedBits && Members(range, unknown).Select(Number).Order().ToArray() is var members
            && (members.Length <= 2 || members.Length <= max - min))
            return members.Length == 1 ? Spell(min) : $"{string.Join(", ", members[..^1].Select(Spell))} or {Spell(max)}";

        if (against is long excluded && !range.Contains(excluded) && min < Number(excluded) && Number(excluded) < max)
        {
            ulong conflict = (range.Zeros & (ulong)excluded | range.Ones & ~(ulong)excluded) & range.Mask, bit =
                conflict & 0 - conflict;
            return conflict == 0 ? $"never {Spell(Number(excluded))}"
                : bit == 1 ? ((range.Ones & 1) == 0 ? "even" : "odd")
                : $"a number with the bit {Literals.Hex(bit)} {((range.Ones & bit) == 0 ? "clear" : "set")}";
        }

        // An upper limit of half the unsigned range says no more than that the number is not negative.
        bool hasFloor = type.IsUnsigned ? min > 0 : min > -(Int128)(range.Mask >> 1) - 1;
        bool hasCeiling = max != range.Mask && max != range.Mask >> 1;
        return hasCeiling ? (hasFloor || type.IsUnsigned ? $"between {Spell(min)} and {Spell(max)}" : $"at most {Spell(max)}")
            : min == 0 ? (Number(against ?? 0) >= max ? $"between 0 and {Spell(max)}" : "never negative")
            : hasFloor ? $"at least {Spell(min)}"
            : null;

        Int128 Number(long bits) => type.IsUnsigned ? (ulong)bits & range.Mask : range.SignExtend((ulong)bits);

        string Spell(Int128 number) => Literals.Spell(type, (long)number);
    }

    private static IEnumerable<long> Members(IntegerRange range, ulong unknown)
    {
        ulong subset = 0;
        do
        {
            if (range.Contains((long)(range.Ones | subset)))
                yield return (long)(range.Ones | subset);
            subset = subset - unknown & unknown;
        }
        while (subset != 0);
    }
}
