namespace Weir.Core;

/// <summary>Pairs two functions between finite orders, to be checked and used as a Galois connection.</summary>
public static class GaloisConnection
{
    /// <summary>The pair of abstract interpretation, which claims that α(x) ⊑ y if and only if x ⊑ γ(y).</summary>
    public static GaloisConnection<TConcrete, TAbstract> Monotone<TConcrete, TAbstract>(
        FiniteOrder<TConcrete> concrete,
        FiniteOrder<TAbstract> @abstract,
        Func<TConcrete, TAbstract> alpha,
        Func<TAbstract, TConcrete> gamma)
        where TConcrete : notnull
        where TAbstract : notnull => new(concrete, @abstract, alpha, gamma, "α(x) ⊑ y");

    /// <summary>
    /// The pair of concept analysis, which claims that y ⊑ α(x) if and only if x ⊑ γ(y): a monotone one into the dual order.
    /// </summary>
    public static GaloisConnection<TConcrete, TAbstract> Antitone<TConcrete, TAbstract>(
        FiniteOrder<TConcrete> concrete,
        FiniteOrder<TAbstract> @abstract,
        Func<TConcrete, TAbstract> alpha,
        Func<TAbstract, TConcrete> gamma)
        where TConcrete : notnull
        where TAbstract : notnull
    {
        ArgumentNullException.ThrowIfNull(@abstract);
        return new(concrete, @abstract.Dual, alpha, gamma, "y ⊑ α(x)");
    }
}

/// <summary>An abstraction α and a concretisation γ between finite orders (Cousot and Cousot 1979).</summary>
/// <typeparam name="TConcrete">The concrete elements, such as sets of values.</typeparam>
/// <typeparam name="TAbstract">Their descriptions.</typeparam>
public sealed class GaloisConnection<TConcrete, TAbstract>
    where TConcrete : notnull
    where TAbstract : notnull
{
    private readonly Dictionary<TConcrete, TAbstract> _alpha;
    private readonly Dictionary<TAbstract, TConcrete> _gamma;
    private readonly Counterexample<(TConcrete X, TAbstract Y)>? _counterexample;

    internal GaloisConnection(
        FiniteOrder<TConcrete> concrete,
        FiniteOrder<TAbstract> @abstract,
        Func<TConcrete, TAbstract> alpha,
        Func<TAbstract, TConcrete> gamma,
        string abstractSide)
    {
        _alpha = OrderLaws.Tabulate(concrete, alpha, @abstract);
        _gamma = OrderLaws.Tabulate(@abstract, gamma, concrete);
        _counterexample = (
            from x in concrete.Elements
            from y in @abstract.Elements
            where @abstract.LessOrEqual(_alpha[x], y) != concrete.LessOrEqual(x, _gamma[y])
            select new Counterexample<(TConcrete X, TAbstract Y)>(
                $"with a = (x, y), {abstractSide} if and only if x ⊑ γ(y)",
                [(x, y)]))
            .FirstOrDefault();
    }

    /// <summary>α: the best description of a concrete element.</summary>
    public TAbstract Abstract(TConcrete value) => _alpha.TryGetValue(value, out TAbstract? result)
        ? result
        : throw new ArgumentException($"{Lattice.Text(value)} is not an element of the concrete order.", nameof(value));

    /// <summary>γ: the greatest concrete element that a description fits.</summary>
    public TConcrete Concretize(TAbstract value) => _gamma.TryGetValue(value, out TConcrete? result)
        ? result
        : throw new ArgumentException($"{Lattice.Text(value)} is not an element of the abstract order.", nameof(value));

    /// <summary>Checks that the functions are a Galois connection. Returns null if they are.</summary>
    public Counterexample<(TConcrete X, TAbstract Y)>? Check() => _counterexample;

    /// <summary>The most precise sound counterpart of a monotone concrete function: α ∘ f ∘ γ.</summary>
    /// <exception cref="InvalidOperationException">The functions are no Galois connection.</exception>
    public Func<TAbstract, TAbstract> BestTransformer(Func<TConcrete, TConcrete> function)
    {
        RequireConnection();
        return value => Abstract(function(Concretize(value)));
    }

    /// <summary>The same for a function of two arguments.</summary>
    /// <exception cref="InvalidOperationException">The functions are no Galois connection.</exception>
    public Func<TAbstract, TAbstract, TAbstract> BestTransformer(Func<TConcrete, TConcrete, TConcrete> function)
    {
        RequireConnection();
        return (left, right) => Abstract(function(Concretize(left), Concretize(right)));
    }

    private void RequireConnection()
    {
        if (_counterexample is not null)
            throw new InvalidOperationException($"The functions are no Galois connection: {_counterexample}.");
    }
}
