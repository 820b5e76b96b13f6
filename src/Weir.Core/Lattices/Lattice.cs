using System.Globalization;

namespace Weir.Core;

/// <summary>The operations of any lattice as functions, which leave their arguments as they are.</summary>
public static class Lattice
{
    /// <summary>An equal element that shares no mutable storage with this one.</summary>
    public static T Copy<T>(in T value)
        where T : struct, ILattice<T>
    {
        T copy = default;
        T.Copy(value, ref copy);
        return copy;
    }

    /// <summary>The least upper bound.</summary>
    public static T Join<T>(in T left, in T right)
        where T : struct, ILattice<T>
    {
        T result = Copy(left);
        T.Join(ref result, right);
        return result;
    }

    /// <summary>The greatest lower bound.</summary>
    public static T Meet<T>(in T left, in T right)
        where T : struct, IMeetLattice<T>
    {
        T result = Copy(left);
        T.Meet(ref result, right);
        return result;
    }

    /// <summary>An upper bound of both, by <see cref="ILattice{T}.Widen"/>.</summary>
    public static T Widen<T>(in T value, in T next, ReadOnlySpan<long> thresholds = default)
        where T : struct, ILattice<T>
    {
        T result = Copy(value);
        T.Widen(ref result, next, thresholds);
        return result;
    }

    /// <summary>The lattice's order: whether joining <paramref name="lower"/> adds nothing to <paramref name="upper"/>.</summary>
    public static bool LessOrEqual<T>(in T lower, in T upper)
        where T : struct, ILattice<T>
    {
        T result = Copy(upper);
        return !T.Join(ref result, lower);
    }

    /// <summary>Stores a result, and says whether that was a change.</summary>
    internal static bool Update<T>(ref T value, T result)
        where T : struct, IEquatable<T>
    {
        bool changed = !value.Equals(result);
        value = result;
        return changed;
    }

    internal static string Text<T>(T value) => string.Create(CultureInfo.InvariantCulture, $"{value}");
}
