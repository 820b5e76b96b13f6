namespace Weir.Core;

/// <summary>Union-find with path halving, in which the caller says which node goes on naming a set. O(log n) amortised.</summary>
internal sealed class DisjointSets
{
    private int[] _parents = [];

    /// <summary>Puts each node in a set of its own.</summary>
    public void Reset(int nodeCount)
    {
        Span<int> parents = Buffers.Take(ref _parents, nodeCount);
        for (int node = 0; node < parents.Length; node++)
            parents[node] = node;
    }

    /// <summary>The node that names a node's set.</summary>
    public int Find(int node)
    {
        Span<int> parents = _parents;
        while (parents[node] != node)
            node = parents[node] = parents[parents[node]];
        return node;
    }

    /// <summary>Adds the set that <paramref name="name"/> names to that of <paramref name="into"/>.</summary>
    public void Merge(int name, int into) => _parents[name] = into;
}
