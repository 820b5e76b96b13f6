namespace Weir.Reporting;

/// <summary>The JSON of what the passes did.</summary>
internal static class OptimizeJson
{
    public static void WriteOptimization(this JsonReport json, OptimizeResult result)
    {
        json.WriteRewrite(result.Rewrite);
        json.WriteObjects("passes", result.Passes, pass =>
        {
            json.Writer.WriteString("name", pass.Pass);
            json.Writer.WriteNumber("changes", pass.Changes);
            json.Writer.WriteNumber("methods", pass.Methods);
        });
        json.WriteObjects("methods", result.Methods, method =>
        {
            json.Writer.WriteString("name", method.Name);
            json.WriteObjects("changes", method.Changes, change =>
            {
                json.Writer.WriteString("pass", change.Pass);
                json.WritePlace(change.Place);
                json.Writer.WriteString("message", change.What);
            });
            if (method.Stages.Count == 0)
                return;
            json.WriteObjects("trace", method.Stages, stage =>
            {
                json.Writer.WriteString("pass", stage.Pass);
                json.Writer.WriteString("text", stage.Text);
            });
        });
    }
}
