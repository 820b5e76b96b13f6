using Weir.Core;
using Weir.Ir;

namespace Weir;

/// <summary>Which methods an <see cref="Analyzer"/> works on, and how. The number of threads never changes a result.</summary>
public sealed record AnalyzerOptions
{
    /// <summary>
    /// Patterns with <c>*</c> and <c>?</c>, one of which a method's <c>Namespace.Type.Method</c> must match. None selects all.
    /// </summary>
    public IReadOnlyList<string> Methods { get; init; } = [];

    /// <summary>The greatest number of threads to use.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>The solver's order of evaluation.</summary>
    public Strategy Strategy { get; init; }

    /// <summary>The shape in which methods are read.</summary>
    internal View View { get; init; }

    /// <summary>Whether the facts that are reported include those of the basic blocks.</summary>
    public bool ReportBlocks { get; init; }

    /// <summary>Whether the facts that are reported are the meet over all paths, rather than the fixpoint.</summary>
    public bool MeetOverPaths { get; init; }

    /// <summary>
    /// The steps that the meet over all paths may take for one analysis of one method. A step carries a state along an edge.
    /// </summary>
    public long PathBudget { get; init; } = 500_000;

    /// <summary>The strategy whose iteration is written down, if any.</summary>
    internal Strategy? Trace { get; init; }

    /// <summary>The lines, labels or blocks with which each round of <see cref="Strategy.Chaotic"/> starts.</summary>
    internal IReadOnlyList<string> Order { get; init; } = [];

    /// <summary>Whether to run the verifier on both forms of every method, and count what it rejects as a fault.</summary>
    public bool VerifyIr { get; init; }
}
