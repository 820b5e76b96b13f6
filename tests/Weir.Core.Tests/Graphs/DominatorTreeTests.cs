namespace Weir.Core.Tests;

public class DominatorTreeTests
{
    [Fact]
    public void AgreesWithRemovingEachNode()
    {
        var tree = new DominatorTree();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            tree.Compute(graph, 0);
            HashSet<int>[] dominators = NaiveGraphs.Dominators(graph, 0);
            foreach (int node in graph.Nodes())
            {
                Assert.Equal(dominators[node].Order(), graph.Nodes().Where(other => tree.Dominates(other, node)));
                Assert.Equal(dominators[node].Count - 1, tree.Depth(node));
                int nearest =
                    dominators[node].SingleOrDefault(other => dominators[other].Count == dominators[node].Count - 1, -1);
                Assert.Equal(nearest, tree.ImmediateDominator(node));
                Assert.Equal(
                    tree.Search.ReversePostorder.ToArray().Where(child => tree.ImmediateDominator(child) == node),
                    tree.Children(node).ToArray());
                Assert.Equal(
                    graph.Nodes().Where(other => dominators[other].Contains(node)),
                    tree.Subtree(node).ToArray().Order());
            }
        }
    }

    [Fact]
    public void SemidominatorsMeetTheirDefinition()
    {
        var tree = new DominatorTree();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            DepthFirstSearch search = tree.Compute(graph, 0).Search;
            foreach (int node in graph.Nodes())
            {
                bool Qualifies(int start) => NaiveGraphs
                    .Reachable(
                        graph,
                        start,
                        inner => inner == start || search.PreorderNumber(inner) >= search.PreorderNumber(node))
                    .Contains(node);
                int expected = node == 0 ? -1 : search.Preorder.ToArray().FirstOrDefault(Qualifies, -1);
                Assert.Equal(expected, tree.Semidominator(node));
            }
        }
    }

    [Fact]
    public void TextbookDominators()
    {
        DominatorTree tree = new DominatorTree().Compute(SampleGraphs.Textbook, 1);
        Assert.Equal([1, 3, 4, 7, 8], SampleGraphs.Textbook.Nodes().Where(node => tree.Dominates(node, 8)));
        Assert.Equal(4, tree.ImmediateDominator(7));
    }

    [Fact]
    public void TextbookPostDominators()
    {
        Graph graph = SampleGraphs.Lettered;
        PostDominatorTree tree = new PostDominatorTree().Compute(graph);
        string Of(int node) =>
            string.Concat(graph.Nodes().Where(other => tree.PostDominates(other, node)).Select(i => (char)('A' + i)));
        Assert.Equal(["AF", "BEF", "CEF", "DEF", "EF", "F"], graph.Nodes().Select(Of));
        Assert.Equal([5, 4, 4, 4, 5, -1], graph.Nodes().Select(tree.ImmediatePostDominator));
    }

    [Fact]
    public void EachComponentThatNoEdgeLeavesHasOneExit()
    {
        var exits = new ExitNodes();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            exits.Compute(graph);
            Assert.Equal(graph.Nodes().Where(exits.Contains), exits.Nodes.ToArray().Order());
            foreach (int node in graph.Nodes())
            {
                HashSet<int> component = NaiveGraphs.Component(graph, node);
                Assert.Equal(component.SetEquals(NaiveGraphs.Reachable(graph, node)) ? 1 : 0, component.Count(exits.Contains));
            }
        }
    }

    [Fact]
    public void AnEndlessLoopIsLeftAtItsHead()
    {
        var graph = new Graph(5, [(0, 4), (4, 3), (3, 1), (3, 2), (1, 4), (2, 4)]);
        PostDominatorTree tree = new PostDominatorTree().Compute(graph);
        Assert.Equal([4], tree.Exits.Nodes.ToArray());
        Assert.Equal([4, 4, 4, 4, -1], graph.Nodes().Select(tree.ImmediatePostDominator));
    }

    [Fact]
    public void PostDominatorsAgreeWithRemovingEachNode()
    {
        var tree = new PostDominatorTree();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            tree.Compute(graph);
            foreach (int node in graph.Nodes())
            {
                Assert.Equal(
                    graph.Nodes().Where(
                        removed => !NaiveGraphs.Reachable(graph, node, other => other != removed).Any(tree.Exits.Contains)),
                    graph.Nodes().Where(other => tree.PostDominates(other, node)));
            }
        }
    }

    [Fact]
    public void DepthIsNoLimit()
    {
        const int Last = SampleGraphs.Long - 1;
        Assert.Equal(Last, new DominatorTree().Compute(SampleGraphs.Chain, 0).Depth(Last));
        Assert.Equal(Last, new DominatorTree().Compute(SampleGraphs.Nest, 0).Depth(Last));
        Assert.True(new PostDominatorTree().Compute(SampleGraphs.Chain).PostDominates(Last, 0));
        Assert.True(new PostDominatorTree().Compute(SampleGraphs.Nest).PostDominates(Last, 1));
    }
}
