using Weir.Checks;

namespace Weir.Reporting;

/// <summary>A fact that a run has shown to be false.</summary>
/// <param name="Method">The name of the method that it is in.</param>
/// <param name="Place">Where it is claimed.</param>
/// <param name="Analysis">The name of the analysis that claims it.</param>
/// <param name="Claim">The fact, in the user's names.</param>
/// <param name="Seen">The first value that broke it, or what happened instead.</param>
public sealed record Violation(string Method, Place Place, string Analysis, string Claim, string Seen);

/// <summary>What came of flipping the bits that are claimed not to matter.</summary>
public enum ScrambleOutcome
{
    /// <summary>It was not asked for.</summary>
    NotTried,

    /// <summary>The program did the same.</summary>
    Unchanged,

    /// <summary>The program did something else, which is among the violations.</summary>
    Changed,

    /// <summary>Nothing: two runs of the program differ even with no bit flipped.</summary>
    Inconclusive,
}

/// <summary>What running a program showed of the facts about it.</summary>
/// <param name="Statistics">The methods that were analysed.</param>
/// <param name="Facts">How many facts were asserted.</param>
/// <param name="Exercised">How many of them the run came to.</param>
/// <param name="Violations">Those that were false, in the program's order.</param>
/// <param name="ExitCode">The program's own exit code.</param>
public sealed record VerifyResult(
    Statistics Statistics, int Facts, int Exercised, IReadOnlyList<Violation> Violations, int ExitCode)
{
    /// <summary>The methods that could not be instrumented. Their facts are not counted.</summary>
    public IReadOnlyList<KeptMethod> Kept { get; init; } = [];

    /// <summary>What came of scrambling.</summary>
    public ScrambleOutcome Scramble { get; init; }

    /// <summary>What the user should know: one line each.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Whether the run succeeded, and showed all that was asked for.</summary>
    public bool Passed => Violations.Count == 0 && ExitCode == 0 && Scramble != ScrambleOutcome.Inconclusive;

    /// <summary><see cref="Statistics"/>, with the totals of the run. No analysis that can be verified holds a belief.</summary>
    internal Statistics Totals => Statistics with
    {
        Totals = [("facts", Facts), ("exercised", Exercised), ("violations", Violations.Count), ("brokenBeliefs", 0),
            ("kept", Kept.Count)],
    };
}
