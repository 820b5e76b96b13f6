using Weir.Analyses;
using Weir.Checks;

namespace Weir.Reporting;

/// <summary>What one analysis knows at one line. The facts are null where it finds the line unreachable.</summary>
/// <param name="Place">The line's first statement.</param>
/// <param name="Before">What holds before its first statement.</param>
/// <param name="After">What holds after its last statement.</param>
public sealed record LineFacts(Place Place, IReadOnlyList<Fact>? Before, IReadOnlyList<Fact>? After);

/// <summary>What one analysis knows of a method, line by line. Unlike a <see cref="Solution"/>, it can be kept.</summary>
/// <param name="Analysis">The analysis.</param>
/// <param name="Lines">The lines that have a statement, in order.</param>
public sealed record AnalysisFacts(Analysis Analysis, IReadOnlyList<LineFacts> Lines)
{
    /// <summary>The facts of the basic blocks, if they were asked for.</summary>
    public IReadOnlyList<BasicBlock>? Blocks { get; init; }

    /// <summary>
    /// If these facts are the meet over all paths, the places where they say more than the fixpoint; else null.
    /// </summary>
    public IReadOnlyList<Improvement>? Improvements { get; init; }

    /// <summary>The iteration, if it was asked for.</summary>
    internal ShownTrace? Trace { get; init; }

    /// <summary>Solves an analysis for the method that a workspace holds, and reads its facts.</summary>
    public static AnalysisFacts Of(Workspace method, Analysis analysis, bool withBlocks = false)
    {
        ArgumentNullException.ThrowIfNull(method);
        return Of(method, analysis, method.Solve(analysis), withBlocks);
    }

    internal static AnalysisFacts Of(Workspace method, Analysis analysis, Solution solution, bool withBlocks)
    {
        var lines = new List<LineFacts>();
        foreach (var (first, last) in method.Statements.Lines())
            lines.Add(new LineFacts(new Place(first.Span, method.Source.LabelOf(first.Origin)), solution.Before(first),
                solution.After(last)));
        return new AnalysisFacts(analysis, lines) { Blocks = withBlocks ? BasicBlock.AllOf(method, solution) : null };
    }
}

/// <summary>What the analyses know of a method.</summary>
/// <param name="Name">The method's name.</param>
/// <param name="Analyses">The facts of each analysis.</param>
public sealed record MethodFacts(string Name, IReadOnlyList<AnalysisFacts> Analyses);
