namespace Weir.Core;

/// <summary>A lattice with a new bottom, which tells "not reached" from "reached, with the least fact". One higher.</summary>
/// <typeparam name="T">The lattice to lift.</typeparam>
public record struct Lift<T> : ILattice<Lift<T>>
    where T : struct, ILattice<T>
{
    private T _value;

    /// <summary>An element of the old lattice.</summary>
    public Lift(T value) => (_value, HasValue) = (value, true);

    /// <inheritdoc/>
    public static Lift<T> Bottom => default;

    /// <inheritdoc/>
    public static Lift<T> Top => new(T.Top);

    /// <inheritdoc/>
    public static bool NeedsWidening => T.NeedsWidening;

    /// <summary>Whether this is above the new bottom.</summary>
    public bool HasValue { readonly get; private set; }

    /// <summary>The element of the old lattice; for the new bottom, the old one.</summary>
    public readonly T Value => HasValue ? _value : T.Bottom;

    /// <inheritdoc/>
    public static bool Join(ref Lift<T> value, in Lift<T> other) =>
        other.HasValue && (value.HasValue ? T.Join(ref value._value, other._value) : value.Become(other._value));

    /// <inheritdoc/>
    public static bool Widen(ref Lift<T> value, in Lift<T> other, ReadOnlySpan<long> thresholds) =>
        other.HasValue && (value.HasValue ? T.Widen(ref value._value, other._value, thresholds) : value.Become(other._value));

    /// <inheritdoc/>
    public static void Copy(in Lift<T> source, ref Lift<T> target) =>
        target.HasValue = source.HasValue && target.Become(source._value);

    /// <inheritdoc/>
    public readonly bool Equals(Lift<T> other) => HasValue == other.HasValue && (!HasValue || _value.Equals(other._value));

    /// <inheritdoc/>
    public override readonly int GetHashCode() => HasValue ? _value.GetHashCode() : -1;

    /// <inheritdoc/>
    public override readonly string ToString() => HasValue ? $"⌊{_value}⌋" : "⊥";

    private bool Become(in T value)
    {
        T.Copy(value, ref _value);
        return HasValue = true;
    }
}
