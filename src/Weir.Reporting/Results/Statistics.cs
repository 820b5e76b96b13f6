namespace Weir.Reporting;

/// <summary>Why a method has no results, or only coarse ones.</summary>
public enum ProblemKind
{
    /// <summary>Its code breaks the rules of its format, so it was skipped.</summary>
    Invalid,

    /// <summary>An analysis ran out of its budget, and gave a coarser answer that is still sound.</summary>
    Degraded,

    /// <summary>Weir itself failed on it, so it was skipped.</summary>
    Fault,

    /// <summary>
    /// Its trace or its meet over all paths is past a limit, so it has only the facts of the fixpoint. It counts as degraded.
    /// </summary>
    Refused,
}

/// <summary>A method without full results.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Kind">What happened.</param>
/// <param name="Reason">The cause, in a line.</param>
public sealed record MethodProblem(string Method, ProblemKind Kind, string Reason);

/// <summary>How much of a program a run covered.</summary>
/// <param name="Methods">The selected methods that have a body.</param>
/// <param name="Instructions">The instructions of those that could be read.</param>
/// <param name="Problems">Those without full results, in the program's order.</param>
public sealed record Statistics(int Methods, long Instructions, IReadOnlyList<MethodProblem> Problems)
{
    /// <summary>The number of methods that were not analysed.</summary>
    public int Skipped => Problems.Count - Degraded;

    /// <summary>The number of methods that were analysed only coarsely.</summary>
    public int Degraded => Problems.Count(problem => problem.Kind is ProblemKind.Degraded or ProblemKind.Refused);

    /// <summary>Further totals of the command, by their names in JSON.</summary>
    public IReadOnlyList<(string Name, long Count)> Totals { get; init; } = [];

    /// <summary>For each analysis that was asked for, the sum of <see cref="Analyses.Solution.CountFound"/>.</summary>
    public IReadOnlyList<(string Analysis, long Count)> Found { get; init; } = [];
}
