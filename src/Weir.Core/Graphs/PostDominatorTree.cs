namespace Weir.Core;

/// <summary>
/// The post-dominator tree: a node post-dominates another if it lies on every path from there to any of the
/// <see cref="ExitNodes"/>. It is the dominator tree of the reversed graph, rooted in a virtual node that follows all exits,
/// so every node is in it.
/// </summary>
public sealed class PostDominatorTree
{
    private readonly Graph _reversed = new();

    /// <summary>The nodes where paths end.</summary>
    public ExitNodes Exits { get; } = new();

    /// <summary>The dominator tree of the reversed graph. Its dominance frontiers are the control dependences.</summary>
    public DominatorTree Tree { get; } = new();

    /// <summary>The root of <see cref="Tree"/>, numbered just past the graph's own nodes.</summary>
    public int VirtualExit => Tree.Entry;

    /// <summary>Builds the tree. Returns this object.</summary>
    public PostDominatorTree Compute(Graph graph)
    {
        Exits.Compute(graph);
        _reversed.Reset();
        for (int node = 0; node < graph.NodeCount; node++)
        {
            foreach (int predecessor in graph.Predecessors(node))
                _reversed.AddEdge(node, predecessor);
        }

        foreach (int exit in Exits.Nodes)
            _reversed.AddEdge(graph.NodeCount, exit);
        _reversed.Seal(graph.NodeCount + 1);
        Tree.Compute(_reversed, graph.NodeCount);
        return this;
    }

    /// <summary>The nearest strict post-dominator of a node, or -1 if it has none but the virtual exit.</summary>
    public int ImmediatePostDominator(int node) =>
        Tree.ImmediateDominator(node) is int parent && parent != VirtualExit ? parent : -1;

    /// <summary>Whether every path from a node to an exit passes <paramref name="postDominator"/>. Constant time.</summary>
    public bool PostDominates(int postDominator, int node) => Tree.Dominates(postDominator, node);

    /// <summary>The nodes whose immediate post-dominator this is; for <see cref="VirtualExit"/>, those that have none.</summary>
    public ReadOnlySpan<int> Children(int node) => Tree.Children(node);
}
