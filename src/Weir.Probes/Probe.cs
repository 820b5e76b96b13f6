using System.Runtime.CompilerServices;

namespace Weir.Probes;

/// <summary>
/// The calls that Weir puts into a program, each with the number of its fact. None throws or runs the program's code, and
/// none writes to memory once its fact is marked as exercised.
/// </summary>
public static class Probe
{
    /// <summary>No run gets here.</summary>
    public static void Never(int fact) => Record.Violate(fact, 0);

    /// <summary>An integer lies within bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Between(long value, long min, long max, int fact) => Check(min <= value && value <= max, value, fact);

    /// <summary>An integer lies within bounds and outside a gap, and has some bits clear and some set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Integer(long value, long min, long max, long gapMin, long gapMax, long zeros, long ones, int fact) =>
        Check(
        min <= value && value <= max && (value < gapMin || value > gapMax) && (value & zeros | ~value & ones) == 0, value, fact);

    /// <summary>A float has these bits.</summary>
    public static void Float(double value, long bits, int fact) =>
        Between(BitConverter.DoubleToInt64Bits(value), bits, bits, fact);

    /// <summary>A reference is this object, or null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Same(object? value, object? expected, int fact)
    {
        if (value == expected)
            Record.Exercise(fact);
        else
            Record.Violate(fact, value);
    }

    /// <summary>A reference is not null.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void NotNull(object? value, int fact) => Check(value != null, 0, fact);

    /// <summary>An integer with those of some bits flipped that Weir has chosen for this run.</summary>
    public static int Flip32(int value, int bits, int fact) => value ^ bits & (int)Record.FlipsOf(fact);

    /// <inheritdoc cref="Flip32"/>
    public static long Flip64(long value, long bits, int fact) => value ^ bits & Record.FlipsOf(fact);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Check(bool holds, long value, int fact)
    {
        if (holds)
            Record.Exercise(fact);
        else
            Record.Violate(fact, value);
    }
}
