using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The meet over all paths, in the shape of the fixpoint that it sharpens.</summary>
internal sealed class PathSolution(
    Workspace method, Solution fixpoint, Func<Statement, IReadOnlyList<ProgramPoint>, IReadOnlyList<Fact>?> factsAt)
    : Solution(method)
{
    public override long CountFound() => fixpoint.CountFound();

    /// <summary>Only the fixpoint of a problem on sets knows what blocks generate and kill, and its sets are the same.</summary>
    internal override BlockFacts FactsOf(ValueId first, ValueId last) =>
        fixpoint.Problem is null ? base.FactsOf(first, last) : fixpoint.FactsOf(first, last);

    private protected override Effort Compute() => default;

    private protected override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points) =>
        factsAt(statement, points);
}
