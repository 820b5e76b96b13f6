namespace Weir.Reporting;

/// <summary>The text of <c>verify</c>.</summary>
internal static class VerifyText
{
    public static void WriteVerification(this TextReport text, VerifyResult result)
    {
        foreach (Violation violation in result.Violations)
        {
            text.Write(FindingsText.Heading(violation.Method, violation.Place), Style.Bold).Write(": ")
                .Write("violation", Style.Bad);
            text.Write($": claimed that {violation.Claim}; seen: {violation.Seen} ")
                .WriteLine($"[{violation.Analysis}]", Style.Faint);
            if (violation.Place.Span is not null)
                text.WriteLine($"    in {violation.Method}", Style.Faint);
        }

        text.WriteKept("not instrumented", result.Kept);
        if (result.ExitCode != 0)
            text.WriteLine($"The program failed, with exit code {result.ExitCode}.", Style.Warning);
        if (result.Scramble == ScrambleOutcome.Unchanged)
            text.WriteLine("Flipping the undemanded bits changed nothing.");
        if (result.Scramble == ScrambleOutcome.Inconclusive)
            text.WriteLine("Two plain runs of the program differ, so flipping bits can show nothing. Make its output repeatable.",
                Style.Warning);
        int violations = result.Violations.Count;
        text.Write(violations == 0 ? "No violations" : TextReport.Count(violations, "violation"),
            violations == 0 ? Style.Good : Style.Bad);
        text.Write($": {TextReport.Number(result.Exercised)} of {TextReport.Count(result.Facts, "fact")} exercised");
        text.WriteStatistics(result.Statistics, " in ");
    }
}
