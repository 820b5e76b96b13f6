namespace Weir.Reporting;

/// <summary>The JSON of <c>optimize</c>.</summary>
internal static class RewriteJson
{
    public static void WriteRewrite(this JsonReport json, RewriteResult result)
    {
        json.Writer.WriteString("output", result.Output);
        json.WriteKept(result.Kept);
        json.WriteStrings("warnings", result.Warnings);
    }

    public static void WriteKept(this JsonReport json, IEnumerable<KeptMethod> methods) => json.WriteObjects(
        "kept", methods, kept =>
    {
        json.Writer.WriteString("method", kept.Method);
        json.Writer.WriteString("reason", kept.Reason);
    });
}
