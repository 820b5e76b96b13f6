namespace Weir.Analyses;

/// <summary>The analyses that come with Weir.</summary>
public static class Catalog
{
    /// <summary><c>constants</c>.</summary>
    public static Analysis<ValueFacts<Constant>> Constants { get; } =
        Analysis.Forward<ConstantPropagation, Constant>("constants", "variables that always hold one number, string or null");

    /// <summary><c>ranges</c>.</summary>
    public static Analysis<ValueFacts<IntegerRange>> Ranges { get; } =
        Analysis.Forward<RangeAnalysis, IntegerRange>("ranges", "the interval and known bits of each integer");

    /// <summary><c>demanded-bits</c>.</summary>
    public static Analysis<ValueFacts<BitMask>> DemandedBits { get; } =
        Analysis.Backward<DemandedBits, BitMask>("demanded-bits", "the bits of each integer that can affect anything observable");

    /// <summary><c>reaching-definitions</c>.</summary>
    public static Analysis<SetSolution> ReachingDefinitions { get; } = SetSolution.Define(
        "reaching-definitions", "assignments that reach here on some path", method => new ReachingDefinitions(method));

    /// <summary><c>must-reach-definitions</c>.</summary>
    public static Analysis<SetSolution> MustReachDefinitions { get; } = SetSolution.Define(
        "must-reach-definitions", "assignments that reach here on every path", method => new MustReachDefinitions(method));

    /// <summary><c>live-variables</c>.</summary>
    public static Analysis<SetSolution> LiveVariables { get; } = SetSolution.Define(
        "live-variables", "variables that may be read before they are assigned", method => new LiveVariables(method));

    /// <summary><c>needed-variables</c>.</summary>
    public static Analysis<SetSolution> NeededVariables { get; } = SetSolution.Define(
        "needed-variables", "live variables whose values can affect a result", method => new NeededVariables(method));

    /// <summary><c>available-expressions</c>.</summary>
    public static Analysis<SetSolution> AvailableExpressions { get; } = SetSolution.Define(
        "available-expressions", "expressions computed on every path, and unchanged since", Availability.OfExpressions);

    /// <summary><c>partially-available-expressions</c>.</summary>
    public static Analysis<SetSolution> PartiallyAvailableExpressions { get; } = SetSolution.Define(
        "partially-available-expressions", "expressions computed on some path, and unchanged since", Availability.Partial);

    /// <summary><c>busy-expressions</c>.</summary>
    public static Analysis<SetSolution> BusyExpressions { get; } = SetSolution.Define(
        "busy-expressions", "expressions that every path computes before they change", method => new BusyExpressions(method));

    /// <summary><c>copies</c>.</summary>
    public static Analysis<SetSolution> Copies { get; } = SetSolution.Define(
        "copies", "copies made on every path, with both sides unchanged since", Availability.OfCopies);

    /// <summary><c>use-def</c>.</summary>
    public static Analysis<UseDefChains> UseDef { get; } = new(
        "use-def", "the assignments that a statement may read", isSet: true, method => new UseDefChains(method));

    /// <summary><c>def-use</c>.</summary>
    public static Analysis<DefUseChains> DefUse { get; } = new(
        "def-use", "the places that may read what a statement assigns", isSet: true, method => new DefUseChains(method));

    /// <summary><c>dominators</c>.</summary>
    public static Analysis<Dominators> Dominators { get; } = new(
        "dominators", "lines on every path from the entry to here", isSet: true, method => new Dominators(method));

    /// <summary><c>post-dominators</c>.</summary>
    public static Analysis<PostDominators> PostDominators { get; } = new(
        "post-dominators", "lines on every path from here to an exit", isSet: true, method => new PostDominators(method));

    /// <summary><c>nullness</c>.</summary>
    public static Analysis<ValueFacts<Nullness>> Nullness { get; } =
        Analysis.Forward<NullnessAnalysis, Nullness>("nullness", "references that are always, or never, null");

    /// <summary><c>loop-invariants</c>.</summary>
    public static Analysis LoopInvariants => Analyses.LoopInvariants.Definition;

    /// <summary><c>induction-variables</c>.</summary>
    public static Analysis InductionVariables => Analyses.InductionVariables.Definition;

    /// <summary>Every analysis.</summary>
    public static IReadOnlyList<Analysis> All { get; } =
    [
        ReachingDefinitions, MustReachDefinitions, LiveVariables, NeededVariables,
        AvailableExpressions, PartiallyAvailableExpressions, BusyExpressions, Copies, UseDef, DefUse, Dominators,
        Constants, Ranges, DemandedBits, PostDominators, Nullness,
        LoopInvariants, InductionVariables,
    ];
}
