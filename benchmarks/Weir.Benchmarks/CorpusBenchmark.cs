namespace Weir.Benchmarks;

/// <summary>Coverage of real programs: every method must pass the IR verifier and get the four analyses.</summary>
internal static class CorpusBenchmark
{
    public static bool Run(Bench bench)
    {
        var table = new Table("program", "methods", "instructions", "skipped", "degraded", "CPU s", "peak MB", "result");
        bool allMet = true;
        foreach (var entry in Corpus.Sdk.Concat(Corpus.Libraries))
        {
            string[] command = bench.Analyze(entry.Locate(), "--verify-ir");
            Console.Error.WriteLine($"Analysing {entry.Name}");
            var run = Meter.Measure(command);
            Console.Error.Write(run.Errors);

            var stats = run.Stats;
            bool isMet = run.ExitCode == 0 && stats.IsComplete;
            allMet &= isMet;
            table.Add(
                entry.Name, $"{stats.Methods:N0}", $"{stats.Instructions:N0}", $"{stats.Skipped:N0}", $"{stats.Degraded:N0}",
                $"{run.Cost.CpuSeconds:F2}", $"{run.Cost.PeakMegabytes:F0}", isMet ? "met" : $"MISSED (exit {run.ExitCode})");
        }

        table.Print();
        Console.WriteLine("Target: none skipped, at most 1 in 10,000 degraded.\n");
        return allMet;
    }
}
