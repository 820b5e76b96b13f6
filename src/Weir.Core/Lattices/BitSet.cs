using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weir.Core;

/// <summary>
/// A set of non-negative integers that is finite or the complement of a finite one, ordered by inclusion. The first 64 members
/// need no array, which serves most methods; the rest is combined with hardware vectors. Assignment shares that array, so
/// copy a set that will change with <see cref="Copy"/>.
/// </summary>
public struct BitSet : IMeetLattice<BitSet>, IEnumerable<int>
{
    private ulong _first;
    private ulong[]? _more;
    private int _moreCount;

    private interface IOperator
    {
        static abstract ulong Apply(ulong left, ulong right);

        static abstract Vector<ulong> Apply(Vector<ulong> left, Vector<ulong> right);
    }

    /// <summary>The empty set.</summary>
    public static BitSet Bottom => default;

    /// <summary>The set of all integers.</summary>
    public static BitSet Top => new() { _first = ulong.MaxValue, IsInfinite = true };

    /// <summary>Whether the set holds every integer from some point on. Such a set cannot be counted or listed.</summary>
    public bool IsInfinite { readonly get; private set; }

    /// <summary>The number of members of a finite set.</summary>
    public readonly int Count
    {
        get
        {
            RequireFinite();
            int count = BitOperations.PopCount(_first);
            foreach (ulong word in More)
                count += BitOperations.PopCount(word);
            return count;
        }
    }

    private readonly Span<ulong> More => _more.AsSpan(0, _moreCount);

    private readonly ulong Fill => IsInfinite ? ulong.MaxValue : 0;

    /// <summary>Whether both have the same members.</summary>
    public static bool operator ==(BitSet left, BitSet right) => left.Equals(right);

    /// <summary>Whether their members differ.</summary>
    public static bool operator !=(BitSet left, BitSet right) => !left.Equals(right);

    /// <inheritdoc/>
    public static bool Join(ref BitSet value, in BitSet other) => value.UnionWith(other);

    /// <inheritdoc/>
    public static bool Meet(ref BitSet value, in BitSet other) => value.IntersectWith(other);

    /// <inheritdoc/>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Copy(in BitSet source, ref BitSet target)
    {
        if (source._moreCount > 0)
            target.CopyMore(source);
        (target._first, target._moreCount, target.IsInfinite) = (source._first, source._moreCount, source.IsInfinite);
    }

    /// <summary>Whether the set has a member.</summary>
    public readonly bool Contains(int member) => (Word(member >> 6) >> member & 1) != 0;

    /// <summary>Adds a member.</summary>
    public void Add(int member) => WordToChange(member) |= 1UL << member;

    /// <summary>Removes a member.</summary>
    public void Remove(int member) => WordToChange(member) &= ~(1UL << member);

    /// <summary>Adds the members from <paramref name="start"/> up to just before <paramref name="end"/>.</summary>
    public void AddRange(int start, int end)
    {
        for (int member = start; member < end; member = (member | 63) + 1)
            WordToChange(member) |= BitsBetween(member, end);
    }

    /// <summary>Removes the members from <paramref name="start"/> up to just before <paramref name="end"/>.</summary>
    public void RemoveRange(int start, int end)
    {
        for (int member = start; member < end && (IsInfinite || member >> 6 <= _moreCount); member = (member | 63) + 1)
            WordToChange(member) &= ~BitsBetween(member, end);
    }

    /// <summary>Empties the set, and keeps its array for later members.</summary>
    public void Clear() => (_first, _moreCount, IsInfinite) = (0, 0, false);

    /// <summary>Adds the members of another set, and says whether any was new.</summary>
    public bool UnionWith(in BitSet other) => Combine<Union>(other);

    /// <summary>Keeps only the members of another set, and says whether any went.</summary>
    public bool IntersectWith(in BitSet other) => Combine<Intersection>(other);

    /// <summary>Removes the members of another set, and says whether any went.</summary>
    public bool ExceptWith(in BitSet other) => Combine<Difference>(other);

    /// <summary>The least member that is not below <paramref name="from"/>, or -1.</summary>
    public readonly int NextMember(int from)
    {
        int index = from >> 6;
        for (ulong word = Word(index) >> from << from; ; word = Word(++index))
        {
            if (word != 0)
                return index << 6 | BitOperations.TrailingZeroCount(word);
            if (index > _moreCount)
                return -1;
        }
    }

    /// <inheritdoc/>
    public readonly bool Equals(BitSet other)
    {
        if (_first != other._first || IsInfinite != other.IsInfinite)
            return false;
        int shared = Math.Min(_moreCount, other._moreCount);
        return (_moreCount | other._moreCount) == 0 || (More[..shared].SequenceEqual(other.More[..shared])
            && !More[shared..].ContainsAnyExcept(Fill) && !other.More[shared..].ContainsAnyExcept(Fill));
    }

    /// <inheritdoc/>
    public override readonly bool Equals(object? obj) => obj is BitSet other && Equals(other);

    /// <inheritdoc/>
    public override readonly int GetHashCode()
    {
        int hash = HashCode.Combine(_first, IsInfinite);
        foreach (ulong word in More[..(More.LastIndexOfAnyExcept(Fill) + 1)])
            hash = HashCode.Combine(hash, word);
        return hash;
    }

    /// <inheritdoc/>
    public override readonly string ToString()
    {
        if (!IsInfinite)
            return $"{{{string.Join(", ", this)}}}";
        BitSet missing = Top;
        missing.ExceptWith(this);
        return $"all but {missing}";
    }

    /// <summary>Lists the members of a finite set, ascending.</summary>
    public readonly Enumerator GetEnumerator()
    {
        RequireFinite();
        return new Enumerator(this);
    }

    readonly IEnumerator<int> IEnumerable<int>.GetEnumerator() => GetEnumerator();

    readonly IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The bits of a range that lie in the word of its start.</summary>
    private static ulong BitsBetween(int start, int end) =>
        (end - start < 64 ? (1UL << (end - start)) - 1 : ulong.MaxValue) << start;

    private readonly ulong Word(int index) => index == 0 ? _first : index <= _moreCount ? _more![index - 1] : Fill;

    [UnscopedRef]
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref ulong WordToChange(int member)
    {
        if ((uint)member < 64)
            return ref _first;
        if (member >> 6 > _moreCount)
            Extend(member >> 6);
        return ref _more![(member >> 6) - 1];
    }

    private void Extend(int count)
    {
        if (_more is null || _more.Length < count)
            Array.Resize(ref _more, Math.Max(count, _moreCount + (_moreCount >> 1)));
        _more.AsSpan(_moreCount, count - _moreCount).Fill(Fill);
        _moreCount = count;
    }

    private void CopyMore(in BitSet source)
    {
        if (_more is null || _more.Length < source._moreCount || _more == source._more)
            _more = source.More.ToArray();
        else
            source.More.CopyTo(_more);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Combine<TOperator>(in BitSet other)
        where TOperator : struct, IOperator
    {
        bool changed = (_moreCount | other._moreCount) != 0 && CombineMore<TOperator>(other);
        ulong first = TOperator.Apply(_first, other._first), fill = TOperator.Apply(Fill, other.Fill);
        changed |= first != _first || fill != Fill;
        (_first, IsInfinite) = (first, fill != 0);
        return changed;
    }

    private bool CombineMore<TOperator>(in BitSet other)
        where TOperator : struct, IOperator
    {
        if (_moreCount < other._moreCount)
            Extend(other._moreCount);
        Span<ulong> words = More, others = other.More;
        Vector<ulong> vectorChanges = default;
        int i = 0;
        for (; i <= others.Length - Vector<ulong>.Count; i += Vector<ulong>.Count)
        {
            Vector<ulong> old = new(words[i..]), result = TOperator.Apply(old, new Vector<ulong>(others[i..]));
            vectorChanges |= old ^ result;
            result.CopyTo(words[i..]);
        }

        // Past its array the other set is all zeros or all ones, which mostly leaves the rest of this one as it is.
        ulong changes = 0, fill = other.Fill;
        bool keepsRest = TOperator.Apply(0, fill) == 0 && TOperator.Apply(ulong.MaxValue, fill) == ulong.MaxValue;
        for (int end = keepsRest ? others.Length : words.Length; i < end; i++)
        {
            ulong result = TOperator.Apply(words[i], i < others.Length ? others[i] : fill);
            changes |= words[i] ^ result;
            words[i] = result;
        }

        return changes != 0 || vectorChanges != default;
    }

    private readonly void RequireFinite()
    {
        if (IsInfinite)
            throw new InvalidOperationException("The set is infinite: intersect it with a finite one first.");
    }

    /// <summary>Lists a set's members without allocating.</summary>
    public struct Enumerator : IEnumerator<int>
    {
        private readonly BitSet _set;

        internal Enumerator(BitSet set) => (_set, Current) = (set, -1);

        /// <inheritdoc/>
        public int Current { readonly get; private set; }

        readonly object IEnumerator.Current => Current;

        /// <inheritdoc/>
        public bool MoveNext() => _set.NextMember(Current + 1) is var next and >= 0 && (Current = next) >= 0;

        /// <inheritdoc/>
        public void Reset() => Current = -1;

        /// <inheritdoc/>
        public readonly void Dispose()
        {
        }
    }

    private readonly struct Union : IOperator
    {
        public static ulong Apply(ulong left, ulong right) => left | right;

        public static Vector<ulong> Apply(Vector<ulong> left, Vector<ulong> right) => left | right;
    }

    private readonly struct Intersection : IOperator
    {
        public static ulong Apply(ulong left, ulong right) => left & right;

        public static Vector<ulong> Apply(Vector<ulong> left, Vector<ulong> right) => left & right;
    }

    private readonly struct Difference : IOperator
    {
        public static ulong Apply(ulong left, ulong right) => left & ~right;

        public static Vector<ulong> Apply(Vector<ulong> left, Vector<ulong> right) => Vector.AndNot(left, right);
    }
}
