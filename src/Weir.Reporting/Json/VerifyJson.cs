using System.Text.Json;

namespace Weir.Reporting;

/// <summary>The JSON of <c>verify</c>.</summary>
internal static class VerifyJson
{
    public static void WriteVerification(this JsonReport json, VerifyResult result)
    {
        json.WriteObjects("violations", result.Violations, violation =>
        {
            json.WritePlace(violation.Place);
            json.Writer.WriteString("method", violation.Method);
            json.Writer.WriteString("analysis", violation.Analysis);
            json.Writer.WriteString("claim", violation.Claim);
            json.Writer.WriteString("seen", violation.Seen);
        });
        json.Writer.WriteNumber("exitCode", result.ExitCode);
        if (result.Scramble != ScrambleOutcome.NotTried)
            json.Writer.WriteString("scramble", JsonNamingPolicy.CamelCase.ConvertName(result.Scramble.ToString()));
        json.WriteKept(result.Kept);
    }
}
