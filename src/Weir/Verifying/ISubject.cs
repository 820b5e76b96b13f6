using Weir.Analyses;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>A program that can be run, as it is or with assertions. Every run gets the same arguments and input.</summary>
internal interface ISubject : IDisposable
{
    IProgram Program { get; }

    IEnumerable<string> Warnings { get; }

    IInstrumented Instrument(IReadOnlyList<Analysis> analyses);

    /// <summary>Runs the original, without showing its output.</summary>
    Behaviour RunPlain();
}

/// <summary>A program with the facts of some analyses asserted. They are numbered in the program's order.</summary>
internal interface IInstrumented
{
    Statistics Statistics { get; }

    IReadOnlyList<KeptMethod> Kept { get; }

    int FactCount { get; }

    /// <summary>
    /// Runs it. A run that flips bits is not shown, and is stopped if it takes far longer than the last plain one.
    /// </summary>
    /// <param name="flips">For each fact, which of its undemanded bits to flip.</param>
    Trial Run(long[]? flips = null);

    Violation Describe(int fact, string seen);
}

/// <summary>What a run did, as far as two runs can be compared.</summary>
/// <param name="ExitCode">Its exit code; null if it had to be stopped.</param>
/// <param name="Output">A digest of its output.</param>
internal readonly record struct Behaviour(int? ExitCode, Digest Output);

/// <summary>One run of an instrumented program.</summary>
/// <param name="Behaviour">What it did.</param>
/// <param name="Exercised">The facts that it came to, ascending.</param>
/// <param name="Violations">Those that it broke.</param>
internal sealed record Trial(Behaviour Behaviour, IReadOnlyList<int> Exercised, IReadOnlyList<Violation> Violations);

/// <summary>A hash of output of any length (Fowler, Noll and Vo), which does not depend on how it arrives in pieces.</summary>
internal readonly record struct Digest(ulong Hash)
{
    public Digest Then(long item) => new((Hash ^ (ulong)item ^ 1UL << 32) * 0x100000001b3);
}
