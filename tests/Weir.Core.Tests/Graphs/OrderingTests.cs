namespace Weir.Core.Tests;

/// <summary>Depth-first orders, strongly connected components and weak topological orders.</summary>
public class OrderingTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SearchAgreesWithRecursion(bool allNodes)
    {
        var search = new DepthFirstSearch();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            List<int> preorder = [], postorder = [];
            Dictionary<int, int> parents = [];
            void Visit(int node, int parent)
            {
                if (!parents.TryAdd(node, parent))
                    return;
                preorder.Add(node);
                foreach (int successor in Enumerable.Reverse(graph.Successors(node).ToArray()))
                    Visit(successor, node);
                postorder.Insert(0, node);
            }

            bool Descends(int node, int ancestor) => node >= 0 && (node == ancestor || Descends(parents[node], ancestor));

            foreach (int root in allNodes ? graph.Nodes() : [0])
                Visit(root, -1);
            _ = allNodes ? search.Compute(graph) : search.Compute(graph, 0);
            Assert.Equal(preorder, search.Preorder.ToArray());
            Assert.Equal(postorder, search.ReversePostorder.ToArray());
            Assert.Equal(graph.Nodes().Select(node => preorder.IndexOf(node)), graph.Nodes().Select(search.PreorderNumber));
            Assert.Equal(preorder.Select(node => parents[node]), preorder.Select(search.Parent));
            foreach (int node in graph.Nodes())
            {
                Assert.Equal(
                    graph.Nodes().Where(other => search.Reaches(node) && Descends(node, other)),
                    graph.Nodes().Where(other => search.IsAncestor(other, node)));
            }
        }
    }

    [Fact]
    public void ComponentsAreMutualReachabilityInTopologicalOrder()
    {
        var components = new StronglyConnectedComponents();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            components.Compute(graph);
            int[] order = new DepthFirstSearch().Compute(graph).ReversePostorder.ToArray();
            foreach (int node in graph.Nodes())
                Assert.Equal(
                    order.Where(NaiveGraphs.Component(graph, node).Contains),
                    components.Members(components.ComponentOf(node)).ToArray());
            Assert.DoesNotContain(graph.Edges(), edge => components.ComponentOf(edge.From) > components.ComponentOf(edge.To));
            Assert.Equal(order.OrderBy(components.ComponentOf), components.Nodes.ToArray());
            Assert.Equal(graph.Nodes().Select(components.ComponentOf).Distinct().Count(), components.Count);
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void WeakTopologicalOrderMeetsItsDefinition(bool allNodes)
    {
        var order = new WeakTopologicalOrder();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            _ = allNodes ? order.Compute(graph) : order.Compute(graph, 0);
            int[] nodes = order.Nodes.ToArray();
            Assert.Equal(allNodes ? graph.Nodes() : NaiveGraphs.Reachable(graph, 0).Order(), nodes.Order());
            Assert.Equal(graph.Nodes().Select(node => Array.IndexOf(nodes, node)), graph.Nodes().Select(order.Position));
            Assert.Equal(nodes.Any(order.IsHead), order.HasCycles);
            foreach (int node in nodes)
            {
                int[] around = [.. nodes.Where(head => order.IsHead(head) && Component(order, head).Contains(node))];
                Assert.Equal(around.LastOrDefault(head => head != node, -1), order.EnclosingHead(node));
                Assert.DoesNotContain(around, head => order.End(head) < order.End(node));
                Assert.DoesNotContain(
                    graph.Successors(node).ToArray(),
                    to => order.Position(to) <= order.Position(node) && !around.Contains(to));
            }
        }
    }

    [Fact]
    public void WeakTopologicalOrderHasBourdonclesComponents()
    {
        var order = new WeakTopologicalOrder();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            order.Compute(graph, 0);
            Dictionary<int, List<int>> expected = Bourdoncle(graph);
            Assert.Equal(expected.Keys.Order(), graph.Nodes().Where(order.IsHead));
            foreach (var (head, members) in expected)
                Assert.Equal(members.Order(), Component(order, head).Order());
        }
    }

    [Fact]
    public void AComponentHasASideEntryUnlessItsHeadDominatesIt()
    {
        var order = new WeakTopologicalOrder();
        foreach (Graph graph in SampleGraphs.Seeded)
        {
            HashSet<int>[] dominators = NaiveGraphs.Dominators(graph, 0);
            foreach (int node in order.Compute(graph, 0).Nodes)
                Assert.Equal(Component(order, node).Any(member => !dominators[member].Contains(node)), order.HasSideEntry(node));
        }
    }

    [Fact]
    public void TextbookOrders()
    {
        WeakTopologicalOrder order = new WeakTopologicalOrder().Compute(SampleGraphs.Textbook, 1);
        Assert.Equal([1, 2, 3, 4, 5, 6, 7, 8, 10, 9], order.Nodes.ToArray());
        Assert.Equal([1, 3, 4, 7], SampleGraphs.Textbook.Nodes().Where(order.IsHead));
        Assert.Equal(2, new StronglyConnectedComponents().Compute(SampleGraphs.Textbook).Count);
        Assert.Equal([0, 1, 2, 3, 4, 5], order.Compute(SampleGraphs.Lettered, 0).Nodes.ToArray());
    }

    [Fact]
    public void DepthIsNoLimit()
    {
        var components = new StronglyConnectedComponents();
        Assert.Equal(SampleGraphs.Long, components.Compute(SampleGraphs.Chain).Count);
        Assert.Equal(1, components.Compute(SampleGraphs.Nest).Count);
        var order = new WeakTopologicalOrder();
        Assert.False(order.Compute(SampleGraphs.Chain, 0).HasCycles);
        Assert.Equal(SampleGraphs.Long - 1000, order.Compute(SampleGraphs.Nest, 0).End(1000));
    }

    private static int[] Component(WeakTopologicalOrder order, int head) =>
        order.Nodes[order.Position(head)..order.End(head)].ToArray();

    /// <summary>
    /// The members of each component by its head: Tarjan's search, run again inside each component without its head.
    /// </summary>
    private static Dictionary<int, List<int>> Bourdoncle(Graph graph)
    {
        Dictionary<int, List<int>> components = [];
        Stack<int> stack = [];
        int[] numbers = new int[graph.NodeCount];
        int count = 0;
        Visit(0);
        return components;

        int Visit(int node)
        {
            stack.Push(node);
            int number = numbers[node] = ++count, lowest = int.MaxValue;
            int[] successors = [.. Enumerable.Reverse(graph.Successors(node).ToArray())];
            foreach (int successor in successors)
                lowest = Math.Min(lowest, numbers[successor] == 0 ? Visit(successor) : numbers[successor]);
            if (lowest < number)
                return lowest;

            List<int> members = [];
            do
            {
                members.Add(stack.Pop());
                numbers[members[^1]] = 0;
            }
            while (members[^1] != node);
            numbers[node] = int.MaxValue;
            if (lowest == number)
                components[node] = members;
            foreach (int successor in successors.Where(successor => numbers[successor] == 0))
                Visit(successor);
            return int.MaxValue;
        }
    }
}
