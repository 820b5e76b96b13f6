namespace Weir.Core.Tests;

/// <summary>Edge classes, natural loops and critical edges.</summary>
public class LoopTests
{
    [Fact]
    public void EdgeClassesAgreeWithARecursiveSearch()
    {
        var (tree, classes) = (new DominatorTree(), new EdgeClasses());
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            HashSet<int>[] dominators = NaiveGraphs.Dominators(graph, 0);
            var expected = new EdgeClass[graph.EdgeCount];
            List<int> started = [], finished = [];
            void Visit(int from)
            {
                started.Add(from);
                for (int edge = graph.FirstEdge(from + 1) - 1; edge >= graph.FirstEdge(from); edge--)
                {
                    int to = graph.Target(edge);
                    expected[edge] = !started.Contains(to) ? EdgeClass.Tree
                        : !finished.Contains(to) ? (dominators[from].Contains(to) ? EdgeClass.Back : EdgeClass.Retreating)
                        : started.IndexOf(to) > started.IndexOf(from) ? EdgeClass.Forward : EdgeClass.Cross;
                    if (expected[edge] == EdgeClass.Tree)
                        Visit(to);
                }

                finished.Add(from);
            }

            Visit(0);
            classes.Compute(tree.Compute(graph, 0));
            Assert.Equal(expected, Enumerable.Range(0, graph.EdgeCount).Select(classes.Of));
            Assert.Equal(graph.Edges().Where((_, edge) => expected[edge] == EdgeClass.Retreating), classes.OffendingEdges);
        }
    }

    [Fact]
    public void LoopsMeetTheirDefinition()
    {
        var (tree, loops) = (new DominatorTree(), new LoopForest());
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            loops.Compute(tree.Compute(graph, 0));
            HashSet<int>[] dominators = NaiveGraphs.Dominators(graph, 0);
            (int From, int To)[] backEdges = [.. graph.Edges().Where(edge => dominators[edge.From].Contains(edge.To)).Distinct()];
            SortedSet<int>[] bodies = [.. graph.Nodes().Select(_ => new SortedSet<int>())];
            foreach (var (latch, header) in backEdges)
            {
                int[] loop = [.. NaiveGraphs.Reachable(graph, 0).Order()
                    .Where(
                        node => node == header || NaiveGraphs.Reachable(graph, node, other => other != header).Contains(latch))];
                Assert.Equal(loop, loops.NaturalLoop(latch, header));
                bodies[header].UnionWith(loop);
            }

            Assert.Equal(backEdges.Select(edge => edge.To).Distinct().Order(), loops.Headers.ToArray().Order());
            foreach (int node in graph.Nodes())
            {
                Assert.Equal(backEdges.Where(edge => edge.To == node).Select(edge => edge.From), loops.Latches(node).ToArray());
                Assert.Equal(bodies[node], loops.Body(node).ToArray().Order());
                int[] around = [.. graph.Nodes().Where(header => bodies[header].Contains(node))
                    .OrderByDescending(header => bodies[header].Count)];
                Assert.Equal(around, loops.Headers.ToArray().Where(header => loops.Contains(header, node)));
                Assert.Equal(around.Length, loops.Depth(node));
                Assert.Equal(around.LastOrDefault(-1), loops.InnermostHeader(node));
                Assert.Equal(around.LastOrDefault(header => header != node, -1), loops.EnclosingHeader(node));
            }
        }
    }

    [Fact]
    public void TextbookLoops()
    {
        LoopForest loops = new LoopForest().Compute(new DominatorTree().Compute(SampleGraphs.Textbook, 1));
        Assert.Equal([3, 4, 5, 6, 7, 8, 10], loops.NaturalLoop(4, 3));
        Assert.Equal([1, 3, 4, 7], loops.Headers.ToArray());
        Assert.Equal([7, 8, 10], loops.Body(7).ToArray());
        Assert.Throws<ArgumentException>(() => loops.NaturalLoop(3, 4));
        Assert.True(loops.Compute(new DominatorTree().Compute(SampleGraphs.Triangle, 0)).Headers.IsEmpty);
    }

    [Fact]
    public void SplittingLeavesNoCriticalEdgeAndTheSamePaths()
    {
        Assert.Equal([(0, 5)], CriticalEdges.Find(SampleGraphs.Lettered));
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            List<(int From, int To)> edges = graph.Edges();
            IReadOnlyList<(int From, int To)> critical = CriticalEdges.Find(graph);
            Assert.Equal(
                edges.Where(edge => edges.Count(e => e.From == edge.From) > 1 && edges.Count(e => e.To == edge.To) > 1),
                critical);
            Graph split = CriticalEdges.Split(graph);
            Assert.Empty(CriticalEdges.Find(split));
            Assert.Equal(
                critical,
                split.Nodes().Skip(graph.NodeCount).Select(node => (split.Predecessors(node)[0], split.Successors(node)[0])));
            Assert.Equal(
                edges,
                split.Edges().Take(edges.Count)
                    .Select(edge => edge.To < graph.NodeCount ? edge : critical[edge.To - graph.NodeCount]));
        }
    }

    [Fact]
    public void DepthIsNoLimit()
    {
        DominatorTree tree = new DominatorTree().Compute(SampleGraphs.Nest, 0);
        Assert.Equal(SampleGraphs.Long / 2, new LoopForest().Compute(tree).Depth(SampleGraphs.Long / 2));
        Assert.True(new EdgeClasses().Compute(tree).IsReducible);
        Assert.Equal(SampleGraphs.Long, CriticalEdges.Split(SampleGraphs.Chain).NodeCount);
    }
}
