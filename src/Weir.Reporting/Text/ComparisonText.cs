using System.Globalization;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>Prints the strategies side by side, in the shape of the published table.</summary>
internal static class ComparisonText
{
    public static void WriteComparison(this TextReport text, StrategyComparison comparison)
    {
        string[] names = [.. Strategies.Compared.Select(strategy => strategy.Name())];
        if (comparison.Methods.Count > 0)
        {
            text.WriteLine("Transfers in each method", Style.Bold);
            var rows = comparison.Methods.SelectMany(
                method => method.Rows.GroupBy(row => row.Analysis),
                (method, costs) =>
                    (string[])[method.Name, costs.Key.Name, .. costs.Select(cost => TextReport.Number(cost.Transfers))]);
            text.WriteTable([["method", "analysis", .. names], .. rows], column => column > 1);
            text.WriteLine();
        }

        int methods = Math.Max(1, comparison.Statistics.Methods - comparison.Statistics.Skipped);
        var analyses = comparison.Rows.GroupBy(row => row.Analysis).ToList();
        var totals = comparison.Rows.GroupBy(row => row.Strategy)
            .Select(costs => (Transfers: (double)costs.Sum(cost => cost.Transfers), Seconds: costs.Sum(cost => cost.Seconds)))
            .ToList();
        var (baseTransfers, baseSeconds) = totals[0];
        text.WriteLine("Mean transfers per method", Style.Bold);
        text.WriteTable(
            [
                ["analysis", .. names],
                .. analyses.Select(costs => Row(costs.Key.Name, costs.Select(cost => (double)cost.Transfers / methods), "N1")),
                Row("overall", totals.Select(total => total.Transfers / methods / analyses.Count), "N1"),
                Row($"transfers against {names[0]}", totals.Select(total => total.Transfers / baseTransfers), "0.00"),
                Row("time in ms", totals.Select(total => total.Seconds * 1000), baseSeconds < 0.01 ? "0.000" : "N1"),
                Row($"time against {names[0]}", totals.Select(total => total.Seconds / baseSeconds - 1), "+0%;-0%;0%"),
            ],
            column => column > 0);
        text.WriteLine().WriteStatistics(comparison.Statistics);
    }

    private static string[] Row(string label, IEnumerable<double> values, string format) =>
        [label, .. values.Select(value => double.IsFinite(value) ? value.ToString(format, CultureInfo.InvariantCulture) : "-")];
}
