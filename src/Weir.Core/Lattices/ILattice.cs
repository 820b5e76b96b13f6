namespace Weir.Core;

/// <summary>
/// A join semilattice with a least and a greatest element. Bottom means "not reached yet", top means "could be anything",
/// and joins move up. Join is idempotent, commutative and associative, bottom is its identity and top absorbs;
/// equal elements have equal hash codes.
/// </summary>
/// <typeparam name="T">The implementing struct, so that the JIT specialises the solver for it.</typeparam>
public interface ILattice<T> : IEquatable<T>
    where T : struct, ILattice<T>
{
    /// <summary>The least element.</summary>
    static abstract T Bottom { get; }

    /// <summary>The greatest element.</summary>
    static abstract T Top { get; }

    /// <summary>Whether chains are too long to climb by joins, so that loops need <see cref="Widen"/>.</summary>
    static virtual bool NeedsWidening => false;

    /// <summary>Raises <paramref name="value"/> to the least upper bound of both, and says whether it changed.</summary>
    static abstract bool Join(ref T value, in T other);

    /// <summary>
    /// Raises <paramref name="value"/> to some upper bound of both, and says whether it changed. Any sequence of widenings
    /// becomes stable. A bound that has to move should first try the <paramref name="thresholds"/>, which come in any order.
    /// </summary>
    static virtual bool Widen(ref T value, in T other, ReadOnlySpan<long> thresholds) => T.Join(ref value, other);

    /// <summary>
    /// Makes <paramref name="target"/> equal to <paramref name="source"/> without sharing mutable storage with it.
    /// A lattice that holds an array overrides this, and reuses the target's.
    /// </summary>
    static virtual void Copy(in T source, ref T target) => target = source;

    /// <summary>Whether a value is the least element.</summary>
    static virtual bool IsBottom(in T value) => value.Equals(T.Bottom);
}
