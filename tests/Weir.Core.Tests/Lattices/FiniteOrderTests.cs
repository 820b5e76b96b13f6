namespace Weir.Core.Tests;

public class FiniteOrderTests
{
    private static readonly FiniteOrder<int> Divisors = FiniteOrder.Of([12, 6, 4, 3, 2, 1], (a, b) => b % a == 0);
    private static readonly FiniteOrder<PowerSet<int>> Numbers = FiniteOrder.Subsets(-2, -1, 0, 1, 2);
    private static readonly FiniteOrder<Sign> Signs = FiniteOrder.Closure(Sign.Negative, Sign.Zero, Sign.Positive);

    /// <summary>Families of subsets of four things; every second one is closed under union, and so a lattice.</summary>
    private static IEnumerable<FiniteOrder<int>> Seeded => Enumerable.Range(0, 400).Select(seed =>
    {
        var random = new Random(seed);
        int[] sets = random.GetItems<int>([.. Enumerable.Range(0, 16)], random.Next(1, 8));
        if (seed % 2 == 0)
            sets = [.. sets.Aggregate<int, int[]>([0], (unions, set) => [.. unions, .. unions.Select(union => union | set)])];
        return FiniteOrder.Of(sets, Subset);
    });

    [Fact]
    public void DiagramsBoundsAndHeightsMeetTheirDefinitions()
    {
        foreach (FiniteOrder<int> order in Seeded)
        {
            IReadOnlyList<int> all = order.Elements;
            int Rank(int a) => all.Where(b => b != a && Subset(b, a)).Select(b => Rank(b) + 1).DefaultIfEmpty().Max();
            Assert.Equal(all.Select(Rank), all.Select(order.Rank));
            Assert.Equal(all.Max(Rank), order.Dual.Height);
            Assert.Equal(
                from a in all from b in all where all.Count(c => Subset(a, c) && Subset(c, b)) == 2 select (a, b),
                order.CoveringEdges);
            foreach (var (a, b) in from a in all from b in all select (a, b))
            {
                Assert.Equal(Least(all.Where(c => Subset(a | b, c)), Subset), order.TryJoin(a, b, out int join) ? join : -1);
                Assert.Equal(
                    Least(all.Where(c => Subset(c, a & b)), (x, y) => Subset(y, x)),
                    order.Dual.TryJoin(a, b, out int meet) ? meet : -1);
            }
        }
    }

    [Fact]
    public void CheckersAgreeWithTryingEverything()
    {
        var verdicts = new HashSet<string?>();
        foreach (FiniteOrder<int> order in Seeded)
        {
            IReadOnlyList<int> all = order.Elements;
            bool Bounded(int a, int b) => order.TryJoin(a, b, out _) && order.Dual.TryJoin(a, b, out _);
            bool Distributes(int a, int b, int c) =>
                order.Meet(a, order.Join(b, c)) == order.Join(order.Meet(a, b), order.Meet(a, c));
            verdicts.Add(order.CheckDistributive()?.Law);
            if (order.CheckLattice() is { Elements: var pair })
                Assert.False(Bounded(pair[0], pair[1]));
            else if (order.CheckDistributive() is { Elements: var triple })
                Assert.False(Distributes(triple[0], triple[1], triple[2]));
            else
                Assert.True(all.All(a => all.All(b => Bounded(a, b) && all.All(c => Distributes(a, b, c)))));
        }

        Assert.Equal(4, verdicts.Count);
    }

    [Fact]
    public void FunctionsAndTheirFixpointsAgreeWithTryingEverything()
    {
        var random = new Random(1);
        int monotone = 0;
        foreach (FiniteOrder<int> order in Seeded.Where(order => order.CheckLattice() is null))
        {
            int[] all = [.. order.Elements];
            Dictionary<int, int> table = all.ToDictionary(a => a, _ => all[random.Next(all.Length)]);
            int Raw(int a) => table[a];
            int Raised(int a) => all.Where(b => Subset(b, a)).Select(Raw).Aggregate(order.Join);
            foreach (Func<int, int> f in new[] { Raw, Raised })
            {
                Assert.Equal(
                    all.All(a => all.All(b => f(order.Join(a, b)) == order.Join(f(a), f(b)))),
                    order.CheckDistributive(f) is null);
                if (order.CheckMonotone(f) is { Elements: [int lower, int upper] })
                {
                    Assert.True(Subset(lower, upper) && !Subset(f(lower), f(upper)));
                    Assert.Throws<ArgumentException>(() => order.LeastFixpoint(f));
                    continue;
                }

                monotone++;
                Assert.True(all.All(a => all.All(b => !Subset(a, b) || Subset(f(a), f(b)))));
                Assert.Equal(Least(all.Where(a => f(a) == a), Subset), order.LeastFixpoint(f).Fixpoint);
                Assert.Equal(Least(all.Where(a => f(a) == a), (a, b) => Subset(b, a)), order.GreatestFixpoint(f).Fixpoint);
            }
        }

        Assert.InRange(monotone, 200, 500);
    }

    [Fact]
    public void FixpointsComeWithTheirIterates()
    {
        Assert.Equal([1, 2, 4], Divisors.LeastFixpoint(n => Divisors.Meet(12, n % 4 == 0 ? n : 2 * n)).Iterates);
        Assert.Equal([12, 6, 3], Divisors.GreatestFixpoint(n => n % 2 == 0 ? n / 2 : n).Iterates);
    }

    [Theory]
    [InlineData("0a 0b 0c a1 b1 c1", "a ⊓ (b ⊔ c) = (a ⊓ b) ⊔ (a ⊓ c)")]
    [InlineData("0a ab b1 0c c1", "a ⊓ (b ⊔ c) = (a ⊓ b) ⊔ (a ⊓ c)")]
    [InlineData("0a 0b ac ad bc bd c1 d1", "a and b have a least upper bound")]
    [InlineData("a1 b1", "a and b have a greatest lower bound")]
    [InlineData("0a 0b a1 b1 01", null)]
    public void KnowsTheClassicDiagrams(string edges, string? brokenLaw) =>
        Assert.Equal(
            brokenLaw,
            FiniteOrder.FromEdges(edges.Split(' ').Select(edge => (edge[0], edge[1]))).CheckDistributive()?.Law);

    [Fact]
    public void RefusesWhatIsNoPartialOrderOrTooLarge()
    {
        Assert.Equal([1], FiniteOrder.CheckPartialOrder([1, 2], (a, b) => a < b)?.Elements);
        Assert.Equal([1, -1], FiniteOrder.CheckPartialOrder([1, -1], (a, b) => a * a <= b * b)?.Elements);
        Assert.Equal([1, 2, 3], FiniteOrder.CheckPartialOrder([1, 2, 3], (a, b) => b - a is 0 or 1)?.Elements);
        Assert.Throws<ArgumentException>(() => FiniteOrder.FromEdges([(1, 2), (2, 1)]));
        Assert.Throws<ArgumentException>(() => Divisors.CheckMonotone(n => 5 * n));
        Assert.Throws<InvalidOperationException>(() => FiniteOrder.FromEdges([(1, 2), (1, 3)]).Top);
        Assert.Throws<InvalidOperationException>(() => FiniteOrder.FromEdges([(2, 1), (3, 1)]).Bottom);
        Assert.Throws<SizeLimitException>(() => FiniteOrder.Closure(Enumerable.Range(0, 40).Select(BitSet (i) => [i])));
    }

    [Fact]
    public void TheBestTransformerOfMultiplicationIsTheRuleOfSigns()
    {
        var connection =
            GaloisConnection.Monotone(Numbers, Signs, SignOf, sign => new(Numbers.Top.Members.Where(n => sign.Contains(n))));
        Assert.Null(connection.Check());
        Func<Sign, Sign, Sign> times = connection.BestTransformer(
            (left, right) => new(from a in left.Members from b in right.Members select Math.Clamp(a * b, -2, 2)));
        Assert.Equal(Sign.Positive, times(Sign.Negative, Sign.Negative));
        Assert.Equal(Sign.Zero, times(Sign.Top, Sign.Zero));
        Assert.Equal(
            "≤0",
            connection.BestTransformer(set => new(set.Members.Select(n => Math.Min(n + 1, 2))))(Sign.Negative).ToString());
    }

    [Fact]
    public void APairThatForgetsAValueIsNoConnection()
    {
        var pair = GaloisConnection.Monotone(
            Numbers,
            Signs,
            SignOf,
            sign => new(Numbers.Top.Without(2).Members.Where(n => sign.Contains(n))));
        Assert.Equal([(new PowerSet<int>(2), Sign.Positive)], pair.Check()?.Elements);
        Assert.Throws<InvalidOperationException>(() => pair.BestTransformer(set => set));
    }

    [Fact]
    public void ComplementaryDivisorsAreAnAntitoneConnectionOnly()
    {
        Assert.Null(GaloisConnection.Antitone(Divisors, Divisors, n => 12 / n, n => 12 / n).Check());
        Assert.NotNull(GaloisConnection.Monotone(Divisors, Divisors, n => 12 / n, n => 12 / n).Check());
        Assert.Null(Divisors.CheckMonotone(n => 12 / n, Divisors.Dual));
    }

    private static Sign SignOf(PowerSet<int> set) =>
        set.Members.Aggregate(Sign.Bottom, (sign, n) => Lattice.Join(sign, Sign.Of(n)));

    private static bool Subset(int a, int b) => (a & ~b) == 0;

    private static int Least(IEnumerable<int> elements, Func<int, int, bool> below) =>
        elements.SingleOrDefault(a => elements.All(b => below(a, b)), -1);
}
