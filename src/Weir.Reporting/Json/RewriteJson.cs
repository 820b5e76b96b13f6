namespace Weir.Reporting;

/// <summary>The JSON of <c>optimize</c>.</summary>
internal static class RewriteJson
{
    public static void WriteRewrite(this JsonReport json, RewriteResult result)
    {
        json.Writer.WriteString("output", result.Output);
        json.WriteObjects("kept", result.Kept, kept =>
        {
            json.Writer.WriteString("method", kept.Method);
            json.Writer.WriteString("reason", kept.Reason);
        });
        json.WriteStrings("warnings", result.Warnings);
    }
}
