namespace Weir.Core.Tests;

/// <summary>The graphs that the graph algorithms are tested on. The entry is node 0 unless a graph says otherwise.</summary>
internal static class SampleGraphs
{
    public const int Long = 100_000;

    /// <summary>The textbook's graph on the nodes 1 to 10, with entry 1. Node 0 is unused.</summary>
    public static Graph Textbook { get; } = new(11,
    [
        (1, 2), (1, 3), (2, 3), (3, 4), (4, 3), (4, 5), (4, 6), (5, 7), (6, 7), (7, 4), (7, 8), (8, 3), (8, 9), (8, 10), (9, 1),
            (10, 7),
    ]);

    /// <summary>The textbook's graph on A to F, as 0 to 5.</summary>
    public static Graph Lettered { get; } = new(6, [(0, 1), (0, 5), (1, 2), (1, 3), (2, 4), (3, 4), (4, 5)]);

    /// <summary>The smallest irreducible graph: a cycle with two entries.</summary>
    public static Graph Triangle { get; } = new(3, [(0, 1), (0, 2), (1, 2), (2, 1)]);

    public static Graph Chain { get; } = new(Long, Path(Long));

    /// <summary>A chain in which node i heads a loop that ends in the i-th node from the end.</summary>
    public static Graph Nest { get; } =
        new(Long, Path(Long).Concat(Enumerable.Range(0, Long / 2).Select(i => (Long - 1 - i, i))));

    /// <summary>
    /// Small graphs with self-loops, parallel edges, unreachable nodes, endless loops and irreducible regions, the same in every
    /// run.
    /// </summary>
    public static IReadOnlyList<Graph> Seeded { get; } = [Triangle, Lettered, .. Enumerable.Range(0, 1500).Select(Generate)];

    public static IEnumerable<int> Nodes(this Graph graph) => Enumerable.Range(0, graph.NodeCount);

    /// <summary>The edges in the order of their numbers.</summary>
    public static List<(int From, int To)> Edges(this Graph graph) =>
        [.. graph.Nodes().SelectMany(from => graph.Successors(from).ToArray().Select(to => (from, to)))];

    private static IEnumerable<(int, int)> Path(int count) => Enumerable.Range(0, count - 1).Select(i => (i, i + 1));

    private static Graph Generate(int seed)
    {
        var random = new Random(seed);
        int count = random.Next(1, seed % 10 < 2 ? 32 : 12);
        var edges = new List<(int From, int To)>();
        if (seed % 3 > 0)
        {
            for (int node = 1; node < count; node++)
                edges.Add((random.Next(Math.Max(0, node - 3), node), node));
        }

        for (int extra = random.Next(2 * count); extra > 0; extra--)
            edges.Add((random.Next(count), random.Next(count)));
        if (seed % 3 == 2)
        {
            // Keeps a backward edge only if its target dominates its source, which makes the graph reducible.
            HashSet<int>[] dominators = NaiveGraphs.Dominators(new Graph(count, edges.Where(edge => edge.From < edge.To)), 0);
            edges.RemoveAll(edge => edge.From > edge.To && !dominators[edge.From].Contains(edge.To));
        }

        int[] names = [.. Enumerable.Range(0, count)];
        random.Shuffle(names.AsSpan(1));
        return new Graph(count, edges.OrderBy(_ => random.Next()).Select(edge => (names[edge.From], names[edge.To])));
    }
}
