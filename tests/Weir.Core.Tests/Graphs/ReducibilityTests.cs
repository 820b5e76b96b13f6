namespace Weir.Core.Tests;

/// <summary>Intervals, T1/T2 reduction, and the tests of reducibility against each other.</summary>
public class ReducibilityTests
{
    [Fact]
    public void IntervalsAgreeWithGrowingThemNodeByNode()
    {
        var partition = new IntervalPartition();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            partition.Compute(graph, 0);
            HashSet<(int From, int To)> edges = ReachedEdges(graph);
            List<int> headers = [0];
            for (int i = 0; i < headers.Count; i++)
            {
                HashSet<int> interval = [headers[i]];
                int[] Next() => [.. edges.Where(edge => interval.Contains(edge.From)).Select(edge => edge.To).Except(interval)];
                bool Fits(int node) => node != 0 && edges.All(edge => edge.To != node || interval.Contains(edge.From));
                while (Next().Where(Fits).ToArray() is { Length: > 0 } added)
                    interval.UnionWith(added);
                headers.AddRange([.. Next().Except(headers)]);

                int number = partition.IntervalOf(headers[i]);
                Assert.Equal(headers[i], partition.Header(number));
                Assert.Equal(interval.Order(), partition.Members(number).ToArray().Order());
            }

            Assert.Equal(headers.Count, partition.Count);
            Assert.Equal(
                Rename(edges, partition.IntervalOf).Where(edge => edge.From != edge.To).Order(),
                partition.Derived.Edges().Order());
        }
    }

    [Fact]
    public void EachReductionStepAppliesAndNoneIsLeft()
    {
        var reduction = new T1T2Reduction();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            HashSet<(int From, int To)> edges = ReachedEdges(graph);
            HashSet<int> nodes = NaiveGraphs.Reachable(graph, 0);
            foreach (ReductionStep step in reduction.Compute(graph, 0).Steps)
            {
                Assert.True(edges.Remove((step.Into, step.Node)));
                if (step.IsT1)
                    continue;
                Assert.NotEqual(0, step.Node);
                Assert.DoesNotContain(edges, edge => edge.To == step.Node);
                edges = Rename(edges, node => node == step.Node ? step.Into : node);
                nodes.Remove(step.Node);
            }

            Assert.Equal(nodes.Order(), reduction.Remaining.Order());
            Assert.Equal(edges.Order(), reduction.Limit.Edges());
            Assert.DoesNotContain(edges, edge => edge.From == edge.To);
            Assert.DoesNotContain(nodes, node => node != 0 && edges.Count(edge => edge.To == node) == 1);
        }
    }

    [Fact]
    public void TheTestsOfReducibilityAgree()
    {
        int reducible = 0;
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            EdgeClasses classes = new EdgeClasses().Compute(new DominatorTree().Compute(graph, 0));
            T1T2Reduction reduction = new T1T2Reduction().Compute(graph, 0);
            Assert.Equal(classes.IsReducible, reduction.IsReducible);
            Assert.Equal(reduction.Remaining.Count, IntervalPartition.DerivedSequence(graph, 0).Last().Count);
            Assert.Equal(classes.IsReducible, !graph.Nodes().Any(new WeakTopologicalOrder().Compute(graph, 0).HasSideEntry));
            Assert.True(
                reduction.Compute(new Graph(graph.NodeCount, graph.Edges().Except(classes.OffendingEdges)), 0).IsReducible);
            reducible += classes.IsReducible ? 1 : 0;
        }

        Assert.InRange(reducible, 200, SampleGraphs.Seeded.Count - 200);
    }

    [Fact]
    public void TextbookGraphs()
    {
        IntervalPartition[] sequence = [.. IntervalPartition.DerivedSequence(SampleGraphs.Textbook, 1)];
        Assert.Equal(
            [[1, 2], [3], [4, 5, 6], [7, 8, 9, 10]],
            Enumerable.Range(0, 4).Select(i => sequence[0].Members(i).ToArray()));
        Assert.Equal([4, 3, 2, 1, 1], sequence.Select(partition => partition.Count));
        Assert.True(new T1T2Reduction().Compute(SampleGraphs.Textbook, 1).IsReducible);
        Assert.True(new EdgeClasses().Compute(new DominatorTree().Compute(SampleGraphs.Textbook, 1)).IsReducible);
        Assert.Equal([(1, 2)], new EdgeClasses().Compute(new DominatorTree().Compute(SampleGraphs.Triangle, 0)).OffendingEdges);
    }

    [Fact]
    public void DepthIsNoLimit()
    {
        Assert.Equal([1, 1], IntervalPartition.DerivedSequence(SampleGraphs.Chain, 0).Select(partition => partition.Count));
        Assert.Equal(SampleGraphs.Long - 1, new T1T2Reduction().Compute(SampleGraphs.Chain, 0).Steps.Count);
        Assert.True(new T1T2Reduction().Compute(SampleGraphs.Nest, 0).IsReducible);
    }

    private static HashSet<(int From, int To)> ReachedEdges(Graph graph)
    {
        HashSet<int> reached = NaiveGraphs.Reachable(graph, 0);
        return [.. graph.Edges().Where(edge => reached.Contains(edge.From))];
    }

    private static HashSet<(int From, int To)> Rename(HashSet<(int From, int To)> edges, Func<int, int> name) =>
        [.. edges.Select(edge => (name(edge.From), name(edge.To)))];
}
