namespace Weir.Core;

/// <summary>The order in which a <see cref="Solver"/> evaluates nodes. Without widening, all reach the same fixpoint.</summary>
public enum Strategy
{
    /// <summary>
    /// <c>wto</c>: Bourdoncle's weak topological order. The pending nodes of a loop are evaluated up to its end before the
    /// iteration returns to its head, and an inner loop is stable before the outer goes on.
    /// </summary>
    WeakTopologicalOrder,

    /// <summary>
    /// <c>round-robin</c>: all nodes in reverse postorder, again and again, until a whole round changes nothing.
    /// </summary>
    RoundRobin,

    /// <summary><c>block-round-robin</c>: the same, with blocks in reverse postorder and nodes in order within each.</summary>
    BlockRoundRobin,

    /// <summary><c>queue</c>: a first-in first-out worklist.</summary>
    Queue,

    /// <summary><c>rpo</c>: a priority worklist by the nodes' reverse postorder.</summary>
    ReversePostorder,

    /// <summary><c>block-rpo</c>: a priority worklist by the block's reverse postorder, then the position in the block.</summary>
    BlockReversePostorder,

    /// <summary>
    /// <c>scc</c>: strongly connected components in topological order, each to its own fixpoint by reverse postorder.
    /// </summary>
    StronglyConnectedComponents,

    /// <summary>
    /// <c>simultaneous</c>: Jacobi iteration. In each round, every node is computed from the values of the round before.
    /// </summary>
    Simultaneous,

    /// <summary><c>edge-stack</c>: a last-in first-out worklist of edges (Nielson, Nielson and Hankin, section 2.4.1).</summary>
    EdgeStack,

    /// <summary>
    /// <c>chaotic</c>: the nodes in the <see cref="Solver.Order"/> that the caller gives, until a whole round changes nothing.
    /// </summary>
    Chaotic,
}
