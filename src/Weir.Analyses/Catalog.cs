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

    /// <summary><c>post-dominators</c>.</summary>
    public static Analysis<PostDominators> PostDominators { get; } =
        new("post-dominators", "lines on every path from here to an exit", isSet: true, workspace => new PostDominators(workspace));

    /// <summary><c>nullness</c>.</summary>
    public static Analysis<ValueFacts<Nullness>> Nullness { get; } =
        Analysis.Forward<NullnessAnalysis, Nullness>("nullness", "references that are always, or never, null");

    /// <summary>Every analysis.</summary>
    public static IReadOnlyList<Analysis> All { get; } = [Constants, Ranges, DemandedBits, PostDominators, Nullness];
}
