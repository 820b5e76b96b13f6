namespace Weir.Testing;

/// <summary>Differential testing (McKeeman 1998): the oracle for a transformed program is the program as it was.</summary>
public static class DifferentialTester
{
    /// <summary>Compiles programs Debug and Release, and applies each transformation to both.</summary>
    public static IReadOnlyList<Failure> Check(IReadOnlyList<CSharpProgram> programs, params Transformation[] transformations) =>
        [.. Check(programs, optimize: false, transformations), .. Check(programs, optimize: true, transformations)];

    /// <summary>A small program that fails in the same configuration, with the same symptom.</summary>
    public static Failure Shrink(Failure failure)
    {
        var failures = new Dictionary<CSharpProgram, Failure> { [failure.Program] = failure };
        return failures[Shrinker.Shrink(failure.Program, StillFailing)];

        IEnumerable<CSharpProgram> StillFailing(IReadOnlyList<CSharpProgram> candidates)
        {
            try
            {
                foreach (var found in Check(candidates, failure.Optimize, [failure.Transformation]))
                {
                    if (found.Symptom == failure.Symptom)
                        failures.TryAdd(found.Program, found);
                }

                return candidates.Where(failures.ContainsKey);
            }
            catch (UncompilableProgramsException e) when (!e.Programs.Contains(-1))
            {
                return StillFailing([.. candidates.Where((_, index) => !e.Programs.Contains(index))]);
            }
        }
    }

    /// <summary>The same in one configuration.</summary>
    public static List<Failure> Check(IReadOnlyList<CSharpProgram> programs, bool optimize, Transformation[] transformations)
    {
        var failures = new List<Failure>();
        if (programs.Count == 0)
            return failures;

        using var folder = new TemporaryFolder();
        string original = ProgramBatch.Compile(folder.PathOf("original"), programs, optimize);
        var expected = ProgramBatch.Run(original);
        foreach (var (index, transformation) in transformations.Index())
        {
            var outcome = Apply(transformation, original, folder.PathOf($"transformed{index}"));
            var found = FailuresIn(outcome, expected).DistinctBy(each => each.Program).ToList();
            if (programs.Count > 1 && found.Exists(each => each.Program is null))
            {
                // Nothing says which program is to blame, as after a crash. One is enough, so take the first half that fails.
                var halves = programs.Chunk((programs.Count + 1) / 2).Select(half => Check(half, optimize, [transformation]));
                if (halves.FirstOrDefault(inHalf => inHalf.Count > 0) is { } narrowed)
                {
                    failures.AddRange(narrowed);
                    continue;
                }
            }

            failures.AddRange(found.Select(
                each => new Failure(programs[each.Program ?? 0], transformation, optimize, each.IsDifference, each.Message)));
        }

        return failures;
    }

    private static Outcome Apply(Transformation transformation, string assembly, string folder)
    {
        try
        {
            return transformation.Apply(assembly, Directory.CreateDirectory(folder).FullName);
        }
        catch (Exception e)
        {
            return new Outcome(null, [e.ToString()]);
        }
    }

    private static IEnumerable<(int? Program, bool IsDifference, string Message)> FailuresIn(
        Outcome outcome, IReadOnlyList<string> expected)
    {
        foreach (string complaint in outcome.Complaints)
            yield return (ProgramBatch.ProgramNamedIn(complaint), false, complaint);
        if (outcome is { Traces: null, Complaints.Count: > 0 })
            yield break;

        var actual = outcome.Traces ?? [];
        for (int program = 0; program < Math.Min(expected.Count, actual.Count); program++)
        {
            if (expected[program] != actual[program] && actual[program] != ProgramBatch.Unchanged)
                yield return (program, true, Difference(expected[program], actual[program]));
        }

        if (actual.Count != expected.Count
            && actual.Zip(expected).All(pair => pair.First == pair.Second || pair.First == ProgramBatch.Unchanged))
            yield return (null, true, $"{actual.Count} of {expected.Count} programs ran");
    }

    private static string Difference(string expected, string actual)
    {
        const int Context = 40;
        int start = Math.Max(0, expected.AsSpan().CommonPrefixLength(actual) - Context);
        return $"it logged '{Excerpt(actual)}' instead of '{Excerpt(expected)}'";

        string Excerpt(string trace) => trace[start..Math.Min(trace.Length, start + (2 * Context))];
    }
}
