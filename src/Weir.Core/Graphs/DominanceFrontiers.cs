namespace Weir.Core;

/// <summary>
/// Dominance frontiers (Cytron et al. 1991): for each node, the nodes that it does not strictly dominate although it dominates
/// one of their predecessors. On a <see cref="PostDominatorTree.Tree"/> they are the branches that a node is control dependent
/// on.
/// </summary>
/// <remarks>
/// Cooper, Harvey and Kennedy's climb (2001) from each predecessor of a node to the node's immediate dominator. It is linear in
/// the edges and the result, but deeply nested loops make the result quadratic; <see cref="IteratedDominanceFrontier"/> avoids
/// that.
/// </remarks>
public sealed class DominanceFrontiers
{
    private readonly Graph _frontiers = new();
    private int[] _lastAdded = [];

    /// <summary>Finds the frontier of every node of the tree. Returns this object.</summary>
    public DominanceFrontiers Compute(DominatorTree tree)
    {
        ArgumentNullException.ThrowIfNull(tree);
        Span<int> lastAdded = Buffers.Take(ref _lastAdded, tree.Graph.NodeCount, -1);
        _frontiers.Reset();
        for (int join = 0; join < lastAdded.Length; join++)
        {
            int stop = tree.ImmediateDominator(join);
            foreach (int predecessor in tree.Graph.Predecessors(join))
            {
                if (!tree.Reaches(predecessor))
                    continue;
                for (int node = predecessor; node != stop && lastAdded[node] != join; node = tree.ImmediateDominator(node))
                    _frontiers.AddEdge(node, lastAdded[node] = join);
            }
        }

        _frontiers.Seal(lastAdded.Length);
        return this;
    }

    /// <summary>The frontier of a node, ascending.</summary>
    public ReadOnlySpan<int> Of(int node) => _frontiers.Successors(node);

    /// <summary>The nodes that have this one in their frontier, ascending.</summary>
    public ReadOnlySpan<int> Containing(int node) => _frontiers.Predecessors(node);
}
