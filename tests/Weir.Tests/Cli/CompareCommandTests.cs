using Weir.Testing;

namespace Weir.Tests;

public sealed class CompareCommandTests
{
    [Fact]
    public void OnRealCodeAllStrategiesFindTheSameAndTheBestNeedsUnderHalfOfRoundRobin()
    {
        var rows = Tool.Run("compare", typeof(LinkedList<int>).Assembly.Location, "--format", "json").Json.GetProperty("rows")
            .EnumerateArray()
            .Select(row => (
                Analysis: row.GetProperty("analysis").GetString(),
                Strategy: row.GetProperty("strategy").GetString(),
                Transfers: row.GetProperty("transfers").GetInt64(),
                Found: row.GetProperty("found").GetInt64()))
            .ToList();

        Assert.Equal(["constants", "ranges", "demanded-bits", "post-dominators"], rows.Select(row => row.Analysis).Distinct());
        Assert.Equal(["round-robin", "block-round-robin", "queue", "rpo", "block-rpo", "scc", "wto"],
            rows.Select(row => row.Strategy).Distinct());
        Assert.All(rows.Where(row => row.Analysis != "ranges").GroupBy(row => row.Analysis),
            same => Assert.Single(same.DistinctBy(row => row.Found)));
        var totals = rows.GroupBy(row => row.Strategy!).ToDictionary(same => same.Key, same => same.Sum(row => row.Transfers));
        Assert.True(2 * totals.Values.Min() < totals["round-robin"]);
    }

    [Fact]
    public void TheMethodsAddUpToTheTotals()
    {
        var json = Tool.Run(
            "compare", Repository.Textbook("callers"), "-a", "constants", "--per-method", "--format", "json").Json;

        var methods = json.GetProperty("methods").EnumerateArray().ToList();
        Assert.Equal(["calc", "main"], methods.Select(method => method.GetProperty("name").GetString()));
        Assert.Equal(
            json.GetProperty("rows")[0].GetProperty("transfers").GetInt64(),
            methods.Sum(method => method.GetProperty("rows")[0].GetProperty("transfers").GetInt64()));
    }
}
