namespace Weir.Core;

/// <summary>Makes a <see cref="FiniteOrder{T}"/>.</summary>
public static class FiniteOrder
{
    /// <summary>The most elements that an order may have. It keeps a bit for each pair of them.</summary>
    public const int MaxCount = 4096;

    /// <summary>The order of some elements under a relation. Equal elements count once.</summary>
    /// <exception cref="ArgumentException">The relation is no partial order; the message has a counterexample.</exception>
    /// <exception cref="SizeLimitException">There are more than <see cref="MaxCount"/> elements.</exception>
    public static FiniteOrder<T> Of<T>(IEnumerable<T> elements, Func<T, T, bool> lessOrEqual)
        where T : notnull
    {
        T[] items = Limited(elements);
        BitSet[] above = Relate(items, lessOrEqual);
        if (CheckPartialOrder(items, above) is { } counterexample)
            throw new ArgumentException($"The relation is no partial order: {counterexample}.", nameof(lessOrEqual));

        // An element has more elements above it than any of those has.
        int[] ascending = [.. Enumerable.Range(0, items.Length).OrderByDescending(i => above[i].Count)];
        return new FiniteOrder<T>([.. ascending.Select(i => items[i])], Relate(ascending, (i, j) => above[i].Contains(j)));
    }

    /// <summary>The order that a diagram shows: one element is below another if edges lead from it to the other.</summary>
    /// <exception cref="ArgumentException">The edges form a cycle.</exception>
    public static FiniteOrder<T> FromEdges<T>(IEnumerable<(T Lower, T Upper)> edges)
        where T : notnull
    {
        (T Lower, T Upper)[] pairs = [.. edges];
        T[] items = Limited(pairs.SelectMany(edge => new[] { edge.Lower, edge.Upper }));
        Dictionary<T, int> index = items.Index().ToDictionary(item => item.Item, item => item.Index);
        var graph = new Graph(items.Length, pairs.Select(edge => (index[edge.Lower], index[edge.Upper])));
        var search = new DepthFirstSearch();
        BitSet[] above = [.. Enumerable.Range(0, items.Length).Select(BitSet (i) => [.. search.Compute(graph, i).Preorder])];
        return Of(items, (lower, upper) => above[index[lower]].Contains(index[upper]));
    }

    /// <summary>
    /// The part of a lattice that some elements generate: bottom and all their joins. It is itself a lattice, with the same
    /// joins.
    /// </summary>
    /// <exception cref="SizeLimitException">There are more than <see cref="MaxCount"/> joins.</exception>
    public static FiniteOrder<T> Closure<T>(params IEnumerable<T> generators)
        where T : struct, ILattice<T>
    {
        ArgumentNullException.ThrowIfNull(generators);
        T[] elements = [T.Bottom];
        foreach (T generator in generators)
            elements = Limited(elements.Concat(elements.Select(element => Lattice.Join(element, generator))));
        return Of(elements, (lower, upper) => Lattice.LessOrEqual(lower, upper));
    }

    /// <summary>All subsets of up to 12 values, ordered by inclusion.</summary>
    public static FiniteOrder<PowerSet<T>> Subsets<T>(params IEnumerable<T> values)
        where T : notnull => Closure(values.Select(value => new PowerSet<T>([value])));

    /// <summary>Checks that a relation is reflexive, antisymmetric and transitive. Returns null if it is.</summary>
    public static Counterexample<T>? CheckPartialOrder<T>(IEnumerable<T> elements, Func<T, T, bool> lessOrEqual)
    {
        T[] items = Limited(elements);
        return CheckPartialOrder(items, Relate(items, lessOrEqual));
    }

    /// <summary>The matrix of a relation: for each item, the places of those to which it is related.</summary>
    internal static BitSet[] Relate<T>(T[] items, Func<T, T, bool> related)
    {
        ArgumentNullException.ThrowIfNull(related);
        var rows = new BitSet[items.Length];
        for (int i = 0; i < items.Length; i++)
        {
            for (int j = 0; j < items.Length; j++)
            {
                if (related(items[i], items[j]))
                    rows[i].Add(j);
            }
        }

        return rows;
    }

    private static Counterexample<T>? CheckPartialOrder<T>(T[] items, BitSet[] above)
    {
        BitSet missing = default;
        for (int a = 0; a < items.Length; a++)
        {
            if (!above[a].Contains(a))
                return new("a ⊑ a", [items[a]]);
            foreach (int b in above[a])
            {
                if (a != b && above[b].Contains(a))
                    return new("a ⊑ b and b ⊑ a imply a = b", [items[a], items[b]]);
                BitSet.Copy(above[b], ref missing);
                missing.ExceptWith(above[a]);
                if (missing.NextMember(0) is >= 0 and int c)
                    return new("a ⊑ b and b ⊑ c imply a ⊑ c", [items[a], items[b], items[c]]);
            }
        }

        return null;
    }

    private static T[] Limited<T>(IEnumerable<T> elements)
    {
        T[] items = [.. elements.Distinct().Take(MaxCount + 1)];
        return items.Length <= MaxCount
            ? items
            : throw new SizeLimitException($"The order has more than the limit of {MaxCount} elements; take a part of it.");
    }
}
