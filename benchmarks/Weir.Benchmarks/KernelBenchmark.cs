using System.Reflection;
using System.Runtime.Loader;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;
using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>
/// A dozen kernels, compiled Release, before and after the optimiser. A second copy of the original shows the noise, which
/// includes where the JIT happens to put the code. A shared machine slows down for seconds at a time, so the builds take turns in
/// many short rounds, and the fastest iteration of each counts.
/// </summary>
public class KernelBenchmark
{
    private const string Original = "original";
    private const string Control = "the original again";
    private const string Optimised = "default passes";

    /// <summary>Ratios closer to 1 than this are taken for noise even if the control happens to be steadier.</summary>
    private const double LeastNoise = 0.05;

    /// <summary>With more noise than this, a run shows nothing.</summary>
    private const double MostNoise = 0.25;

    /// <summary>Each build is loaded this often, so that one unlucky alignment of a loop does not decide.</summary>
    private const int Copies = 4;

    private static readonly OrderedDictionary<string, Type[]> Builds = [];

    private Func<long> _run = null!;

    public static IEnumerable<string> KernelNames =>
        Builds[Original][0].GetMethods().Where(method => method.IsStatic).Select(method => method.Name);

    public static IEnumerable<string> BuildNames => Builds.Keys;

    [Params(1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, Priority = -1)]
    public int Round { get; set; }

    [ParamsSource(nameof(KernelNames))]
    public string Kernel { get; set; } = "";

    [ParamsSource(nameof(BuildNames))]
    public string Build { get; set; } = "";

    [GlobalSetup]
    public void Choose()
    {
        _run = Find(Build, Kernel);
        if (_run() != Find(Original, Kernel)())
            throw new BenchmarkException($"{Kernel} gives another result after {Build}.");
    }

    [Benchmark]
    public long Call() => _run();

    internal static bool Run(Bench bench)
    {
        using var folder = new TemporaryFolder();
        string source = File.ReadAllText(Repository.PathOf("benchmarks/Corpus/Kernels.cs"));
        string original = new CSharpCompiler { Optimize = true }.Compile(folder.PathOf("original"), source);
        Load(Original, original);
        Load(Control, original);
        Load(Optimised, Optimize(bench, original, folder.PathOf("default/Sample.dll")));
        Load("all passes", Optimize(bench, original, folder.PathOf("all/Sample.dll"), "--passes", "all"));

        Job job = Job.Default.WithToolchain(InProcessNoEmitToolchain.Instance).WithEvaluateOverhead(false)
            .WithIterationTime(TimeInterval.FromMilliseconds(10)).WithWarmupCount(2).WithIterationCount(8)
            .WithUnrollFactor(1).WithGcForce(false);
        var config =
            ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance).WithArtifactsPath(folder.PathOf("results"));
        var times = BenchmarkRunner.Run<KernelBenchmark>(config).Reports
            .GroupBy(report => (Parameter(report, nameof(Kernel)), Parameter(report, nameof(Build))))
            .ToDictionary(rounds => rounds.Key, rounds => rounds.Min(Fastest));
        double Ratio(string kernel, string build) => times[(kernel, build)] / times[(kernel, Original)];

        var table = new Table(["kernel", "original µs", .. BuildNames.Skip(1)]);
        foreach (string kernel in KernelNames)
            table.Add([kernel, $"{times[(kernel, Original)] / 1000:F1}",
                .. BuildNames.Skip(1).Select(build => $"{Ratio(kernel, build):F2}")]);
        table.Print();
        double noise = Math.Max(LeastNoise, KernelNames.Max(kernel => Math.Abs(Ratio(kernel, Control) - 1)));
        double slowest = KernelNames.Max(kernel => Ratio(kernel, Optimised));
        return Target.Report(
            Target.AtMost("noise, the original against itself", noise, MostNoise),
            Target.AtMost("time of the slowest kernel, optimised / original", slowest, 1 + noise));
    }

    private static string Parameter(BenchmarkReport report, string name) => (string)report.BenchmarkCase.Parameters[name];

    private static double Fastest(BenchmarkReport report) =>
        report.ResultStatistics?.Min ?? throw new BenchmarkException($"{report.BenchmarkCase.DisplayInfo} failed.");

    private static string Optimize(Bench bench, string input, string output, params string[] options)
    {
        Meter.Measure(bench.Optimize(input, output, options)).Succeeded();
        return output;
    }

    private static void Load(string build, string path) => Builds[build] =
    [
        .. Enumerable.Range(0, Copies).Select(_ => new AssemblyLoadContext(build)
            .LoadFromStream(new MemoryStream(File.ReadAllBytes(path))).GetType("Kernels", throwOnError: true)!),
    ];

    private Func<long> Find(string build, string kernel) =>
        Builds[build][Round % Copies].GetMethod(kernel, BindingFlags.Public | BindingFlags.Static)!.CreateDelegate<Func<long>>();
}
