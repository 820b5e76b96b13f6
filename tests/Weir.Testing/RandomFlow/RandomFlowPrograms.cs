namespace Weir.Testing;

/// <summary>
/// Seeded random <c>.flow</c> programs, one statement a line. The inputs are the integers <c>a</c>, <c>b</c> and <c>c</c>, and
/// every variable is assigned before it is read. Counters bound all loops and recursion, so every run ends, nearly always within
/// 100,000 steps.
/// </summary>
public static class RandomFlowPrograms
{
    /// <summary>
    /// A program whose main part has about <paramref name="size"/> random statements, and each procedure half as many.
    /// </summary>
    public static string Generate(int seed, FlowFeatures features = FlowFeatures.Default, int size = 20)
    {
        var random = new Random(seed);
        int procedures = (features & (FlowFeatures.Procedures | FlowFeatures.Recursion)) != 0 ? random.Next(1, 4) : 0;
        var lines = Enumerable.Range(0, procedures + 1)
            .SelectMany(
                index => new RandomProcedure(random, features, index, procedures).Write(index < procedures ? size / 2 : size));
        return string.Join('\n', lines) + "\n";
    }

    /// <summary>Inputs for any of the programs, as the interpreter takes them: mostly small, sometimes at an edge.</summary>
    public static string[] Inputs(int seed)
    {
        var random = new Random(seed);
        return [.. "abc".Select(name => FormattableString.Invariant($"{name}={RandomExpressions.Number(random, edges: true)}"))];
    }

    /// <summary>An endless supply of integers for <c>read</c>.</summary>
    public static TextReader Reads(int seed) => new NumberReader(new Random(seed));

    private sealed class NumberReader(Random random) : TextReader
    {
        private readonly Queue<char> _pending = new();

        public override int Read()
        {
            if (_pending.Count == 0)
            {
                foreach (char c in FormattableString.Invariant($"{RandomExpressions.Number(random, edges: true)}\n"))
                    _pending.Enqueue(c);
            }

            return _pending.Dequeue();
        }
    }
}
