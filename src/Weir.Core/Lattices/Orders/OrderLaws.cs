namespace Weir.Core;

/// <summary>
/// Exhaustive checks of a finite order and of functions on it. Each returns a counterexample, or null if there is none.
/// </summary>
public static class OrderLaws
{
    /// <summary>Checks that any two elements have a least upper and a greatest lower bound.</summary>
    public static Counterexample<T>? CheckLattice<T>(this FiniteOrder<T> order)
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(order);
        if (order.Elements.Count == 0)
            return new("there is an element", []);
        return CheckPairs(order, "a and b have a least upper bound", (a, b) => order.TryJoin(a, b, out _))
            ?? CheckPairs(order, "a and b have a greatest lower bound", (a, b) => order.Dual.TryJoin(a, b, out _));
    }

    /// <summary>Checks that the order is a lattice in which meet distributes over join.</summary>
    /// <remarks>
    /// It is so if and only if an element with a single lower cover is never below a join of elements that it is not below
    /// (Birkhoff 1937). That takes a quadratic number of joins, where trying all triples takes a cubic one.
    /// </remarks>
    public static Counterexample<T>? CheckDistributive<T>(this FiniteOrder<T> order)
        where T : notnull
    {
        if (order.CheckLattice() is { } noLattice)
            return noLattice;
        foreach (T a in order.Elements.Where((_, index) => order.Diagram.Predecessors(index).Length == 1))
        {
            T b = order.Bottom;
            foreach (T c in order.Elements.Where(element => !order.LessOrEqual(a, element)))
            {
                T join = order.Join(b, c);
                if (order.LessOrEqual(a, join))
                    return new("a ⊓ (b ⊔ c) = (a ⊓ b) ⊔ (a ⊓ c)", [a, b, c]);
                b = join;
            }
        }

        return null;
    }

    /// <summary>Checks that a function from the order to itself keeps the order.</summary>
    public static Counterexample<T>? CheckMonotone<T>(this FiniteOrder<T> order, Func<T, T> function)
        where T : notnull => order.CheckMonotone(function, order);

    /// <summary>
    /// Checks that a function into another order keeps the order. Into that order's dual, it checks for an antitone one.
    /// </summary>
    public static Counterexample<T>? CheckMonotone<T, TResult>(
        this FiniteOrder<T> order,
        Func<T, TResult> function,
        FiniteOrder<TResult> results)
        where T : notnull
        where TResult : notnull
    {
        Dictionary<T, TResult> image = Tabulate(order, function, results);
        return order.CoveringEdges
            .Where(edge => !results.LessOrEqual(image[edge.Lower], image[edge.Upper]))
            .Select(edge => new Counterexample<T>("a ⊑ b implies f(a) ⊑ f(b)", [edge.Lower, edge.Upper]))
            .FirstOrDefault();
    }

    /// <summary>
    /// Checks that a function from a lattice to itself distributes over joins. If all transfer functions do, the fixpoint is the
    /// meet over all paths (Kildall 1973).
    /// </summary>
    public static Counterexample<T>? CheckDistributive<T>(this FiniteOrder<T> order, Func<T, T> function)
        where T : notnull => order.CheckDistributive(function, order);

    /// <summary>Checks that a function from a lattice into another distributes over joins.</summary>
    /// <exception cref="InvalidOperationException">One of the orders lacks a join.</exception>
    public static Counterexample<T>? CheckDistributive<T, TResult>(
        this FiniteOrder<T> order,
        Func<T, TResult> function,
        FiniteOrder<TResult> results)
        where T : notnull
        where TResult : notnull
    {
        Dictionary<T, TResult> image = Tabulate(order, function, results);
        return CheckPairs(
            order,
            "f(a ⊔ b) = f(a) ⊔ f(b)",
            (a, b) => image[order.Join(a, b)].Equals(results.Join(image[a], image[b])));
    }

    /// <summary>The values of a function, each of which must be an element of <paramref name="results"/>.</summary>
    internal static Dictionary<T, TResult> Tabulate<T, TResult>(
        FiniteOrder<T> order,
        Func<T, TResult> function,
        FiniteOrder<TResult> results)
        where T : notnull
        where TResult : notnull
    {
        ArgumentNullException.ThrowIfNull(order);
        ArgumentNullException.ThrowIfNull(results);
        return order.Elements.ToDictionary(element => element, element => results.Elements[results.IndexOf(function(element))]);
    }

    private static Counterexample<T>? CheckPairs<T>(FiniteOrder<T> order, string law, Func<T, T, bool> holds)
        where T : notnull
    {
        IReadOnlyList<T> elements = order.Elements;
        for (int i = 0; i < elements.Count; i++)
        {
            for (int j = i + 1; j < elements.Count; j++)
            {
                if (!holds(elements[i], elements[j]))
                    return new(law, [elements[i], elements[j]]);
            }
        }

        return null;
    }
}
