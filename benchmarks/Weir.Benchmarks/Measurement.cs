using System.Text.Json;

namespace Weir.Benchmarks;

/// <summary>What a process cost, from its start to its exit.</summary>
internal sealed record Cost(double WallSeconds, double CpuSeconds, double PeakMegabytes)
{
    /// <summary>The median of each figure by itself.</summary>
    public static Cost Median(IReadOnlyList<Measurement> runs)
    {
        double Of(Func<Cost, double> figure)
        {
            double[] sorted = [.. runs.Select(run => figure(run.Cost)).Order()];
            return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
        }

        return new Cost(Of(cost => cost.WallSeconds), Of(cost => cost.CpuSeconds), Of(cost => cost.PeakMegabytes));
    }
}

/// <summary>How much of its input a run covered.</summary>
internal sealed record Stats(long Methods, long Instructions, long Skipped, long Degraded)
{
    /// <summary>Whether a speed figure may be taken from the run: nothing skipped, at most 1 method in 10,000 degraded.</summary>
    public bool IsComplete => Methods > 0 && Skipped == 0 && Degraded * 10_000 <= Methods;
}

/// <summary>One run of a program.</summary>
internal sealed record Measurement(string[] Command, int ExitCode, string Output, string Errors, Cost Cost)
{
    /// <summary>The <c>stats</c> of the JSON that it printed.</summary>
    public Stats Stats => new(Count("methods"), Count("instructions"), Count("skipped"), Count("degraded"));

    /// <summary>One number of those <c>stats</c>.</summary>
    public long Count(string name)
    {
        try
        {
            using var json = JsonDocument.Parse(Output);
            return json.RootElement.GetProperty("stats").GetProperty(name).GetInt64();
        }
        catch (Exception e) when (e is JsonException or KeyNotFoundException or InvalidOperationException)
        {
            throw Failure("printed no statistics");
        }
    }

    public Measurement Succeeded() => ExitCode == 0 ? this : throw Failure($"exited with {ExitCode}");

    private BenchmarkException Failure(string what) => new($"'{string.Join(' ', Command)}' {what}.\n{Errors}".TrimEnd());
}
