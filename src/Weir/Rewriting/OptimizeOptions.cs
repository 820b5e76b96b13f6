using Weir.Optimizer;

namespace Weir;

/// <summary>How a <see cref="Rewriter"/> optimises a program.</summary>
public sealed record OptimizeOptions
{
    /// <summary>Which methods are optimised, and on how many threads.</summary>
    public AnalyzerOptions Analyzer { get; init; } = new();

    /// <summary>The passes, in order; null for those of <see cref="Optimizer.Passes.DefaultFor"/>.</summary>
    public IReadOnlyList<Pass>? Passes { get; init; }

    /// <summary>What the user promises about members of the program.</summary>
    public IReadOnlyList<Assumption> Assumptions { get; init; } = [];

    /// <summary>Whether to keep each method's text after every pass that changed it.</summary>
    public bool Trace { get; init; }
}
