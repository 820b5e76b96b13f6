namespace Weir.Core;

/// <summary>
/// The iterated dominance frontier of a set of nodes: where a variable that they assign needs a phi.
/// </summary>
/// <remarks>
/// Sreedhar and Gao (1995), which builds no frontiers. The frontier of a node is the targets, no deeper than itself, of the edges
/// out of its subtree. Taking the deepest node first, no subtree needs a second look, so a set costs O(m + n log n).
/// </remarks>
public sealed class IteratedDominanceFrontier
{
    private readonly PriorityQueue<int, int> _deepestFirst = new();
    private Marks[] _marks = [];
    private int[] _nodes = [];
    private int _count;

    [Flags]
    private enum Marks : byte
    {
        None = 0,
        Searched = 1,
        InFrontier = 2,
    }

    /// <summary>The nodes of the iterated frontier, ascending.</summary>
    public ReadOnlySpan<int> Nodes => _nodes.AsSpan(0, _count);

    /// <summary>
    /// Finds the iterated frontier of those <paramref name="nodes"/> that are in the tree. Returns this object.
    /// </summary>
    public IteratedDominanceFrontier Compute(DominatorTree tree, ReadOnlySpan<int> nodes)
    {
        ArgumentNullException.ThrowIfNull(tree);
        foreach (int node in nodes)
            _deepestFirst.Enqueue(node, -tree.Depth(node));
        Buffers.Take(ref _marks, tree.Graph.NodeCount, Marks.None);
        Buffers.Reserve(ref _nodes, tree.Graph.NodeCount);
        _count = 0;
        while (_deepestFirst.TryDequeue(out int root, out _))
            Search(tree, root);
        _nodes.AsSpan(0, _count).Sort();
        return this;
    }

    /// <summary>Whether a node is in the iterated frontier.</summary>
    public bool Contains(int node) => (_marks[node] & Marks.InFrontier) != 0;

    private void Search(DominatorTree tree, int root)
    {
        ReadOnlySpan<int> subtree = tree.Subtree(root);
        for (int i = 0; i < subtree.Length;)
        {
            int node = subtree[i];
            if ((_marks[node] & Marks.Searched) != 0)
            {
                i += tree.Subtree(node).Length;
                continue;
            }

            _marks[node] |= Marks.Searched;
            i++;
            foreach (int target in tree.Graph.Successors(node))
            {
                if (tree.Depth(target) > tree.Depth(root) || Contains(target))
                    continue;
                _marks[target] |= Marks.InFrontier;
                _nodes[_count++] = target;
                _deepestFirst.Enqueue(target, -tree.Depth(target));
            }
        }
    }
}
