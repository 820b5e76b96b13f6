using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>What the default passes cost on Roslyn, and what they save on Debug and on Release builds.</summary>
internal static class OptimizeBenchmark
{
    public static bool Run(Bench bench)
    {
        using var folder = new TemporaryFolder();
        string roslyn = Corpus.Roslyn.Locate();
        var runs = bench.Interleave(
            bench.Rewrite(roslyn, folder.PathOf("none"), "--threads", "1"),
            bench.Optimize(roslyn, folder.PathOf("default"), "--threads", "1"));
        (string Name, Measurement Run)[] programs =
        [
            ("Roslyn", runs[1][0]),
            ("the F# compiler", Optimize(Corpus.FSharp.Locate())),
            ("Weir's sources, Release", Optimize(CompileWeir("-optimize+"))),
            ("Weir's sources, Debug", Optimize(CompileWeir("-optimize-"))),
        ];

        var table = new Table("program", "methods", "kept", "instructions before", "after", "saved");
        foreach (var (name, run) in programs)
        {
            table.Add(
                name, $"{run.Stats.Methods:N0}", $"{run.Count("kept"):N0}", $"{run.Count("instructionsBefore"):N0}",
                    $"{run.Count("instructionsAfter"):N0}",
                $"{1 - Size(run):P1}");
        }

        table.Print();
        var (none, optimised) = (Cost.Median(runs[0]), Cost.Median(runs[1]));
        Console.WriteLine(
            $"Roslyn takes {optimised.WallSeconds:F1} s on one thread, and {none.WallSeconds:F1} s with --passes none.\n");
        return Target.Report(
            Target.AtMost("wall time, default passes / none", optimised.WallSeconds / none.WallSeconds, 3),
            Target.AtMost("instructions, after / before, at worst", programs.Max(program => Size(program.Run)), 1));

        Measurement Optimize(string assembly) => Meter.Measure(bench.Optimize(assembly, folder.PathOf("Copy.dll"))).Succeeded();

        string CompileWeir(string option)
        {
            Dotnet.Run([Dotnet.Sdk.Compiler, $"-out:{folder.PathOf("Sources.dll")}",
                .. RoundTripBenchmark.CSharpArguments(folder), option]);
            return folder.PathOf("Sources.dll");
        }
    }

    private static double Size(Measurement run) => (double)run.Count("instructionsAfter") / run.Count("instructionsBefore");
}
