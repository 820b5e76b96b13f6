using Weir.Checks;

namespace Weir.Reporting;

/// <summary>The JSON of <c>check</c>.</summary>
internal static class FindingsJson
{
    public static void WriteFindings(this JsonReport json, IReadOnlyList<Finding> findings) => json.WriteObjects(
        "findings", findings, finding =>
    {
        json.Writer.WriteString("rule", finding.Rule.Name);
        json.Writer.WriteString("id", finding.Rule.Id);
        json.WritePlace(finding.Place);
        if (finding.Place.Span is { } span)
            json.Writer.WriteNumber("column", span.Column);
        json.Writer.WriteString("method", finding.Method);
        json.Writer.WriteString("message", finding.Message);
        json.WriteObjects("trace", finding.Trace, step =>
        {
            json.WritePlace(step.Place);
            json.Writer.WriteString("message", step.Message);
        });
    });
}
