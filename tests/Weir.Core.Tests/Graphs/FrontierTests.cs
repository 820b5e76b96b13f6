namespace Weir.Core.Tests;

public class FrontierTests
{
    [Fact]
    public void FrontiersMeetTheirDefinition()
    {
        var (tree, frontiers) = (new DominatorTree(), new DominanceFrontiers());
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            frontiers.Compute(tree.Compute(graph, 0));
            int[][] expected = NaiveFrontiers(graph);
            Assert.Equal(expected, graph.Nodes().Select(node => frontiers.Of(node).ToArray()));
            foreach (int node in graph.Nodes())
                Assert.Equal(graph.Nodes().Where(other => expected[other].Contains(node)), frontiers.Containing(node).ToArray());
        }
    }

    [Fact]
    public void IteratedFrontiersAreTheLimitOfFrontiers()
    {
        var (tree, iterated, random) = (new DominatorTree(), new IteratedDominanceFrontier(), new Random(1));
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            int[][] frontiers = NaiveFrontiers(graph);
            int[] start = random.GetItems<int>([.. graph.Nodes()], random.Next(4)), expected = [];
            foreach (int _ in graph.Nodes())
                expected = [.. start.Concat(expected).SelectMany(node => frontiers[node]).Distinct().Order()];
            Assert.Equal(expected, iterated.Compute(tree.Compute(graph, 0), start).Nodes.ToArray());
            Assert.Equal(expected, graph.Nodes().Where(iterated.Contains));
        }
    }

    [Fact]
    public void FrontiersOfPostDominatorsAreControlDependences()
    {
        DominanceFrontiers frontiers =
            new DominanceFrontiers().Compute(new PostDominatorTree().Compute(SampleGraphs.Lettered).Tree);
        Assert.Equal([[], [0], [1], [1], [0], []], SampleGraphs.Lettered.Nodes().Select(node => frontiers.Of(node).ToArray()));
    }

    [Fact]
    public void DepthIsNoLimit()
    {
        var tree = new DominatorTree();
        Assert.True(new DominanceFrontiers().Compute(tree.Compute(SampleGraphs.Chain, 0)).Of(0).IsEmpty);
        IteratedDominanceFrontier iterated =
            new IteratedDominanceFrontier().Compute(tree.Compute(SampleGraphs.Nest, 0), [SampleGraphs.Long / 2]);
        Assert.Equal(SampleGraphs.Long / 2, iterated.Nodes.Length);
    }

    private static int[][] NaiveFrontiers(Graph graph)
    {
        HashSet<int>[] dominators = NaiveGraphs.Dominators(graph, 0);
        return [.. graph.Nodes().Select(node => graph.Edges()
            .Where(edge => dominators[edge.From].Contains(node) && (edge.To == node || !dominators[edge.To].Contains(node)))
            .Select(edge => edge.To).Distinct().Order().ToArray())];
    }
}
