using System.Text;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>Spells a range in the width and sign of its variable's declared type.</summary>
internal static class RangeText
{
    public static Fact Describe(string variable, in IntegerRange range, IrType type)
    {
        ulong declared = KnownBits.Low(type.DeclaredBits);
        return new Fact(variable, Spell(range, type),
        [
            ("min", Literals.Spell(type, type.IsUnsigned ? (long)range.UnsignedMin : range.Min)),
            ("max", Literals.Spell(type, type.IsUnsigned ? (long)range.UnsignedMax : range.Max)),
            ("zeros", Literals.Hex(range.Zeros & declared)),
            ("ones", Literals.Hex(range.Ones & declared)),
        ]);
    }

    /// <summary>One or two intervals, and the known bits if they say more: <c>[0, 12] bits ..00</c>.</summary>
    public static string Spell(IntegerRange range, IrType type)
    {
        if (range == IntegerRange.Of(type))
            return "any";
        var (first, second) = type.IsUnsigned ? (range.Low, range.High) : (range.High, range.Low);
        ulong step = 1UL << Math.Min(KnownBits.Trailing(range.Known.Known), 63);
        string intervals = first.IsEmpty ? Interval(second.Min, second.Max)
            : second.IsEmpty ? Interval(first.Min, first.Max)
            : (second.Min - first.Max & range.Mask) == step ? Interval(first.Min, second.Max)
            : $"{Interval(first.Min, first.Max)} or {Interval(second.Min, second.Max)}";
        ulong more = range.Known.Known & ~IntegerRange.Reduce(range.Bits, range.Low, range.High, default).Known.Known;
        return more == 0 ? intervals : $"{intervals} bits {Pattern(range, more)}";

        string Interval(ulong min, ulong max) => min == max ? Number(min) : $"[{Number(min)}, {Number(max)}]";

        string Number(ulong pattern) => range.SignExtend(pattern) switch
        {
            _ when type.DeclaredBits > 16 && !type.IsUnsigned && pattern == range.Mask >> 1 => "max",
            _ when type.DeclaredBits > 16 && !type.IsUnsigned && pattern == (range.Mask >> 1) + 1 => "min",
            long value => Literals.Spell(type, value),
        };
    }

    private static string Pattern(in IntegerRange range, ulong shown)
    {
        var text = new StringBuilder("..");
        for (ulong bit = 1UL << (int)ulong.Log2(shown); bit != 0; bit >>= 1)
            text.Append((range.Ones & bit) != 0 ? '1' : (range.Zeros & bit) != 0 ? '0' : '?');
        return text.ToString();
    }
}
