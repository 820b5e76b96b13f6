namespace Weir.Optimizer;

/// <summary>The passes that come with Weir.</summary>
public static class Passes
{
    /// <summary>
    /// Every pass, in the default order. Any order is correct; this one settles in few rounds. Facts are used up before code
    /// moves, and products of induction variables are reduced before they could become shifts.
    /// </summary>
    public static IReadOnlyList<Pass> All { get; } =
    [
        new("branches", "removes unreachable code, and branches and switches that facts decide", DecidedBranches.Run),
        new("constants", "replaces what has one known value by that value", ConstantFolding.Run),
        new("overflow-checks", "removes overflow checks that cannot fire", OverflowChecks.Run),
        new("known-bits", "removes masks and conversions that change no value", KnownBitOperations.Run),
        new("demanded-bits", "removes operations on bits that nothing demands", UndemandedBits.Run),
        new("narrowing", "computes in a narrower type where only low bits are demanded", Narrowing.Run),
        new("copies", "propagates copies, and passes values on without a temporary variable", CopyPropagation.Run),
        new("algebra", "applies identities such as x + 0 = x and x - x = 0", AlgebraicIdentities.Run),
        new("reassociation", "combines the literals of a sum, product or mask", Reassociation.Run),
        new("peepholes", "simplifies negated comparisons, double conversions and idle branches", Peepholes.Run),
        new("value-numbering", "reuses a value that has been computed already", ValueNumberingPass.Run) { IsLeftToJit = true },
        new("dead-code", "removes assignments and computations that are not needed", DeadCode.Run),
        new("dead-loops", "removes loops without effect that are proved to end", DeadLoops.Run),
        new("jump-threading", "lets a jump go straight to where it is bound to end up", JumpThreading.Run),
        new("block-merging", "joins blocks that always run one after the other", BlockMerging.Run),
        new("available-expressions", "reuses expressions that every path has computed",
            AvailableExpressions.Run) { IsLeftToJit = true },
        new("busy-expressions", "computes once, before a branch, what all its arms compute",
            BusyExpressionHoisting.Run) { IsLeftToJit = true },
        new("loop-invariants", "moves invariant computations out of loops", LoopInvariantCodeMotion.Run) { IsLeftToJit = true },
        new("lazy-code-motion", "removes partial redundancies", LazyCodeMotion.Run) { IsLeftToJit = true },
        new("induction-variables", "turns products of loop counters into sums, and replaces the counters",
            InductionStrengthReduction.Run) { IsLeftToJit = true },
        new("strength-reduction", "turns powers, products and quotients into cheaper operations", StrengthReduction.Run),
    ];

    /// <summary>The passes that run unless others are named.</summary>
    public static IReadOnlyList<Pass> DefaultFor(bool hasJit) => [.. All.Where(pass => !(hasJit && pass.IsLeftToJit))];
}
