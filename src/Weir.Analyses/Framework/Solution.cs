using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// What an analysis found in the method that its workspace holds. It is valid until the workspace loads another.
/// </summary>
public abstract class Solution
{
    private protected Solution(Workspace workspace) => Workspace = workspace;

    /// <summary>What it cost. If the budget was exhausted, the facts are sound but coarse.</summary>
    public Effort Effort { get; private set; }

    /// <summary>The load of the workspace that this is the solution for.</summary>
    internal long Version { get; set; }

    /// <summary>The analysis as a problem on sets that can be solved on any graph, if it is one.</summary>
    internal virtual SetProblem? Problem => null;

    private protected Workspace Workspace { get; }

    /// <summary>What holds whenever a statement starts; null if the analysis finds that it never does.</summary>
    public IReadOnlyList<Fact>? Before(Statement statement) =>
        FactsAt(statement, (statement ?? throw new ArgumentNullException(nameof(statement))).Entries);

    /// <summary>What holds whenever a statement ends; null if the analysis finds that it never does.</summary>
    public IReadOnlyList<Fact>? After(Statement statement) =>
        FactsAt(statement, (statement ?? throw new ArgumentNullException(nameof(statement))).Exits);

    /// <summary>
    /// How much was found: the computed values that are known better than their types tell, or the sizes of the blocks' sets.
    /// </summary>
    public abstract long CountFound();

    /// <summary>The facts at both ends of a block, whose first and last ops that are part of a statement are given.</summary>
    internal virtual BlockFacts FactsOf(ValueId first, ValueId last) => new(
        FactsAt(Workspace.Statements.Of(first)!, [new ProgramPoint(first, IsAfter: false)]),
        FactsAt(Workspace.Statements.Of(last)!, [new ProgramPoint(last, IsAfter: true)]));

    /// <summary>The analysis with a state at each node of a graph; null if it is not defined by equations of its own.</summary>
    /// <remarks>
    /// For a trace, tests also refine variables that nothing reads any more, which the fixpoint does not trouble to.
    /// </remarks>
    internal virtual DenseProblem? ToDense(DenseGraph graph, bool isForTrace = false) =>
        Problem is { } sets ? DenseSets.Of(Workspace, graph, sets, this) : null;

    /// <summary>The join of the facts at some points of a statement.</summary>
    internal IReadOnlyList<Fact>? At(Statement statement, IReadOnlyList<ProgramPoint> points) => FactsAt(statement, points);

    internal void Solve()
    {
        if (Workspace.ChaoticOrder is { } order)
            Workspace.Solver.Order = [.. order.SelectMany(ops => ops.SelectMany(NodesOf).Distinct().Order())];
        Effort = Compute();
    }

    /// <summary>The solver's nodes that stand for a reachable op.</summary>
    private protected virtual IEnumerable<int> NodesOf(ValueId op) =>
        Problem is { } sets ? [Workspace.Body.Flow.Order.Position(Workspace.Body[op].Block.Index, sets.Direction)] : [];

    private protected abstract Effort Compute();

    /// <summary>The join of the facts at some points of a statement.</summary>
    private protected abstract IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points);
}
