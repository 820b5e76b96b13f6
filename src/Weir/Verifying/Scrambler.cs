using Weir.Reporting;

namespace Weir;

/// <summary>
/// Tests claims that bits do not matter: the program must do the same with them flipped. Flips can cancel, so one run flips
/// them all and another a seeded choice. If a run differs, a bisection of the facts finds one to blame, in logarithmically many
/// runs.
/// </summary>
internal sealed class Scrambler(ISubject subject, IInstrumented scrambled)
{
    private readonly Behaviour _plain = subject.RunPlain();

    public VerifyResult AddTo(VerifyResult result)
    {
        var random = new Random(1);
        long[] flips = [.. Enumerable.Repeat(-1L, scrambled.FactCount)];
        Trial trial = scrambled.Run(flips);
        if (trial.Behaviour == _plain)
            trial = scrambled.Run(flips = Array.ConvertAll(flips, _ => random.NextInt64(long.MinValue, long.MaxValue)));
        Violation? violation = trial.Behaviour == _plain ? null : Blame(flips, trial.Behaviour);
        bool isInconclusive = trial.Behaviour != _plain && violation is null;
        return result with
        {
            Statistics =
                result.Statistics with { Problems = [.. result.Statistics.Problems.Union(scrambled.Statistics.Problems)] },
            Kept = [.. result.Kept.Union(scrambled.Kept)],
            Facts = result.Facts + scrambled.FactCount,
            Exercised = result.Exercised + (isInconclusive ? 0 : trial.Exercised.Count),
            Violations = violation is null ? result.Violations : [.. result.Violations, violation],
            Scramble = isInconclusive ? ScrambleOutcome.Inconclusive
                : violation is null ? ScrambleOutcome.Unchanged : ScrambleOutcome.Changed,
        };
    }

    /// <summary>The fact whose flips, added to those before it, change the run; null if the run changes by itself.</summary>
    private Violation? Blame(long[] flips, Behaviour changed)
    {
        if (subject.RunPlain() != _plain || RunFirst(0) != _plain || flips.Length == 0)
            return null;
        var (harmless, harmful) = (0, flips.Length);
        while (harmful - harmless > 1)
        {
            int middle = harmless + (harmful - harmless) / 2;
            Behaviour behaviour = RunFirst(middle);
            (harmless, harmful, changed) = behaviour == _plain ? (middle, harmful, changed) : (harmless, middle, behaviour);
        }

        // A program that varies only now and then has led the search astray, unless both of its ends repeat.
        return RunFirst(harmless) != _plain || RunFirst(harmful) == _plain ? null : scrambled.Describe(harmless,
            changed.ExitCode is null ? "with them flipped, the program does not end"
            : changed.ExitCode != _plain.ExitCode
            ? $"with them flipped, the exit code is {changed.ExitCode} and not {_plain.ExitCode}"
            : "with them flipped, the output differs");

        Behaviour RunFirst(int count) => scrambled.Run([.. flips[..count], .. new long[flips.Length - count]]).Behaviour;
    }
}
