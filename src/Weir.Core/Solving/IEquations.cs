namespace Weir.Core;

/// <summary>
/// A system of equations for the <see cref="Solver"/>, one for each node. It owns the values; the solver only chooses which
/// node comes next. Nodes are numbered block by block along a weak topological order, in the direction of the flow.
/// </summary>
public interface IEquations
{
    /// <summary>The number of nodes.</summary>
    int NodeCount { get; }

    /// <summary>Whether each node only ever depends on lower ones, so that one sweep solves the system.</summary>
    bool IsAcyclic { get; }

    /// <summary>
    /// The node filter: whether a node needs evaluation now. One that comes to need it must be added to the worklist.
    /// </summary>
    bool Includes(int node);

    /// <summary>
    /// Applies a node's transfer function, adds whatever depends on a changed value to the worklist, and says whether anything
    /// changed. Any node may be added, so a system can gain edges while it is solved.
    /// </summary>
    bool Update(int node, Worklist worklist);

    /// <summary>
    /// Called before each round of <see cref="Strategy.Simultaneous"/>: until the next call, updates read the values as they are
    /// now.
    /// </summary>
    void Freeze();

    /// <summary>
    /// Called at the fixpoint. A system that has widened adds the nodes to narrow and returns true, for a second iteration.
    /// </summary>
    bool BeginNarrowing(Worklist worklist);

    /// <summary>The nodes of the innermost loop around a node; outside all loops, any range that holds it and no loop.</summary>
    (int Start, int End) LoopAround(int node);

    /// <summary>
    /// Adds an edge from each node to those that depend on it. Only the strategies with an order of their own ask.
    /// </summary>
    void AddDependencies(Graph graph);
}
