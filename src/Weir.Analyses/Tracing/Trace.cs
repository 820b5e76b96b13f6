using Weir.Core;

namespace Weir.Analyses;

/// <summary>
/// What holds before and after a node, in program order whatever the direction. Null means that no run comes there.
/// </summary>
internal sealed record InAndOut(IReadOnlyList<Fact>? In, IReadOnlyList<Fact>? Out);

/// <summary>A statement or a block, with its equations.</summary>
/// <param name="Name">Its name in the equations.</param>
/// <param name="Successors">The nodes that can run next.</param>
/// <param name="GenAndKill">What it establishes and removes, if that is all it does.</param>
/// <param name="Meet">The equation of what flows into it.</param>
/// <param name="Transfer">The equation of what flows out of it.</param>
/// <param name="Initial">Its values before the first step.</param>
/// <param name="Final">Its values in the solution.</param>
internal sealed record TracedNode(
    string Name, IReadOnlyList<int> Successors, (IReadOnlyList<Fact> Gen, IReadOnlyList<Fact> Kill)? GenAndKill,
    string Meet, string Transfer, InAndOut Initial, InAndOut Final);

/// <summary>How the head of a loop got its value, if not by a join.</summary>
internal enum Extrapolation
{
    None,
    Widening,
    Narrowing,
}

/// <summary>One evaluation of a node.</summary>
/// <param name="Round">The round, counted from 1; 0 under a strategy with a worklist.</param>
/// <param name="Item">The node, and the edge that it was evaluated for.</param>
/// <param name="Facts">Its values afterwards.</param>
/// <param name="Changed">Whether the solver saw a change, which may be one that has no name.</param>
/// <param name="IsNarrowing">Whether the iteration had turned to narrowing.</param>
/// <param name="Extrapolation">How the value that flows out came about.</param>
/// <param name="Worklist">What waits afterwards.</param>
internal sealed record IterationStep(
    int Round, WorkItem Item, InAndOut Facts, bool Changed, bool IsNarrowing, Extrapolation Extrapolation,
    IReadOnlyList<WorkItem> Worklist);

/// <summary>A node on a worklist or, with a source, an edge in the direction of the flow.</summary>
internal readonly record struct WorkItem(int Node, int? Source = null);

/// <summary>
/// All that a lecture writes down to solve one analysis of one method. Unlike a <see cref="Solution"/>, it can be kept.
/// </summary>
internal sealed record Trace(
    Strategy Strategy, Direction Direction, bool OfBlocks, IReadOnlyList<TracedNode> Nodes, IReadOnlyList<IterationStep> Steps)
{
    /// <summary>The limit on its size: the members, variables and worklist items that it lists, and its steps.</summary>
    public const int MaxEntries = 1_000_000;

    /// <summary>All that the sets can hold; null in an analysis of values.</summary>
    public required IReadOnlyList<Fact>? Universe { get; init; }

    public required bool IsMust { get; init; }

    /// <summary>The bounds at which widening pauses.</summary>
    public required IReadOnlyList<long> Thresholds { get; init; }

    /// <summary>What waits before the first step.</summary>
    public required IReadOnlyList<WorkItem> Worklist { get; init; }
}
