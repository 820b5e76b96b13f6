using Weir.Core;

namespace Weir.Reporting;

/// <summary>The JSON of <c>compare</c>.</summary>
internal static class ComparisonJson
{
    public static void WriteComparison(this JsonReport json, StrategyComparison comparison)
    {
        WriteRows(json, comparison.Rows);
        if (comparison.Methods.Count == 0)
            return;
        json.WriteObjects("methods", comparison.Methods, method =>
        {
            json.Writer.WriteString("name", method.Name);
            WriteRows(json, method.Rows);
        });
    }

    private static void WriteRows(JsonReport json, IReadOnlyList<StrategyCost> rows) => json.WriteObjects("rows", rows, row =>
    {
        json.Writer.WriteString("analysis", row.Analysis.Name);
        json.Writer.WriteString("strategy", row.Strategy.Name());
        json.Writer.WriteNumber("transfers", row.Transfers);
        json.Writer.WriteNumber("seconds", Math.Round(row.Seconds, 9));
        json.Writer.WriteNumber("found", row.Found);
    });
}
