namespace Weir.Ir;

/// <summary>What an op does with known operands.</summary>
public enum Folding
{
    /// <summary>The result depends on the platform, or is not specified.</summary>
    Unknown,

    /// <summary>It has a result, the same on every platform.</summary>
    Value,

    /// <summary>It throws.</summary>
    Traps,
}

/// <summary>
/// Gives arithmetic its one meaning. Numbers are encoded as in <see cref="Opcode.Constant"/>. Abstract transfer functions are
/// tested against this class, and this class against the running CLR.
/// </summary>
public static class ConstantFolder
{
    /// <summary>
    /// Computes an op that <see cref="Op.IsArithmetic"/>. <paramref name="operandType"/> is that of its first operand.
    /// </summary>
    public static Folding Fold(in Op op, IrType operandType, long left, long right, out long result)
    {
        result = 0;
        if (op.Code == Opcode.Compare)
        {
            bool? holds = Holds(op.Condition(operandType), left, right);
            result = holds == true ? op.Type.Wrap(1) : 0;
            return holds is null ? Folding.Unknown : Folding.Value;
        }

        if (op.Type.Kind != TypeKind.NativeInteger && operandType.Kind != TypeKind.NativeInteger)
            return Fold(op, op.Type, operandType, left, right, out result);

        // A native integer has a known result only if both of its possible widths agree on it.
        Folding narrow = Fold(op, AtWidth(op.Type, 32), AtWidth(operandType, 32), left, right, out long narrowResult);
        Folding wide = Fold(op, AtWidth(op.Type, 64), AtWidth(operandType, 64), left, right, out result);
        return narrow == wide && (wide != Folding.Value || narrowResult == result) ? wide : Folding.Unknown;
    }

    /// <summary>Whether a condition holds between two constants; null for a type whose values have no order.</summary>
    public static bool? Holds(Condition condition, long left, long right)
    {
        switch (condition.Type.Kind)
        {
            case TypeKind.Float:
                double x = BitConverter.Int64BitsToDouble(left), y = BitConverter.Int64BitsToDouble(right);
                return double.IsNaN(x) || double.IsNaN(y) ? condition.IsUnordered : condition.Allows(Outcome(x < y, x == y));
            case TypeKind.Integer or TypeKind.NativeInteger or TypeKind.Reference:
                // Sign extension keeps the unsigned order, so the width does not matter.
                return condition.Allows(Outcome(condition.IsUnsigned ? (ulong)left < (ulong)right : left < right, left == right));
            default:
                return null;
        }
    }

    /// <summary>The least and the greatest number that an integer type declares.</summary>
    internal static (Int128 Min, Int128 Max) Limits(int bits, bool isUnsigned) =>
        isUnsigned ? (0, ulong.MaxValue >> (64 - bits)) : (long.MinValue >> (64 - bits), long.MaxValue >> (64 - bits));

    private static Comparison Outcome(bool less, bool equal) =>
        less ? Comparison.Less : equal ? Comparison.Equal : Comparison.Greater;

    private static IrType AtWidth(IrType type, int bits) =>
        type.Kind == TypeKind.NativeInteger ? IrType.Integer(bits, bits, type.IsUnsigned) : type;

    private static Folding Fold(in Op op, IrType type, IrType operandType, long left, long right, out long result)
    {
        result = 0;
        return (operandType.Kind, type.Kind) switch
        {
            (TypeKind.Integer, TypeKind.Integer) => FoldIntegers(op, type, operandType, left, right, out result),
            (TypeKind.Float, TypeKind.Float) => FoldFloats(op.Code, type, AsDouble(left), AsDouble(right), out result),
            (TypeKind.Integer, TypeKind.Float) => ToFloat(type, Read(left, operandType, op.Has(OpFlags.Unsigned)), out result),
            (TypeKind.Float, TypeKind.Integer) => ToInteger(type, AsDouble(left), op.Has(OpFlags.Checked), out result),
            _ => Folding.Unknown,
        };
    }

    private static Folding FoldIntegers(in Op op, IrType type, IrType operandType, long left, long right, out long result)
    {
        result = 0;
        bool isUnsigned = op.Has(OpFlags.Unsigned);
        if (op.Code is Opcode.ShiftLeft or Opcode.ShiftRight)
        {
            if (!op.Has(OpFlags.MasksCount) && (ulong)right >= (ulong)type.Bits)
                return Folding.Unknown;
            int count = (int)((ulong)right % (ulong)type.Bits);
            result = type.Wrap(op.Code == Opcode.ShiftLeft ? left << count : (long)(Read(left, type, isUnsigned) >> count));
            return Folding.Value;
        }

        Int128 x = Read(left, operandType, isUnsigned), y = Read(right, operandType, isUnsigned);
        if (op.Code is Opcode.Divide or Opcode.Remainder ? y == 0 : op.Code == Opcode.Power && y < 0)
            return Folding.Traps;

        // Only a product of two huge unsigned numbers leaves 128 signed bits. It then looks negative, and so does not fit either.
        Int128 exact = op.Code switch
        {
            Opcode.Add => x + y,
            Opcode.Subtract => x - y,
            Opcode.Multiply => x * y,
            Opcode.Divide or Opcode.Remainder => x / y,
            Opcode.Power => Power(left, (ulong)y),
            Opcode.And => x & y,
            Opcode.Or => x | y,
            Opcode.Xor => x ^ y,
            Opcode.Negate => -x,
            Opcode.Not => ~x,
            Opcode.Convert => x,
            _ => throw new ArgumentException($"{op.Code} is not arithmetic.", nameof(op)),
        };
        if (op.Has(OpFlags.Checked) && !Fits(exact, type.DeclaredBits, op.Code == Opcode.Convert ? type.IsUnsigned : isUnsigned))
            return Folding.Traps;
        result = type.Wrap((long)(op.Code == Opcode.Remainder ? x - exact * y : exact));
        return Folding.Value;
    }

    private static long Power(long factor, ulong exponent)
    {
        long product = 1;
        for (; exponent != 0; exponent >>= 1, factor *= factor)
            product *= (exponent & 1) != 0 ? factor : 1;
        return product;
    }

    /// <summary>A double has over twice a float's digits, so rounding its result again gives the float operation's.</summary>
    private static Folding FoldFloats(Opcode code, IrType type, double x, double y, out long result)
    {
        double value = code switch
        {
            Opcode.Add => x + y,
            Opcode.Subtract => x - y,
            Opcode.Multiply => x * y,
            Opcode.Divide => x / y,
            Opcode.Remainder => x % y,
            Opcode.Negate => -x,
            Opcode.Convert => x,
            _ => double.NaN,
        };
        result = BitConverter.DoubleToInt64Bits(type.Bits == 32 ? (float)value : value);

        // The sign and payload of a computed NaN differ between processors.
        return double.IsNaN(value) ? Folding.Unknown : Folding.Value;
    }

    private static Folding ToFloat(IrType type, Int128 exact, out long result)
    {
        double wide = exact < 0 ? (long)exact : (double)(ulong)exact;
        float narrow = exact < 0 ? (long)exact : (float)(ulong)exact;
        result = BitConverter.DoubleToInt64Bits(type.Bits == 32 ? narrow : wide);

        // Runtimes differ in whether a long integer reaches a float by way of a double, and in how they round one past 63 bits.
        return (Int128)wide == exact || (type.Bits == 64 && exact <= long.MaxValue) ? Folding.Value : Folding.Unknown;
    }

    private static Folding ToInteger(IrType type, double value, bool isChecked, out long result)
    {
        result = 0;
        if (double.IsNaN(value) || !Fits((Int128)value, type.DeclaredBits, type.IsUnsigned))
            return isChecked ? Folding.Traps : Folding.Unknown;
        result = type.Wrap((long)(Int128)value);
        return Folding.Value;
    }

    private static double AsDouble(long bits) => BitConverter.Int64BitsToDouble(bits);

    private static Int128 Read(long value, IrType type, bool isUnsigned) =>
        isUnsigned ? (Int128)((ulong)value & type.Mask) : value;

    private static bool Fits(Int128 value, int bits, bool isUnsigned) =>
        Limits(bits, isUnsigned) is var (min, max) && min <= value && value <= max;
}
