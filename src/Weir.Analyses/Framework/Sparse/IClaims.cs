using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A solution whose facts a run can test, whatever its lattice.</summary>
internal interface IClaims
{
    /// <summary>Whether it says what the uses of values ask of them, rather than what the values are.</summary>
    bool IsBackward { get; }

    bool IsReachable(BlockId block);

    bool IsFeasible(int edge);

    /// <summary>What is claimed of a value of the SSA form.</summary>
    Claim ClaimOf(ValueId value);

    /// <summary>
    /// What the facts at some points of a statement claim of each slot; null if they claim that the points are never reached.
    /// </summary>
    Claim[]? ClaimsAt(Statement statement, IReadOnlyList<ProgramPoint> points);
}
