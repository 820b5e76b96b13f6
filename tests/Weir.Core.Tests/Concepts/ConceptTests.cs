using System.Globalization;

namespace Weir.Core.Tests;

public class ConceptTests
{
    /// <summary>
    /// Up to 7 attributes, so that brute force can try each set of them. Some tables are empty, and some need arrays of bits.
    /// </summary>
    private static IEnumerable<FormalContext> Seeded => Enumerable.Range(0, 300).Select(seed =>
    {
        var random = new Random(seed);
        double density = random.NextDouble();
        return Table(random.Next(seed % 10 == 0 ? 150 : 12), random.Next(8), (_, _) => random.NextDouble() < density);
    });

    [Fact]
    public void ConceptsEdgesAndLabelsAgreeWithBruteForce()
    {
        foreach (FormalContext context in Seeded)
        {
            ConceptLattice lattice = ConceptLattice.Of(context);
            int[] intents = [.. lattice.Concepts.Select(concept => Mask(concept.Attributes()))];
            Assert.Equal(AllSets(context).Where(set => Close(context, set) == set), intents.Order());
            Assert.Equal(intents.OrderBy(int.PopCount), intents);
            foreach (var (place, concept) in lattice.Concepts.Index())
            {
                Assert.Equal(Extent(context, intents[place]).Select(Name), concept.Objects());
                int[] below = [.. intents.Where(other => ProperSubset(intents[place], other))];
                int[] successors = lattice.Diagram.Successors(place).ToArray();
                int[] predecessors = lattice.Diagram.Predecessors(place).ToArray();
                Assert.Equal(
                    below.Where(a => !below.Any(b => ProperSubset(b, a))).Order(),
                    successors.Select(i => intents[i]).Order());
                Assert.Equal(
                    concept.Objects().Except(successors.SelectMany(i => lattice.Concepts[i].Objects())),
                    concept.OwnObjects);
                Assert.Equal(
                    concept.Attributes().Except(predecessors.SelectMany(i => lattice.Concepts[i].Attributes())),
                    concept.OwnAttributes);
            }
        }
    }

    [Fact]
    public void ThePremisesOfTheBasisAreThePseudoIntents()
    {
        foreach (FormalContext context in Seeded)
        {
            List<(int Premise, int Conclusion, int Support)> expected = [];
            foreach (int set in AllSets(context))
            {
                if (Close(context, set) != set
                    && expected.All(rule => !ProperSubset(rule.Premise, set) || (rule.Conclusion & ~set) == 0))
                    expected.Add((set, Close(context, set) & ~set, Extent(context, set).Count()));
            }

            Assert.Equal(
                expected,
                CanonicalBasis.Of(context).Select(rule => (Mask(rule.Premise), Mask(rule.Conclusion), rule.Support)).Order());
        }
    }

    [Fact]
    public void AWideTableMirrorsItsTransposeAndItsBasisIsComplete()
    {
        var random = new Random(1);
        FormalContext wide = Table(8, 100, (_, _) => random.Next(3) == 0);
        ConceptLattice lattice = ConceptLattice.Of(wide);
        ConceptLattice mirror = ConceptLattice.Of(Table(100, 8, (row, column) => wide.Has(column, row)));
        Assert.Equal(
            mirror.Concepts.Select(c => Mask(c.Attributes())).Order(),
            lattice.Concepts.Select(c => Mask(c.Objects())).Order());
        Assert.Equal(mirror.Diagram.EdgeCount, lattice.Diagram.EdgeCount);

        IReadOnlyList<Implication> basis = CanonicalBasis.Of(wide);
        for (int i = 0; i < 100; i++)
        {
            HashSet<string> set = [.. random.GetItems<string>([.. wide.Attributes], 2)];
            string[] expected = lattice.Concepts.First(concept => set.IsSubsetOf(concept.Attributes())).Attributes();
            bool Adds(Implication rule) => set.IsSupersetOf(rule.Premise) && !set.IsSupersetOf(rule.Conclusion);
            while (basis.FirstOrDefault(Adds) is { } applies)
                set.UnionWith(applies.Conclusion);
            Assert.Equal(expected.Order(), set.Order());
        }
    }

    [Fact]
    public void ObjectsThatEachLackOneAttributeGiveEverySubset()
    {
        FormalContext context = Table(14, 14, (row, column) => row != column);
        ConceptLattice lattice = ConceptLattice.Of(context, limit: 1 << 14);
        Assert.Equal((1 << 14, 14 << 13), (lattice.Concepts.Count, lattice.Diagram.EdgeCount));
        Assert.Empty(CanonicalBasis.Of(context, limit: 1 << 14));
    }

    [Fact]
    public void RefusesPastTheLimit()
    {
        FormalContext context = Table(60, 60, (row, column) => row != column);
        const string Message = "The table has more than the limit of 1,000 concepts; leave out some attributes or objects.";
        Assert.Equal(Message, Assert.Throws<SizeLimitException>(() => ConceptLattice.Of(context, 1000)).Message);
        Assert.Equal(Message, Assert.Throws<SizeLimitException>(() => CanonicalBasis.Of(context, 1000)).Message);
        FormalContext exclusive = Table(60, 60, (row, column) => row == column);
        Assert.Contains(
            "1,000 implications",
            Assert.Throws<SizeLimitException>(() => CanonicalBasis.Of(exclusive, 1000)).Message);
    }

    [Fact]
    public void StepsAndMemoryAreLimitedToo()
    {
        var budget = new ConceptBudget(1, "concepts");
        budget.Spend(int.MaxValue);
        budget.Spend(int.MaxValue);
        Assert.Contains("5,000,000,000 steps", Assert.Throws<SizeLimitException>(() => budget.Spend(int.MaxValue)).Message);
        Assert.Contains("1,024 MiB", Assert.Throws<SizeLimitException>(() => budget.Keep(int.MaxValue)).Message);
    }

    private static FormalContext Table(int objects, int attributes, Func<int, int, bool> has) =>
        new(Enumerable.Range(0, objects).Select(Name), Enumerable.Range(0, attributes).Select(Name), has);

    private static string Name(int place) => place.ToString(CultureInfo.InvariantCulture);

    private static int Mask(IEnumerable<string> names) => names.Sum(name => 1 << int.Parse(name, CultureInfo.InvariantCulture));

    private static bool ProperSubset(int a, int b) => a != b && (a & ~b) == 0;

    private static IEnumerable<int> AllSets(FormalContext context) => Enumerable.Range(0, 1 << context.Attributes.Count);

    private static int Row(FormalContext context, int row) =>
        Enumerable.Range(0, context.Attributes.Count).Sum(column => context.Has(row, column) ? 1 << column : 0);

    private static IEnumerable<int> Extent(FormalContext context, int set) =>
        Enumerable.Range(0, context.Objects.Count).Where(row => (set & ~Row(context, row)) == 0);

    private static int Close(FormalContext context, int set) =>
        Extent(context, set).Aggregate((1 << context.Attributes.Count) - 1, (shared, row) => shared & Row(context, row));
}
