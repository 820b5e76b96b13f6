using Weir.Checks;

namespace Weir.Reporting;

/// <summary>One thing that a pass did.</summary>
/// <param name="Pass">The pass's name.</param>
/// <param name="Place">Where, in the original.</param>
/// <param name="What">What happened to the code there.</param>
public sealed record ReportedChange(string Pass, Place Place, string What);

/// <summary>A method that the optimiser changed.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Changes">What was done, in order.</param>
/// <param name="Stages">If they were asked for: its text at first, and after each pass that changed it.</param>
public sealed record OptimizedMethod(
    string Name, IReadOnlyList<ReportedChange> Changes, IReadOnlyList<(string? Pass, string Text)> Stages);

/// <summary>What the optimiser did.</summary>
/// <param name="Rewrite">The copy, with its sizes.</param>
/// <param name="Methods">The methods that changed, in the program's order.</param>
public sealed record OptimizeResult(RewriteResult Rewrite, IReadOnlyList<OptimizedMethod> Methods)
{
    /// <summary>For each pass that did anything: how many changes, in how many methods.</summary>
    public IReadOnlyList<(string Pass, int Changes, int Methods)> Passes => field ??=
    [
        .. Methods.SelectMany(method => method.Changes.CountBy(change => change.Pass))
            .GroupBy(count => count.Key, (pass, counts) => (pass, counts.Sum(count => count.Value), counts.Count())),
    ];
}
