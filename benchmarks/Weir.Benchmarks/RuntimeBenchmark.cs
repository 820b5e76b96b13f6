namespace Weir.Benchmarks;

/// <summary>Weir analysing the shared runtime, against Mono.Cecil decoding the same bodies.</summary>
internal static class RuntimeBenchmark
{
    public static bool Run(Bench bench)
    {
        string runtime = Corpus.Runtime.Locate();
        Cost[] costs = AgainstCecil(
            bench,
            ("Weir, one thread", bench.Analyze(runtime, "--threads", "1")),
            ("Weir, two threads", bench.Analyze(runtime, "--threads", "2")));
        var (cecil, one, two) = (costs[0], costs[1], costs[2]);
        return Target.Report(
            Target.AtMost("wall time, one thread / Mono.Cecil", one.WallSeconds / cecil.WallSeconds, 2),
            Target.AtMost("peak memory, one thread / Mono.Cecil", one.PeakMegabytes / cecil.PeakMegabytes, 1),
            Target.AtLeast("wall time, one thread / two threads", one.WallSeconds / two.WallSeconds, 1.4));
    }

    /// <summary>
    /// Prints and returns the costs of Mono.Cecil and then of each command, which must cover the whole runtime.
    /// </summary>
    public static Cost[] AgainstCecil(Bench bench, params (string Name, string[] Command)[] commands)
    {
        string[] names = ["Mono.Cecil, decoding", .. commands.Select(command => command.Name)];
        string[] baseline =
            [.. Dotnet.Start(Path.Combine(AppContext.BaseDirectory, "CecilBaseline.dll")), Corpus.Runtime.Locate()];
        var runs = bench.Interleave([baseline, .. commands.Select(command => command.Command)]);
        var costs = Array.ConvertAll(runs, Cost.Median);
        var table = new Table(
            $"median of {runs[0].Length}", "wall s", "CPU s", "peak MB", "methods", "instructions", "skipped", "degraded");
        foreach (var (name, cost, stats) in names.Zip(costs, runs.Select(series => series[0].Stats)))
        {
            table.Add(
                name, $"{cost.WallSeconds:F2}", $"{cost.CpuSeconds:F2}", $"{cost.PeakMegabytes:F0}",
                $"{stats.Methods:N0}", $"{stats.Instructions:N0}", $"{stats.Skipped:N0}", $"{stats.Degraded:N0}");
        }

        table.Print();
        long methods = runs[0][0].Stats.Methods;
        var coverage = runs.SelectMany(series => series).Select(run => run.Stats);
        if (coverage.FirstOrDefault(stats => !stats.IsComplete || stats.Methods != methods) is { } partial)
        {
            throw new BenchmarkException(
                "these figures do not count. " +
                $"Every run must cover {methods:N0} methods, skip none and degrade at most 1 in 10,000; one had {partial}.");
        }

        return costs;
    }
}
