using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>
/// Random C# programs must behave the same after each transformation. It runs in this process, on this checkout.
/// </summary>
internal static class DifferentialBenchmark
{
    public const string Summary = "random C# programs behave the same after rewriting, and violate no fact";

    private const int BatchSize = 250;
    private const int MaxShrunk = 3;

    public static bool Run(int count, int firstSeed, Transformation[] transformations, bool takesTurns)
    {
        var failures = new List<(int Seed, Failure Failure)>();
        long statements = 0, facts = 0;
        transformations = Array.ConvertAll(transformations, each => each with
        {
            Apply = (assembly, folder) =>
            {
                Outcome outcome = each.Apply(assembly, folder);
                facts += outcome.FactsExercised;
                return outcome;
            },
        });
        foreach (int[] seeds in Enumerable.Range(firstSeed, count).Chunk(BatchSize))
        {
            Console.Error.WriteLine($"Seeds {seeds[0]} to {seeds[^1]}");
            var programs = Array.ConvertAll(seeds, seed => RandomCSharpPrograms.Generate(seed));
            var found = takesTurns
                ? DifferentialTester.Check(programs, optimize: seeds[0] / BatchSize % 2 == 1, transformations)
                : DifferentialTester.Check(programs, transformations);
            foreach (var failure in found)
            {
                failures.Add((seeds[Array.IndexOf(programs, failure.Program)], failure));
                Console.Error.WriteLine($"Seed {failures[^1].Seed}: {failure.Summary}");
            }

            statements += programs.Sum(program => program.StatementCount);
        }

        var table = new Table("transformation", "programs", "statements", "failed in Debug", "failed in Release");
        foreach (var transformation in transformations)
        {
            var own = failures.Select(each => each.Failure).Where(failure => failure.Transformation == transformation).ToList();
            table.Add(
                transformation.Name, $"{count:N0}", $"{statements:N0}",
                $"{own.Count(failure => !failure.Optimize):N0}", $"{own.Count(failure => failure.Optimize):N0}");
        }

        table.Print();
        Console.WriteLine($"Facts exercised: {facts:N0}.");
        Console.WriteLine($"CPU time of this process: {Environment.CpuUsage.TotalTime.TotalSeconds:F0} s. Target: no failure.\n");
        foreach (var (seed, failure) in failures.DistinctBy(each => each.Seed).Take(MaxShrunk))
            Console.WriteLine($"Seed {seed}, shrunk. {DifferentialTester.Shrink(failure)}");
        return failures.Count == 0;
    }
}
