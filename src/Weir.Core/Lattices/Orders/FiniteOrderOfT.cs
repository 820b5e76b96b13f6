using System.Diagnostics.CodeAnalysis;

namespace Weir.Core;

/// <summary>
/// A partial order on finitely many elements, given at run time; it need not be a lattice. <see cref="FiniteOrder"/> makes one,
/// and <see cref="OrderLaws"/> checks it. Whatever looks downwards is the same question asked of the <see cref="Dual"/>.
/// </summary>
/// <typeparam name="T">The elements, told apart by their equality.</typeparam>
public sealed class FiniteOrder<T>
    where T : notnull
{
    private readonly T[] _elements;
    private readonly BitSet[] _above;
    private readonly Dictionary<T, int> _index;
    private readonly int[] _ranks;
    private FiniteOrder<T>? _dual;

    internal FiniteOrder(T[] ascending, BitSet[] above)
    {
        (_elements, _above) = (ascending, above);
        _index = ascending.Index().ToDictionary(element => element.Item, element => element.Index);
        _ranks = new int[ascending.Length];
        var covers = new List<(int Lower, int Upper)>();
        for (int lower = 0; lower < ascending.Length; lower++)
        {
            BitSet candidates = Lattice.Copy(above[lower]);
            for (int upper = candidates.NextMember(lower + 1); upper >= 0; upper = candidates.NextMember(upper))
            {
                covers.Add((lower, upper));
                candidates.ExceptWith(above[upper]);
                _ranks[upper] = Math.Max(_ranks[upper], _ranks[lower] + 1);
            }
        }

        Diagram = new Graph(ascending.Length, covers);
    }

    /// <summary>The elements, each after all that are below it.</summary>
    public IReadOnlyList<T> Elements => _elements;

    /// <summary>The Hasse diagram, on the places in <see cref="Elements"/>. Edges lead upwards.</summary>
    public Graph Diagram { get; }

    /// <summary>The edges of the Hasse diagram: the ordered pairs with nothing between them.</summary>
    public IEnumerable<(T Lower, T Upper)> CoveringEdges =>
        from lower in Enumerable.Range(0, _elements.Length)
        from upper in Diagram.Successors(lower).ToArray()
        select (_elements[lower], _elements[upper]);

    /// <summary>The number of steps in a longest chain.</summary>
    public int Height => _ranks.DefaultIfEmpty().Max();

    /// <summary>The same elements, upside down.</summary>
    public FiniteOrder<T> Dual => _dual ??= new(
        [.. Enumerable.Reverse(_elements)],
        FiniteOrder.Relate([.. Enumerable.Range(0, _elements.Length).Reverse()], (i, j) => _above[j].Contains(i)))
    {
        _dual = this,
    };

    /// <summary>The least element.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Bottom => _elements.Length > 0 && _above[0].Count == _elements.Length
        ? _elements[0]
        : throw new InvalidOperationException("The order has no least element.");

    /// <summary>The greatest element.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Top => _elements.Length > 0 && _above.All(row => row.Contains(_elements.Length - 1))
        ? _elements[^1]
        : throw new InvalidOperationException("The order has no greatest element.");

    /// <summary>An element's place in <see cref="Elements"/>.</summary>
    /// <exception cref="ArgumentException">It is not an element.</exception>
    public int IndexOf(T element) => _index.TryGetValue(element, out int index)
        ? index
        : throw new ArgumentException($"{Lattice.Text(element)} is not an element of the order.", nameof(element));

    /// <summary>The number of steps in a longest chain up to an element: its layer in a diagram.</summary>
    public int Rank(T element) => _ranks[IndexOf(element)];

    /// <summary>The order itself.</summary>
    public bool LessOrEqual(T lower, T upper) => _above[IndexOf(lower)].Contains(IndexOf(upper));

    /// <summary>Finds the least upper bound of two elements, if they have one.</summary>
    public bool TryJoin(T left, T right, [MaybeNullWhen(false)] out T join)
    {
        BitSet bounds = Lattice.Meet(_above[IndexOf(left)], _above[IndexOf(right)]);
        int first = bounds.NextMember(0);
        bool exists = first >= 0 && bounds == _above[first];
        join = exists ? _elements[first] : default;
        return exists;
    }

    /// <summary>The least upper bound.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Join(T left, T right) => TryJoin(left, right, out T? join) ? join : throw NoBound(left, right, "least upper");

    /// <summary>The greatest lower bound.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Meet(T left, T right) =>
        Dual.TryJoin(left, right, out T? meet) ? meet : throw NoBound(left, right, "greatest lower");

    /// <summary>
    /// The least fixpoint of a monotone function, by Kleene's iteration from bottom: at most <see cref="Height"/> steps.
    /// </summary>
    /// <exception cref="ArgumentException">The function is not monotone; the message has a counterexample.</exception>
    public KleeneChain<T> LeastFixpoint(Func<T, T> function) => Iterate(Bottom, function);

    /// <summary>The greatest fixpoint of a monotone function, by the same iteration from top.</summary>
    /// <exception cref="ArgumentException">The function is not monotone; the message has a counterexample.</exception>
    public KleeneChain<T> GreatestFixpoint(Func<T, T> function) => Iterate(Top, function);

    private static InvalidOperationException NoBound(T left, T right, string kind) =>
        new($"{Lattice.Text(left)} and {Lattice.Text(right)} have no {kind} bound.");

    private KleeneChain<T> Iterate(T start, Func<T, T> function)
    {
        if (this.CheckMonotone(function) is { } counterexample)
            throw new ArgumentException($"The function is not monotone: {counterexample}.", nameof(function));
        List<T> iterates = [start];
        for (T next = function(start); IndexOf(next) != IndexOf(iterates[^1]); next = function(next))
            iterates.Add(next);
        return new KleeneChain<T>(iterates);
    }
}

/// <summary>A fixpoint, with the way to it.</summary>
/// <typeparam name="T">The elements.</typeparam>
/// <param name="Iterates">The start, its image, the image of that, and so on up to the fixpoint, each once.</param>
public sealed record KleeneChain<T>(IReadOnlyList<T> Iterates)
{
    /// <summary>The fixpoint.</summary>
    public T Fixpoint => Iterates[^1];
}
