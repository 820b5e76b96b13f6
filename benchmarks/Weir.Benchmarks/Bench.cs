using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>What every benchmark works with: the tool as users install it, and a way to compare programs.</summary>
internal sealed class Bench(string? weir, int runs) : IDisposable
{
    private const string BasicAnalyses = "constants,ranges,demanded-bits,post-dominators";

    private readonly TemporaryFolder folder = new();

    /// <summary>The command line that runs the tool. The first use packs and installs it.</summary>
    public string[] Weir(params string[] arguments) => [.. Dotnet.Start(weir ??= Install()), .. arguments];

    /// <summary>The command line that computes the four basic analyses and prints only their statistics.</summary>
    public string[] Analyze(string input, params string[] options) =>
        Weir(["analyze", input, "-a", BasicAnalyses, "--summary", "--format", "json", .. options]);

    /// <summary>The command line that takes every method into SSA form and back.</summary>
    public string[] Rewrite(string input, string output, params string[] options) =>
        Optimize(input, output, ["--passes", "none", .. options]);

    /// <summary>The command line that optimises, by default with the default passes.</summary>
    public string[] Optimize(string input, string output, params string[] options) =>
        Weir(["optimize", input, "-o", output, "--format", "json", .. options]);

    /// <summary>
    /// The timed runs of each command. They take turns, so a change in the machine's load falls on all alike, and a first
    /// round that fills the file cache is dropped.
    /// </summary>
    public Measurement[][] Interleave(params string[][] commands)
    {
        var rounds = new List<Measurement[]>();
        for (int round = 0; round <= runs; round++)
        {
            Console.Error.WriteLine(round == 0 ? "Warming up" : $"Round {round} of {runs}");
            rounds.Add(Array.ConvertAll(commands, command => Meter.Measure(command).Succeeded()));
        }

        return [.. commands.Select((_, index) => rounds.Skip(1).Select(round => round[index]).ToArray())];
    }

    public void Dispose() => folder.Dispose();

    private string Install()
    {
        Console.Error.WriteLine("Packing and installing the tool");
        string packages = folder.PathOf("packages"), tool = folder.PathOf("tool");
        Dotnet.Run("pack", Repository.PathOf("src/Weir.Cli"), "-c", "Release", "-o", packages);
        Dotnet.Run("tool", "install", "Weir.Tool", "--tool-path", tool, "--source", packages);
        return Directory.GetFiles(tool, "weir*").Single();
    }
}
