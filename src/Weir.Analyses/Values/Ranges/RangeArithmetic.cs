using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Integer arithmetic on ranges. Each pair of the operands' halves has one sign each, so the exact results have their extremes
/// at the corners; these are computed in 128 bits, then cut to the type if the op is checked, or else wrapped into it.
/// </summary>
internal static class RangeArithmetic
{
    /// <summary>The results of an op other than a conversion. A unary op is given its operand twice.</summary>
    public static IntegerRange Apply(in Op op, in IntegerRange left, in IntegerRange right)
    {
        int bits = op.Type.Bits;
        IntegerRange y = op.Code is Opcode.ShiftLeft or Opcode.ShiftRight ? Counts(op, right) : right;
        if (op.Code == Opcode.Power || IntegerRange.IsBottom(y))
            return IntegerRange.Any(bits);
        bool isUnsigned = op.Code is Opcode.And or Opcode.Or || (op.Has(OpFlags.Unsigned) && op.Code != Opcode.ShiftLeft);
        Stretch low = Stretch.Empty, high = Stretch.Empty;
        for (int pair = 0; pair < 4; pair++)
        {
            if (Half(left, pair & 1, isUnsigned) is { } a && Half(y, pair >> 1, isUnsigned) is { } b)
                Cover(ref low, ref high, bits, Exact(op.Code, a, b), op.Has(OpFlags.Checked) ? isUnsigned : null);
        }

        return IntegerRange.Reduce(bits, low, high, Known(op, left.Known, y));
    }

    /// <summary>The results of a conversion between integers: to the declared bits, and from there to the width.</summary>
    public static IntegerRange Convert(in Op op, in IntegerRange value)
    {
        IrType type = op.Type;
        IntegerRange declared =
            Resize(value, op.Has(OpFlags.Unsigned), type.DeclaredBits, op.Has(OpFlags.Checked) ? type.IsUnsigned : null);
        return IntegerRange.IsBottom(declared) ? declared : Resize(declared, type.IsUnsigned, type.Bits, null);
    }

    private static IntegerRange Resize(in IntegerRange value, bool isUnsigned, int bits, bool? checkedAsUnsigned)
    {
        if (value.Bits == bits && checkedAsUnsigned is null)
            return value;
        Stretch low = Stretch.Empty, high = Stretch.Empty;
        for (int half = 0; half < 2; half++)
        {
            if (Half(value, half, isUnsigned) is { } exact)
                Cover(ref low, ref high, bits, exact, checkedAsUnsigned);
        }

        return IntegerRange.Reduce(bits, low, high, value.Known.ShiftRight(0, value.Bits, isUnsigned));
    }

    /// <summary>The counts that a shift uses; bottom if one of them leaves its result open.</summary>
    private static IntegerRange Counts(in Op op, in IntegerRange count)
    {
        ulong last = (ulong)op.Type.Bits - 1;
        if (count.High.IsEmpty && count.Low.Max <= last)
            return count;
        KnownBits kept = int.IsPow2(op.Type.Bits) ? count.Known.Within(last) : default;
        return op.Has(OpFlags.MasksCount)
            ? IntegerRange.Reduce(64, new Stretch(0, last), Stretch.Empty, kept)
            : IntegerRange.Bottom;
    }

    private static Exactly? Half(in IntegerRange range, int half, bool isUnsigned)
    {
        Stretch stretch = half == 0 ? range.Low : range.High;
        return stretch.IsEmpty ? null
            : isUnsigned ? new(stretch.Min, stretch.Max) : new(range.SignExtend(stretch.Min), range.SignExtend(stretch.Max));
    }

    private static void Cover(ref Stretch low, ref Stretch high, int bits, Exactly exact, bool? checkedAsUnsigned)
    {
        if (checkedAsUnsigned is bool isUnsigned)
        {
            var (min, max) = ConstantFolder.Limits(bits, isUnsigned);
            exact = new(Int128.Max(exact.Min, min), Int128.Min(exact.Max, max));
        }

        if (exact.Min <= exact.Max)
            IntegerRange.Cover(
                ref low, ref high, bits, (ulong)exact.Min, (ulong)Int128.Min(exact.Max - exact.Min, ulong.MaxValue));
    }

    private static Exactly Exact(Opcode code, Exactly x, Exactly y)
    {
        if (code is Opcode.Divide or Opcode.Remainder && y.Min == 0)
            y = y with { Min = 1 };
        return y.Min > y.Max ? y : code switch
        {
            Opcode.Add => new(x.Min + y.Min, x.Max + y.Max),
            Opcode.Subtract => new(x.Min - y.Max, x.Max - y.Min),
            Opcode.Negate => new(-x.Max, -x.Min),
            Opcode.Not => new(~x.Max, ~x.Min),
            Opcode.And => new(0, Int128.Min(x.Max, y.Max)),
            Opcode.Or => new(Int128.Max(x.Min, y.Min), Int128.Min(x.Max + y.Max, ulong.MaxValue)),
            Opcode.Xor => new(long.MinValue, ulong.MaxValue),
            Opcode.Remainder => Remainder(x, y),
            _ => Corner(code, x.Min, y.Min).Hull(Corner(code, x.Min, y.Max)).Hull(Corner(code, x.Max, y.Min))
                .Hull(Corner(code, x.Max, y.Max)),
        };
    }

    private static Exactly Corner(Opcode code, Int128 x, Int128 y)
    {
        Int128 value = code switch
        {
            Opcode.Multiply => x * y,
            Opcode.Divide => x / y,
            Opcode.ShiftLeft => x << (int)y,
            _ => x >> (int)y,
        };

        // Only two huge unsigned factors overflow 128 signed bits. Their product could be any pattern, and fits no type.
        return code == Opcode.Multiply && x > 0 && y > 0 && value < 0 ? new((Int128)1 << 64, Int128.MaxValue) : new(value, value);
    }

    private static Exactly Remainder(Exactly x, Exactly y)
    {
        if (x.Min < 0)
            return Remainder(new(-x.Max, -x.Min), y) is var (min, max) ? new(-max, -min) : default;
        var (least, greatest) = y.Min < 0 ? (-y.Max, -y.Min) : (y.Min, y.Max);
        Int128 quotient = x.Max / least;
        return x.Min / greatest == quotient
            ? new(x.Min - quotient * greatest, x.Max - quotient * least)
            : new(0, Int128.Min(x.Max, greatest - 1));
    }

    private static KnownBits Known(in Op op, KnownBits x, in IntegerRange right) => op.Code switch
    {
        Opcode.Add => KnownBits.Sum(x, right.Known, 0),
        Opcode.Subtract => KnownBits.Sum(x, right.Known.Inverted, 1),
        Opcode.Negate => KnownBits.Sum(KnownBits.Of(0), x.Inverted, 1),
        Opcode.Multiply => x * right.Known,
        Opcode.Remainder => x.Within(KnownBits.Low(KnownBits.Trailing(right.Zeros))),
        Opcode.And => x & right.Known,
        Opcode.Or => x | right.Known,
        Opcode.Xor => x ^ right.Known,
        Opcode.Not => x.Inverted,
        Opcode.ShiftLeft or Opcode.ShiftRight => Shifted(op, x, right),
        _ => default,
    };

    private static KnownBits Shifted(in Op op, KnownBits x, in IntegerRange counts)
    {
        var result = new KnownBits(ulong.MaxValue, ulong.MaxValue);
        for (ulong count = counts.Low.Min; count <= counts.Low.Max; count++)
        {
            if ((count & counts.Zeros | ~count & counts.Ones) == 0)
                result = result.Common(op.Code == Opcode.ShiftLeft
                    ? x << (int)count
                    : x.ShiftRight((int)count, op.Type.Bits, op.Has(OpFlags.Unsigned)));
        }

        return result;
    }

    /// <summary>An interval of mathematical integers; empty if its ends are the wrong way round.</summary>
    private readonly record struct Exactly(Int128 Min, Int128 Max)
    {
        public Exactly Hull(Exactly other) => new(Int128.Min(Min, other.Min), Int128.Max(Max, other.Max));
    }
}
