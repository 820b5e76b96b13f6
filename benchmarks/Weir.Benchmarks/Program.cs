using System.CommandLine;
using Weir.Benchmarks;
using Weir.Ir;
using Weir.Tests;

if (args is [Meter.Mode, var report, .. var command])
    return Meter.RunAndReport(report, command);
if (args is [IlCheckProcess.Mode, var check, var path, .. var references])
    return IlCheckProcess.RunAndReport(check, path, references);

string[] noPasses = ["--passes", "none"];

// Each prints its figures and returns whether they meet its targets.
(string Name, string Summary, Func<Bench, bool> Run)[] benchmarks =
[
    ("runtime", "four analyses of the shared runtime, against Mono.Cecil merely decoding it", RuntimeBenchmark.Run),
    ("sets", "the eleven set analyses of the shared runtime, against the same", SetsBenchmark.Run),
    ("corpus", "every method of the SDK's programs and of ten libraries is lifted, verified and analysed", CorpusBenchmark.Run),
    ("rewrite", "Roslyn into SSA form and back, against Mono.Cecil merely loading and saving it", RewriteBenchmark.Run),
    ("roundtrip-compilers", "the rewritten C# and F# compilers give the same bytes as the originals",
        bench => RoundTripBenchmark.Compilers(bench, noPasses)),
    ("roundtrip-checks", "the type check and the JIT accept rewritten Roslyn, ASP.NET Core and ten libraries",
        bench => RoundTripBenchmark.Checks(bench, noPasses)),
    ("roundtrip-self", "Weir, rewritten by itself, passes its own tests", bench => RoundTripBenchmark.Self(bench, noPasses)),
    ("optimized-cost", "the time that the default passes take, and the size that they save", OptimizeBenchmark.Run),
    ("optimized-kernels", "a dozen kernels run no slower after the default passes", KernelBenchmark.Run),
    ("optimized-compilers", "the optimised C# and F# compilers give the same bytes as the originals",
        bench => RoundTripBenchmark.Compilers(bench, [])),
    ("optimized-checks", "the type check and the JIT accept optimised Roslyn, ASP.NET Core and ten libraries",
        bench => RoundTripBenchmark.Checks(bench, [])),
    ("optimized-self", "Weir, optimised by itself, passes its own tests", bench => RoundTripBenchmark.Self(bench, [])),
    ("verify", "Roslyn compiles Weir's sources with its facts asserted, against the copy without assertions",
        VerifyBenchmark.Run),
];

var names = new Argument<string[]>("name")
{
    Description = "All by default; the part of a name before a hyphen stands for all that share it."
        + string.Concat(benchmarks.Select(benchmark => $"\n{benchmark.Name}: {benchmark.Summary}")),
};
names.AcceptOnlyFromAmong([.. benchmarks.SelectMany(benchmark => NamesOf(benchmark.Name)).Distinct()]);
var weir = new Option<FileInfo>("--weir") { Description = "A weir program or .dll to measure instead of this checkout's." };
weir.AcceptExistingOnly();
var runs = new Option<int>("--runs") { Description = "Timed runs of each program.", DefaultValueFactory = _ => 5 };

var count = new Argument<int>("count") { Description = "The number of programs.", DefaultValueFactory = _ => 10_000 };
var seed = new Option<int>("--seed") { Description = "The seed of the first program." };
var passes = new Option<string>("--passes")
{
    Description = "Try the optimiser instead: each pass alone, or all together; Debug and Release take turns.",
};
passes.AcceptOnlyFromAmong("each", "together");
var differential = new Command("differential", $"Checks that {DifferentialBenchmark.Summary}.") { count, seed, passes };
differential.SetAction(parsed =>
{
    var transformations = parsed.GetValue(passes) switch
    {
        "each" => PassTransformations.EachAlone,
        "together" => PassTransformations.Together,
        _ => Transformations.All,
    };
    bool takesTurns = parsed.GetValue(passes) is not null;
    return DifferentialBenchmark.Run(Math.Max(1, parsed.GetValue(count)), parsed.GetValue(seed), transformations, takesTurns) ? 0 : 1;
});

var differentialFlow = new Command("differential-flow", $"Checks that {FlowDifferentialBenchmark.Summary}.") { count, seed };
differentialFlow.SetAction(
    parsed => FlowDifferentialBenchmark.Run(Math.Max(1, parsed.GetValue(count)), parsed.GetValue(seed)) ? 0 : 1);

var root = new RootCommand(
    "Measures whole processes, and exits with 1 if a target is missed.") { names, weir, runs, differential, differentialFlow };
root.SetAction(parsed =>
{
    string[] chosen = parsed.GetValue(names) ?? [];
    using var bench = new Bench(parsed.GetValue(weir)?.FullName, Math.Max(1, parsed.GetValue(runs)));
    bool allMet = true;
    foreach (var (name, summary,
        run) in benchmarks.Where(benchmark => chosen.Length == 0 || NamesOf(benchmark.Name).Any(chosen.Contains)))
    {
        Console.WriteLine($"{name}: {summary}\n");
        try
        {
            allMet &= run(bench);
        }
        catch (Exception e) when (e is BenchmarkException or InputException)
        {
            Console.Error.WriteLine($"{name}: {e.Message}");
            allMet = false;
        }
    }

    return allMet ? 0 : 1;
});
return root.Parse(args).Invoke();

static string[] NamesOf(string benchmark) => [benchmark, benchmark.Split('-')[0]];
