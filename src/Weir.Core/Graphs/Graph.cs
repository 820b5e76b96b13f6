namespace Weir.Core;

/// <summary>
/// A directed multigraph on the nodes <c>0 .. NodeCount - 1</c>, in compressed rows. Edges are numbered by source, and
/// for one source in the order of their addition. <see cref="Reset"/> refills the same arrays with another graph.
/// </summary>
public sealed class Graph
{
    private (int From, int To)[] _added = [];
    private int[] _firstOut = [0];
    private int[] _firstIn = [0];
    private int[] _targets = [];
    private int[] _sources = [];
    private int[] _incoming = [];

    /// <summary>A graph with no nodes.</summary>
    public Graph()
    {
    }

    /// <summary>A finished graph with the given edges.</summary>
    public Graph(int nodeCount, IEnumerable<(int From, int To)> edges)
    {
        ArgumentNullException.ThrowIfNull(edges);
        Reset();
        foreach (var (from, to) in edges)
            AddEdge(from, to);
        Seal(nodeCount);
    }

    /// <summary>The number of nodes.</summary>
    public int NodeCount { get; private set; }

    /// <summary>The number of edges.</summary>
    public int EdgeCount { get; private set; }

    /// <summary>Starts another graph. Add its edges, then call <see cref="Seal"/>.</summary>
    public void Reset() => NodeCount = EdgeCount = 0;

    /// <summary>Adds an edge. Queries see it after the next <see cref="Seal"/>.</summary>
    public void AddEdge(int from, int to)
    {
        Buffers.Reserve(ref _added, EdgeCount + 1);
        _added[EdgeCount++] = (from, to);
    }

    /// <summary>Indexes the edges added so far, in linear time.</summary>
    public void Seal(int nodeCount)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(nodeCount);
        NodeCount = nodeCount;
        ReadOnlySpan<(int From, int To)> added = _added.AsSpan(0, EdgeCount);
        Span<int> firstOut = Buffers.Take(ref _firstOut, nodeCount + 1, 0);
        Span<int> firstIn = Buffers.Take(ref _firstIn, nodeCount + 1, 0);
        foreach (var (from, to) in added)
        {
            if ((uint)from >= (uint)nodeCount || (uint)to >= (uint)nodeCount)
                throw new ArgumentOutOfRangeException(
                    nameof(nodeCount), $"The edge {from} -> {to} leaves the {nodeCount} nodes.");
            firstOut[from]++;
            firstIn[to]++;
        }

        for (int node = 1; node <= nodeCount; node++)
        {
            firstOut[node] += firstOut[node - 1];
            firstIn[node] += firstIn[node - 1];
        }

        // Each row is filled from its end, which leaves its counter at its start.
        Span<int> targets = Buffers.Take(ref _targets, added.Length);
        for (int i = added.Length - 1; i >= 0; i--)
            targets[--firstOut[added[i].From]] = added[i].To;

        Span<int> sources = Buffers.Take(ref _sources, added.Length);
        Span<int> incoming = Buffers.Take(ref _incoming, added.Length);
        for (int edge = added.Length - 1, source = nodeCount - 1; edge >= 0; edge--)
        {
            while (firstOut[source] > edge)
                source--;
            int place = --firstIn[targets[edge]];
            sources[place] = source;
            incoming[place] = edge;
        }
    }

    /// <summary>The targets of a node's edges.</summary>
    public ReadOnlySpan<int> Successors(int node) => _targets.AsSpan(_firstOut[node], _firstOut[node + 1] - _firstOut[node]);

    /// <summary>The sources of the edges into a node, in the order of <see cref="IncomingEdges"/>.</summary>
    public ReadOnlySpan<int> Predecessors(int node) => _sources.AsSpan(_firstIn[node], _firstIn[node + 1] - _firstIn[node]);

    /// <summary>The numbers of the edges into a node, ascending.</summary>
    public ReadOnlySpan<int> IncomingEdges(int node) => _incoming.AsSpan(_firstIn[node], _firstIn[node + 1] - _firstIn[node]);

    /// <summary>The number of a node's first edge: the edge to its successor <c>i</c> is this plus <c>i</c>.</summary>
    public int FirstEdge(int node) => _firstOut[node];

    /// <summary>The node that an edge starts from, in time logarithmic in the edges into its target.</summary>
    internal int Source(int edge) => Predecessors(Target(edge))[IncomingEdges(Target(edge)).BinarySearch(edge)];

    /// <summary>The node that an edge leads to.</summary>
    public int Target(int edge) => _targets[edge];
}
