using Weir.Core;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>The examples of docs/lattices.md, word for word.</summary>
public class LatticesPageTests
{
    [Fact]
    public void EachExampleOfThePageIsHere()
    {
        static string Lines(string path) =>
            string.Join('\n', File.ReadLines(Repository.PathOf(path)).Select(line => line.Trim()));
        string tests = Lines("tests/Weir.Tests/Tables/LatticesPageTests.cs");
        string[] examples = [.. Lines("docs/lattices.md").Split("```csharp").Skip(1).Select(rest => rest.Split("```")[0])];
        Assert.NotEmpty(examples);
        Assert.All(examples, example => Assert.Contains(example, tests, StringComparison.Ordinal));
    }

    [Fact]
    public void TheKit()
    {
        var small = Map<string, Interval>.Bottom.With("i", Interval.Of(0)).With("n", Interval.Of(5));
        var large = small.With("i", Interval.Of(1));
        Assert.Equal("[i ↦ [0, 1], n ↦ [5, 5]]", Lattice.Join(small, large).ToString());
        Assert.Equal("[i ↦ [0, 10], n ↦ [5, 5]]", Lattice.Widen(small, large, thresholds: [10]).ToString());
    }

    [Fact]
    public void TheLaws()
    {
        Assert.Empty(LatticeLaws.CheckWithMeet<Interval>([Interval.Of(0), new(0, 9), new(-3, 4)], thresholds: 10));
        Assert.Null(LatticeLaws.CheckTermination(Interval.Of(0), i => i.High == long.MaxValue ? i : new(i.Low, i.High + 1)));
    }

    [Fact]
    public void FiniteOrders()
    {
        FiniteOrder<int> divisors = FiniteOrder.Of([1, 2, 3, 4, 6, 12], (a, b) => b % a == 0);
        Assert.Equal(3, divisors.Height);
        Assert.Null(divisors.CheckDistributive());
        Assert.Equal([12, 6, 3], divisors.GreatestFixpoint(n => n % 2 == 0 ? n / 2 : n).Iterates);

        var constants = FiniteOrder.Closure<Flat<int>>(new(1), new(2), new(3));
        Assert.Equal(
            "\"a ⊓ (b ⊔ c) = (a ⊓ b) ⊔ (a ⊓ c)\" fails for a = 1, b = 2, c = 3",
            constants.CheckDistributive()?.ToString());
    }

    [Fact]
    public void GaloisConnections()
    {
        int[] values = [0, 1, 2, 3];
        var parity = GaloisConnection.Monotone(
            FiniteOrder.Subsets(values),
            FiniteOrder.Closure(Parity.Even, Parity.Odd),
            alpha: set => set.Members.Aggregate(Parity.Bottom, (all, n) => Lattice.Join(all, Parity.Of(n))),
            gamma: description => new(values.Where(n => description.Contains(n))));
        Assert.Null(parity.Check());

        var add = parity.BestTransformer((xs, ys) => new(from x in xs.Members from y in ys.Members select (x + y) % 4));
        Assert.Equal(Parity.Even, add(Parity.Odd, Parity.Odd));
    }

    [Fact]
    public void ConceptLattices()
    {
        FormalContext animals = ContextFile.Parse("name,swims,flies\nduck,x,x\nfish,x,\nstone,,", "animals.csv");
        Assert.Equal("({duck, fish}, {swims})", ConceptLattice.Of(animals).Concepts[1].ToString());
        Assert.Equal("{flies} → {swims}", CanonicalBasis.Of(animals).Single().ToString());
    }
}
