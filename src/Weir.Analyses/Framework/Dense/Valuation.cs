using Weir.Core;

namespace Weir.Analyses;

/// <summary>
/// An element for each variable of a method, ordered variable by variable. It is immutable, so states share their arrays.
/// </summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
internal readonly struct Valuation<T>(T[] elements) : ILattice<Valuation<T>>
    where T : struct, ILattice<T>
{
    /// <summary>No run comes here. Backward: nothing is asked of any variable.</summary>
    public static Valuation<T> Bottom => default;

    public static Valuation<T> Top => new([]) { IsTop = true };

    public static bool NeedsWidening => T.NeedsWidening;

    /// <summary>The elements, which nobody may change; null in <see cref="Bottom"/>.</summary>
    public T[]? Elements => elements;

    private bool IsTop { get; init; }

    public static bool Join(ref Valuation<T> value, in Valuation<T> other) => Raise(ref value, other, widen: false, []);

    public static bool Widen(ref Valuation<T> value, in Valuation<T> other, ReadOnlySpan<long> thresholds) =>
        Raise(ref value, other, widen: true, thresholds);

    public bool Equals(Valuation<T> other) =>
        IsTop == other.IsTop && (Elements == other.Elements
            || (Elements is { } left && other.Elements is { } right && left.AsSpan().SequenceEqual(right)));

    public override bool Equals(object? obj) => obj is Valuation<T> other && Equals(other);

    public override int GetHashCode()
    {
        var hash = new HashCode();
        foreach (T element in Elements ?? [])
            hash.Add(element);
        return hash.ToHashCode();
    }

    private static bool Raise(ref Valuation<T> value, in Valuation<T> other, bool widen, ReadOnlySpan<long> thresholds)
    {
        if (other.Elements is not { } additions || value.IsTop)
            return false;
        if (value.Elements is not { } old || other.IsTop)
            return Lattice.Update(ref value, other);
        T[]? raised = null;
        for (int i = 0; i < old.Length; i++)
        {
            T element = Lattice.Copy(old[i]);
            if (widen ? T.Widen(ref element, additions[i], thresholds) : T.Join(ref element, additions[i]))
                (raised ??= [.. old])[i] = element;
        }

        return raised is not null && Lattice.Update(ref value, new Valuation<T>(raised));
    }
}
