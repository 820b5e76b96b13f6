using System.Collections.Immutable;

namespace Weir.Core;

/// <summary>
/// Finite sets of any values, ordered by inclusion, under a top that contains everything. It has no widening, so an analysis
/// must draw on finitely many values. For small integers, <see cref="BitSet"/> is much faster.
/// </summary>
/// <typeparam name="T">Immutable values, told apart by their equality.</typeparam>
public readonly record struct PowerSet<T> : IMeetLattice<PowerSet<T>>
    where T : notnull
{
    private readonly ImmutableHashSet<T>? _members;

    /// <summary>The set of these values.</summary>
    public PowerSet(params IEnumerable<T> members) => _members = ImmutableHashSet.CreateRange(members);

    /// <inheritdoc/>
    public static PowerSet<T> Bottom => default;

    /// <inheritdoc/>
    public static PowerSet<T> Top => new() { IsTop = true };

    /// <summary>Whether this is the set of everything, which cannot be listed.</summary>
    public bool IsTop { get; private init; }

    /// <summary>The members of a set other than top, in no particular order.</summary>
    public IReadOnlySet<T> Members => IsTop ? throw new InvalidOperationException("⊤ cannot be listed: test IsTop first.") : Set;

    private ImmutableHashSet<T> Set => _members ?? [];

    /// <inheritdoc/>
    public static bool Join(ref PowerSet<T> value, in PowerSet<T> other) =>
        !other.IsSubsetOf(value) && Lattice.Update(ref value, other.IsTop ? Top : new(value.Set.Union(other.Set)));

    /// <inheritdoc/>
    public static bool Meet(ref PowerSet<T> value, in PowerSet<T> other) =>
        !value.IsSubsetOf(other) && Lattice.Update(ref value, value.IsTop ? other : new(value.Set.Intersect(other.Set)));

    /// <summary>Whether a value is a member.</summary>
    public bool Contains(T member) => IsTop || Set.Contains(member);

    /// <summary>This set with one more member.</summary>
    public PowerSet<T> With(T member) => IsTop ? this : new(Set.Add(member));

    /// <summary>This set without a member. Top stays top, the least element that holds all the rest.</summary>
    public PowerSet<T> Without(T member) => IsTop ? this : new(Set.Remove(member));

    /// <inheritdoc/>
    public bool Equals(PowerSet<T> other) => IsTop == other.IsTop && Set.Count == other.Set.Count && IsSubsetOf(other);

    /// <inheritdoc/>
    public override int GetHashCode() => Set.Aggregate(IsTop ? 1 : 0, (hash, member) => hash ^ HashCode.Combine(member));

    /// <inheritdoc/>
    public override string ToString() =>
        IsTop ? "⊤" : $"{{{string.Join(", ", Set.Select(Lattice.Text).Order(StringComparer.Ordinal))}}}";

    private bool IsSubsetOf(PowerSet<T> other) =>
        other.IsTop || (!IsTop && Set.Count <= other.Set.Count && other.Set.IsSupersetOf(Set));
}
