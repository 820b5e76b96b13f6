using Signs;
using Weir.Analyses;
using Weir.Flow;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests;

public class FlowVerificationTests
{
    private const string Remainder =
        "in x; out r;\nr := x % 5;\nif r < 0 {\nprint 1;\n}\nif r < -1 goto done;\nprint 2;\ndone: print 3;";
    private const string Carry = "in x; out y; loc a, b;\na := x * 3;\nb := a + 1;\ny := b & 16;";

    [Fact]
    public void AWrongTransferFunctionIsCaughtWhereItsFactsAreClaimed()
    {
        string[] lines = Lines(Verify(Remainder, WrongAnalyses.Ranges, "x=-7"));

        Assert.Equal("2: r is between 0 and 4 after this; -2", lines[0]);
        Assert.Contains("4: this code never runs; the run got there", lines);
        Assert.Contains("6: this test never leads straight to line 8; the run got there", lines);
    }

    [Fact]
    public void OnlyARunThatBreaksAFactReportsIt()
    {
        Assert.True(Verify(Remainder, WrongAnalyses.Ranges, "x=7").Passed);
        Assert.True(Verify(Remainder, Catalog.Ranges, "x=-7").Passed);
    }

    [Fact]
    public void AWrongNullnessIsCaught() => Assert.Equal(
        ["2: q is not nil after this; nil"], Lines(Verify("malloc p;\nq := p.next;", WrongAnalyses.Nullness)));

    [Fact]
    public void WrongDemandedBitsAreCaughtByScrambling()
    {
        VerifyResult wrong = Verify(Carry, WrongAnalyses.DemandedBits, "x=5"), right = Verify(Carry, Catalog.DemandedBits, "x=5");

        Assert.Equal(["2: the bits 0xffffffffffffffef of a do not matter after this; with them flipped, the output differs"],
            Lines(wrong));
        Assert.Equal((ScrambleOutcome.Changed, ScrambleOutcome.Unchanged), (wrong.Scramble, right.Scramble));
        Assert.InRange(right.Exercised, 3, right.Facts);
    }

    [Fact]
    public void AnAnalysisFromOutsideJoinsThroughThePublicApi()
    {
        int exercised = 0;
        foreach (var (seed, text, program) in FlowFactsTests.RandomPrograms())
        {
            VerifyResult result = VerifyRandom(program, seed, new VerifyOptions { Analyses = [SignAnalysis.Instance] });
            Assert.True(result.Violations.Count == 0, $"{Lines(result).FirstOrDefault()}\n{text}");
            exercised += result.Exercised;
        }

        Assert.InRange(exercised, 1000, int.MaxValue);
    }

    /// <summary>One run of a random program, on the inputs of a seed.</summary>
    internal static VerifyResult VerifyRandom(FlowProgram program, int seed, VerifyOptions options) =>
        Verify(program, options with
        {
            Arguments = [.. RandomFlowPrograms.Inputs(seed)],
            StandardInput = RandomFlowPrograms.Reads(seed),
            StepLimit = 1000,
        });

    internal static string[] Lines(VerifyResult result) =>
        [.. result.Violations.Select(violation => $"{violation.Place.Span?.Line}: {violation.Claim}; {violation.Seen}")];

    private static VerifyResult Verify(string text, Analysis analysis, params string[] inputs) =>
        Verify(FlowProgram.Parse(text, "p.flow"),
            new VerifyOptions { Analyses = [analysis], Arguments = inputs, StandardInput = TextReader.Null });

    private static VerifyResult Verify(FlowProgram program, VerifyOptions options)
    {
        options = options with { Output = TextWriter.Null, Analyzer = options.Analyzer with { Threads = 1 } };
        using var subject = new FlowSubject(program, options);
        VerifyResult result = ProgramVerifier.Verify(subject, options);
        Assert.Empty(result.Statistics.Problems);
        return result;
    }
}
