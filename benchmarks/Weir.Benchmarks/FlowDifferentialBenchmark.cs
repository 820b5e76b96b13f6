using Weir.Tests;

namespace Weir.Benchmarks;

/// <summary>
/// Random <c>.flow</c> programs must behave the same after each transformation. It runs in this process, on one thread.
/// </summary>
internal static class FlowDifferentialBenchmark
{
    public const string Summary = "random .flow programs behave the same after each pass and after structuring, and do less work";

    private const double TargetRatio = 0.8;
    private const int MaxShown = 3;

    public static bool Run(int count, int firstSeed)
    {
        var outcomes = Enumerable.Range(firstSeed, count)
            .SelectMany(seed => FlowDifferential.Check(FlowDifferential.Generate(seed), seed))
            .ToLookup(outcome => outcome.Transformation);
        var table = new Table("transformation", "programs", "changed", "failed", "operations executed",
            "programs that execute more");
        foreach (var own in outcomes)
        {
            table.Add(
                own.Key.Name, $"{count:N0}", $"{own.Count(outcome => outcome.IsChanged):N0}",
                    $"{own.Count(outcome => outcome.Fault is not null):N0}",
                $"{Ratio(own):F3}", $"{own.Count(outcome => outcome.After > outcome.Before):N0}");
        }

        table.Print();
        double ratio = Ratio(outcomes[FlowDifferential.Default]);
        Console.WriteLine($"After the default passes the programs execute {ratio:F3} of their operations.");
        Console.WriteLine($"Target: at most {TargetRatio}, and no failure.");
        Console.WriteLine($"CPU time of this process: {Environment.CpuUsage.TotalTime.TotalSeconds:F0} s.\n");
        string[] faults = [.. outcomes.Select(own =>
            own.Select(outcome => outcome.Fault).OfType<string>().MinBy(fault => fault.Length)).OfType<string>()];
        foreach (string fault in faults.OrderBy(fault => fault.Length).Take(MaxShown))
            Console.WriteLine(fault);
        return faults.Length == 0 && ratio <= TargetRatio;
    }

    private static double Ratio(IEnumerable<FlowOutcome> outcomes) =>
        (double)outcomes.Sum(outcome => outcome.After) / outcomes.Sum(outcome => outcome.Before);
}
