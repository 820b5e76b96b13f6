namespace Weir.Core;

/// <summary>Values side by side between a bottom and a top: no value yet, exactly this one, or several. Height 2.</summary>
/// <typeparam name="T">
/// Immutable values, told apart by their equality. Hold floats as their bits, since 0.0 equals -0.0.
/// </typeparam>
public readonly record struct Flat<T> : IMeetLattice<Flat<T>>
    where T : notnull
{
    private readonly Level _level;
    private readonly T? _value;

    /// <summary>The element for exactly one value.</summary>
    public Flat(T value) => (_level, _value) = (Level.One, value);

    private Flat(Level level) => _level = level;

    private enum Level : byte
    {
        None,
        One,
        Several,
    }

    /// <inheritdoc/>
    public static Flat<T> Bottom => default;

    /// <inheritdoc/>
    public static Flat<T> Top => new(Level.Several);

    /// <summary>Whether this is neither bottom nor top.</summary>
    public bool HasValue => _level == Level.One;

    /// <summary>The value, if there is exactly one.</summary>
    public T Value => HasValue ? _value! : throw new InvalidOperationException($"{this} is not one value: test HasValue first.");

    /// <inheritdoc/>
    public static bool Join(ref Flat<T> value, in Flat<T> other) =>
        other._level >= value._level && other != value && Lattice.Update(ref value, other._level > value._level ? other : Top);

    /// <inheritdoc/>
    public static bool Meet(ref Flat<T> value, in Flat<T> other) =>
        other._level <= value._level && other != value && Lattice.Update(ref value, other._level < value._level ? other : Bottom);

    /// <inheritdoc/>
    public override string ToString() => _level switch
    {
        Level.None => "⊥",
        Level.One => Lattice.Text(_value),
        _ => "⊤",
    };
}
