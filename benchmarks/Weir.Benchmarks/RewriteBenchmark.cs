using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>Weir taking Roslyn through SSA form and back, against Mono.Cecil loading and saving the same bodies.</summary>
internal static class RewriteBenchmark
{
    public static bool Run(Bench bench)
    {
        using var folder = new TemporaryFolder();
        string roslyn = Corpus.Roslyn.Locate();
        string[] names = ["Mono.Cecil, loading and saving", "Weir, one thread", "Weir, two threads"];
        var runs = bench.Interleave(
            [.. Dotnet.Start(Path.Combine(AppContext.BaseDirectory, "CecilBaseline.dll")), roslyn, folder.PathOf("cecil")],
            bench.Rewrite(roslyn, folder.PathOf("one"), "--threads", "1"),
            bench.Rewrite(roslyn, folder.PathOf("two"), "--threads", "2"));

        var costs = Array.ConvertAll(runs, Cost.Median);
        var table = new Table($"median of {runs[0].Length}", "wall s", "CPU s", "peak MB", "methods", "instructions");
        foreach (var (name, cost, stats) in names.Zip(costs, runs.Select(series => series[0].Stats)))
            table.Add(name, $"{cost.WallSeconds:F2}", $"{cost.CpuSeconds:F2}", $"{cost.PeakMegabytes:F0}", $"{stats.Methods:N0}",
                $"{stats.Instructions:N0}");
        table.Print();

        Measurement weir = runs[1][0];
        if (!weir.Stats.IsComplete || weir.Stats.Methods != runs[0][0].Stats.Methods)
            throw new BenchmarkException(
                $"these figures do not count. Weir must cover the same methods and skip none, but had {weir.Stats}.");
        Console.WriteLine(
            $"{weir.Count("kept"):N0} methods were kept; the copy has {weir.Count("instructionsAfter"):N0} instructions.\n");
        return Target.Report(
            Target.AtMost("wall time, one thread / Mono.Cecil", costs[1].WallSeconds / costs[0].WallSeconds, 2),
            Target.AtMost(
                "instructions, after / before", (double)weir.Count("instructionsAfter") / weir.Count("instructionsBefore"), 1.02),
            Target.AtMost("methods kept, per cent", 100.0 * weir.Count("kept") / weir.Stats.Methods, 1));
    }
}
