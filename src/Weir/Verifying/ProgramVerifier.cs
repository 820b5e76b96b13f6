using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>Tests facts by running the program that they are about. The input is never changed.</summary>
public static class ProgramVerifier
{
    /// <summary>Runs a console program, the tests of a test project or assembly, or a <c>.flow</c> program.</summary>
    /// <exception cref="InputException">
    /// The input cannot be read or run, or an analysis has no facts that a run can test.
    /// </exception>
    public static VerifyResult Verify(string input, VerifyOptions? options = null)
    {
        options ??= new VerifyOptions();
        using ResolvedInputs resolved = InputResolver.Resolve([input], options.Inputs);
        using ISubject subject = resolved.FlowFile is { } file
            ? new FlowSubject(FlowProgram.Open(file), options)
            : new DotnetSubject(input, resolved, options);
        return Verify(subject, options);
    }

    internal static VerifyResult Verify(ISubject subject, VerifyOptions options)
    {
        var workspace = new Workspace(subject.Program);
        ILookup<bool, Analysis> isBackward = options.Analyses.Distinct().ToLookup(analysis =>
            analysis.CreateSolution(workspace) is IClaims claims ? claims.IsBackward : throw new InputException(
                $"A run cannot test the facts of '{analysis.Name}'. Choose from constants, ranges, nullness and demanded-bits."));
        Analysis[] backward = isBackward[true].Any() || !options.Scramble ? [.. isBackward[true]] : [Catalog.DemandedBits];

        IInstrumented asserted = subject.Instrument([.. isBackward[false]]);
        Trial trial = asserted.Run();
        var result = new VerifyResult(
            asserted.Statistics, asserted.FactCount, trial.Exercised.Count, trial.Violations, trial.Behaviour.ExitCode!.Value)
        {
            Kept = asserted.Kept,
        };
        if (backward.Length > 0)
            result = new Scrambler(subject, subject.Instrument(backward)).AddTo(result);
        return result with { Warnings = [.. subject.Warnings] };
    }
}
