namespace Weir.Core;

/// <summary>The strategies by their short names.</summary>
public static class Strategies
{
    /// <summary>The strategies that are meant to be fast, in the order in which they are usually compared.</summary>
    public static IReadOnlyList<Strategy> Compared =>
    [
        Strategy.RoundRobin, Strategy.BlockRoundRobin, Strategy.Queue, Strategy.ReversePostorder,
        Strategy.BlockReversePostorder, Strategy.StronglyConnectedComponents, Strategy.WeakTopologicalOrder,
    ];

    /// <summary>A strategy's short name, such as <c>block-rpo</c>.</summary>
    public static string Name(this Strategy strategy) => strategy switch
    {
        Strategy.RoundRobin => "round-robin",
        Strategy.BlockRoundRobin => "block-round-robin",
        Strategy.Queue => "queue",
        Strategy.ReversePostorder => "rpo",
        Strategy.BlockReversePostorder => "block-rpo",
        Strategy.StronglyConnectedComponents => "scc",
        Strategy.WeakTopologicalOrder => "wto",
        Strategy.Simultaneous => "simultaneous",
        Strategy.EdgeStack => "edge-stack",
        Strategy.Chaotic => "chaotic",
        _ => throw new ArgumentOutOfRangeException(nameof(strategy)),
    };

    /// <summary>Whether a strategy evaluates all nodes round after round, rather than those on a worklist.</summary>
    public static bool HasRounds(this Strategy strategy) =>
        strategy is Strategy.RoundRobin or Strategy.BlockRoundRobin or Strategy.Simultaneous or Strategy.Chaotic;
}
