namespace Weir.Core;

/// <summary>What an iteration cost, and how it ended.</summary>
/// <param name="Transfers">The number of times that a node was evaluated.</param>
/// <param name="Widened">Whether it widened, so that another strategy may reach another sound result.</param>
/// <param name="Exhausted">Whether its budget ran out before the fixpoint, so that only top is known to be sound.</param>
public readonly record struct Effort(long Transfers, bool Widened, bool Exhausted);
