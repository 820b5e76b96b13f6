using System.Collections.Immutable;

namespace Weir.Core;

/// <summary>
/// Functions from keys to a lattice, ordered key by key: an environment of variables, say. All but finitely many keys map to
/// bottom, or all but finitely many to top. Maps are immutable and share their entries, so a copy is free.
/// Chains are finite, or end by widening, as long as an analysis draws on finitely many keys.
/// </summary>
/// <typeparam name="TKey">Immutable keys, told apart by their equality.</typeparam>
/// <typeparam name="TValue">The lattice of values.</typeparam>
public readonly record struct Map<TKey, TValue> : ILattice<Map<TKey, TValue>>
    where TKey : notnull
    where TValue : struct, ILattice<TValue>
{
    private readonly ImmutableDictionary<TKey, TValue>? _entries;
    private readonly bool _restIsTop;

    private Map(ImmutableDictionary<TKey, TValue>? entries, bool restIsTop) => (_entries, _restIsTop) = (entries, restIsTop);

    /// <inheritdoc/>
    public static Map<TKey, TValue> Bottom => default;

    /// <inheritdoc/>
    public static Map<TKey, TValue> Top => new(null, restIsTop: true);

    /// <inheritdoc/>
    public static bool NeedsWidening => TValue.NeedsWidening;

    /// <summary>The keys whose value is not <see cref="Rest"/>, in no particular order.</summary>
    public IEnumerable<TKey> Keys => Entries.Keys;

    /// <summary>The value of every other key: bottom or top.</summary>
    public TValue Rest => _restIsTop ? TValue.Top : TValue.Bottom;

    private ImmutableDictionary<TKey, TValue> Entries => _entries ?? ImmutableDictionary<TKey, TValue>.Empty;

    /// <summary>A copy of the value of a key.</summary>
    public TValue this[TKey key] => Entries.TryGetValue(key, out TValue value) ? Lattice.Copy(value) : Rest;

    /// <inheritdoc/>
    public static bool Join(ref Map<TKey, TValue> value, in Map<TKey, TValue> other) => Raise(ref value, other, widen: false, []);

    /// <inheritdoc/>
    public static bool Widen(ref Map<TKey, TValue> value, in Map<TKey, TValue> other, ReadOnlySpan<long> thresholds) =>
        Raise(ref value, other, widen: true, thresholds);

    /// <summary>This map with another value for one key.</summary>
    public Map<TKey, TValue> With(TKey key, TValue value) =>
        new(value.Equals(Rest) ? Entries.Remove(key) : Entries.SetItem(key, Lattice.Copy(value)), _restIsTop);

    /// <inheritdoc/>
    public bool Equals(Map<TKey, TValue> other) =>
        _restIsTop == other._restIsTop && Entries.Count == other.Entries.Count
        && (Entries == other.Entries || Entries.All(other.Entries.Contains));

    /// <inheritdoc/>
    public override int GetHashCode() =>
        Entries.Aggregate(_restIsTop ? 1 : 0, (hash, entry) => hash ^ HashCode.Combine(entry.Key, entry.Value));

    /// <inheritdoc/>
    public override string ToString()
    {
        IEnumerable<string> entries =
            Entries.Select(entry => $"{Lattice.Text(entry.Key)} ↦ {entry.Value}").Order(StringComparer.Ordinal);
        return $"[{string.Join(", ", _restIsTop ? entries.Append("… ↦ ⊤") : entries)}]";
    }

    private static bool Raise(ref Map<TKey, TValue> value, Map<TKey, TValue> other, bool widen, ReadOnlySpan<long> thresholds)
    {
        if (value.Entries == other.Entries && value._restIsTop == other._restIsTop)
            return false;

        // Only keys that the other map lists need a look: it holds bottom for the rest, or top, which absorbs what is here.
        Map<TKey, TValue> result = other._restIsTop ? Top : value;
        foreach (var (key, addition) in other.Entries)
        {
            TValue entry = value[key];
            if ((widen ? TValue.Widen(ref entry, addition, thresholds) : TValue.Join(ref entry, addition)) || other._restIsTop)
                result = result.With(key, entry);
        }

        return Lattice.Update(ref value, result);
    }
}
