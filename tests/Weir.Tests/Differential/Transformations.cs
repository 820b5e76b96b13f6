using Weir.Ir;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>What Weir can do to a program, as the differential tests and the benchmark of that name try it.</summary>
internal static class Transformations
{
    private static readonly AnalyzerOptions Checking = new() { Threads = 1, VerifyIr = true };

    public static Transformation RoundTrip { get; } = Rewrite("optimize --passes none", new RewriteOptions());

    /// <summary>Out of SSA form that is no longer conventional.</summary>
    public static Transformation Scrambled { get; } = Rewrite("scrambled SSA", new RewriteOptions { Transform = Scramble });

    /// <summary>
    /// No fact is violated, and the program does the same with its assertions, and with undemanded bits flipped.
    /// </summary>
    public static Transformation Verify { get; } = new("verify --scramble", (assembly, _) =>
    {
        using var output = new StringWriter();
        var options = new VerifyOptions { Analyzer = Checking, Scramble = true, StandardInput = TextReader.Null };
        var result = ProgramVerifier.Verify(assembly, options with { Output = output });
        List<string> complaints = [.. Complaints(result.Kept)];
        complaints.AddRange(result.Statistics.Problems.Select(problem => $"{problem.Method}: {problem.Reason}"));
        complaints.AddRange(
            result.Violations.Select(broken => $"{broken.Method}, {broken.Analysis}: {broken.Claim}; {broken.Seen}"));
        if (complaints.Count == 0 && !result.Passed)
            complaints.Add($"the exit code is {result.ExitCode}, and scrambling is {result.Scramble}");
        return new Outcome(ProgramBatch.TracesIn(output.ToString()), complaints) { FactsExercised = result.Exercised };
    });

    /// <summary>A new transformation joins the sample and the full run by standing here.</summary>
    public static Transformation[] All { get; } = [RoundTrip, Scrambled, Verify];

    /// <summary>The IR verifier must accept every method, none may be kept as it was, and the IL must be well typed.</summary>
    public static Transformation Rewrite(string name, RewriteOptions options) => new(name, (assembly, folder) =>
    {
        string copy = Path.Combine(folder, Path.GetFileName(assembly));
        using var rewriter = Rewriter.Open([assembly]);
        var result = rewriter.WriteTo(copy, options with { Analyzer = Checking });
        var types = IlCheck.Types(copy);
        string[] complaints = [.. Complaints(result.Kept), .. types.Rejected, .. types.Unchecked];

        // Ill-typed code could bring this process down.
        return new Outcome(types.Rejected.Count == 0 ? ProgramBatch.Run(copy) : null, complaints);
    });

    /// <summary>Scrambling can ask for a copy between a filter and an inner handler, which has no place in slot form.</summary>
    private static Body Scramble(MethodRewrite method)
    {
        SsaForm form = method.Workspace.Ssa;
        try
        {
            return method.OutOfSsa.Run(SsaScrambler.Scramble(form, method.Workspace.Method.Index));
        }
        catch (UnwritableBodyException) when (form.Body.Flow.Regions.ToArray().Any(region => region.Kind == RegionKind.Filter))
        {
            return form.SlotForm;
        }
    }

    private static IEnumerable<string> Complaints(IEnumerable<KeptMethod> kept) =>
        kept.Select(method => $"{method.Method} was kept: {method.Reason}");
}
