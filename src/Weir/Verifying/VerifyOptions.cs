using Weir.Analyses;
using Weir.Flow;

namespace Weir;

/// <summary>Which facts a <see cref="ProgramVerifier"/> tests, and how it runs the program.</summary>
public sealed record VerifyOptions
{
    /// <summary>The value analyses whose facts are tested. A backward one is tested by scrambling.</summary>
    public IReadOnlyList<Analysis> Analyses { get; init; } = [Catalog.Constants, Catalog.Ranges, Catalog.Nullness];

    /// <summary>
    /// Whether to add <see cref="Catalog.DemandedBits"/>, unless <see cref="Analyses"/> has a backward analysis.
    /// </summary>
    public bool Scramble { get; init; }

    /// <summary>
    /// The arguments of the program or of <c>dotnet test</c>; for <c>.flow</c>, its inputs, such as <c>x=5</c>.
    /// </summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Patterns with <c>*</c> and <c>?</c> for further assemblies in the program's folder.</summary>
    public IReadOnlyList<string> Include { get; init; } = [];

    /// <summary>What the program reads; by default the standard input of this process.</summary>
    public TextReader? StandardInput { get; init; }

    /// <summary>Where both of the program's streams go; by default to the standard error of this process.</summary>
    public TextWriter? Output { get; init; }

    /// <summary>How many statements a <c>.flow</c> program may execute.</summary>
    public long StepLimit { get; init; } = Interpreter.DefaultStepLimit;

    /// <summary>Which methods are analysed, and how.</summary>
    public AnalyzerOptions Analyzer { get; init; } = new();

    /// <summary>How the input is built.</summary>
    public InputOptions Inputs { get; init; } = new();
}
