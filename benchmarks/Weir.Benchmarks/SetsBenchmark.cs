namespace Weir.Benchmarks;

/// <summary>All set analyses of the shared runtime in one run, against Mono.Cecil decoding the same bodies.</summary>
internal static class SetsBenchmark
{
    private const string Analyses =
        "reaching-definitions,must-reach-definitions,live-variables,needed-variables,available-expressions," +
        "partially-available-expressions,busy-expressions,copies,use-def,def-use,dominators";

    public static bool Run(Bench bench)
    {
        string[] command =
            bench.Weir("analyze", Corpus.Runtime.Locate(), "-a", Analyses, "--summary", "--format", "json", "--threads", "1");
        Cost[] costs = RuntimeBenchmark.AgainstCecil(bench, ("Weir, one thread", command));
        return Target.Report(Target.AtMost("wall time, one thread / Mono.Cecil", costs[1].WallSeconds / costs[0].WallSeconds, 3));
    }
}
