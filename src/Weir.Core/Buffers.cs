using System.Runtime.CompilerServices;

namespace Weir.Core;

/// <summary>Arrays that are kept from one method to the next, so that the steady state allocates nothing.</summary>
internal static class Buffers
{
    /// <summary>Makes room for <paramref name="length"/> items and keeps those that are there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Reserve<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            Grow(ref array, length);
    }

    /// <summary>The first <paramref name="length"/> items, with whatever an earlier use left in them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Take<T>(ref T[] array, int length)
    {
        Reserve(ref array, length);
        return array.AsSpan(0, length);
    }

    /// <summary>The first <paramref name="length"/> items, each set to <paramref name="value"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Take<T>(ref T[] array, int length, T value)
    {
        Span<T> items = Take(ref array, length);
        items.Fill(value);
        return items;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Grow<T>(ref T[] array, int length) =>
        Array.Resize(ref array, Math.Max(length, Math.Max(64, 2 * array.Length)));
}
