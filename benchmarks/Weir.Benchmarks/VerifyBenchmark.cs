using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>Roslyn compiling Weir's sources with every fact about it asserted, against its <c>--passes none</c> copy.</summary>
internal static class VerifyBenchmark
{
    private const string Libraries = "Microsoft.CodeAnalysis*";
    private const int LeastExercised = 20_000;

    public static bool Run(Bench bench)
    {
        using var folder = new TemporaryFolder();
        string compiler = Dotnet.Sdk.Compiler, copy = folder.PathOf("copy");
        string[] sources =
            RoundTripBenchmark.CSharpArguments(folder), arguments = [$"-out:{folder.PathOf("Output.dll")}", .. sources];
        Console.Error.WriteLine("Verifying Roslyn");
        Measurement whole =
            Meter.Measure(bench.Weir(["verify", compiler, "--include", Libraries, "--format", "json", "--", .. arguments]));
        Console.WriteLine(
            $"{whole.Count("exercised"):N0} of {whole.Count("facts"):N0} facts exercised, {whole.Count("violations"):N0} violations, "
            + $"{whole.Count("kept"):N0} methods not instrumented.\n");
        if (whole.ExitCode != 0)
            throw new BenchmarkException($"verify exited with {whole.ExitCode}.\n{whole.Output}\n{whole.Errors}");

        // The command removes its copy, so the one that is timed by itself is made by the library.
        Meter.Measure(bench.Rewrite(Corpus.Roslyn.Locate(), copy)).Succeeded();
        var options = new VerifyOptions { Include = [Libraries] };
        using ResolvedInputs inputs = InputResolver.Resolve([compiler], options.Inputs);
        using var subject = new DotnetSubject(compiler, inputs, options);
        using ProbeRecord record = ((InstrumentedAssemblies)subject.Instrument(options.Analyses)).Install();
        var runs = bench.Interleave(Compile(copy), Compile(record.Folder));

        Cost[] costs = [.. runs.Select(Cost.Median), whole.Cost];
        var table = new Table($"median of {runs[0].Length}", "wall s", "CPU s", "peak MB");
        foreach (var (name, cost) in ((string[])["the --passes none copy", "the copy with probes", "all of weir verify, once"])
            .Zip(costs))
            table.Add(name, $"{cost.WallSeconds:F2}", $"{cost.CpuSeconds:F2}", $"{cost.PeakMegabytes:F0}");
        table.Print();
        return Target.Report(
            Target.AtMost("wall time, with probes / without", costs[1].WallSeconds / costs[0].WallSeconds, 3),
            Target.AtMost("CPU time, with probes / without", costs[1].CpuSeconds / costs[0].CpuSeconds, 3),
            Target.AtLeast($"facts exercised / {LeastExercised:N0}", (double)whole.Count("exercised") / LeastExercised, 1));

        string[] Compile(string home) => [.. Dotnet.Start(Path.Combine(home, Path.GetFileName(compiler))), .. arguments];
    }
}
