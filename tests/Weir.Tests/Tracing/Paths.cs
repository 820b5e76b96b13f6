using Weir.Analyses;

namespace Weir.Tests.Tracing;

internal static class Paths
{
    public const long Budget = 20_000;

    public static DenseProblem Dense(Workspace workspace, Analysis analysis, bool ofBlocks = false) =>
        workspace.Solve(analysis).ToDense(new DenseGraph(workspace, ofBlocks))!;

    /// <summary>The meet over all paths or, where that is past a small budget, the fixpoint.</summary>
    public static Solution OrFixpoint(Workspace workspace, Analysis analysis) =>
        Dense(workspace, analysis).MeetOverPaths(Budget) ?? workspace.Solve(analysis);
}
