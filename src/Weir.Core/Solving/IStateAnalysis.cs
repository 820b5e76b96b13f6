namespace Weir.Core;

/// <summary>The way that facts flow.</summary>
public enum Direction
{
    /// <summary>Along the edges, from the entry.</summary>
    Forward,

    /// <summary>Against the edges, from the nodes without successors.</summary>
    Backward,
}

/// <summary>An analysis with one lattice value at each node of any graph. <see cref="States{T}"/> solves it.</summary>
/// <typeparam name="T">The lattice of states.</typeparam>
public interface IStateAnalysis<T>
    where T : struct, ILattice<T>
{
    /// <summary>The way that facts flow.</summary>
    Direction Direction { get; }

    /// <summary>The bounds that widening tries before it gives one up.</summary>
    ReadOnlySpan<long> Thresholds => [];

    /// <summary>Turns bottom into the state that flows into the entry or, backward, into a node without successors.</summary>
    void Boundary(int node, ref T state);

    /// <summary>Turns the state that flows into a node into the one that flows out. It should be monotone.</summary>
    void Transfer(int node, ref T state);

    /// <summary>Changes a state as it passes along an edge. Returns false if nothing passes.</summary>
    bool TransferEdge(int edge, ref T state) => true;
}
