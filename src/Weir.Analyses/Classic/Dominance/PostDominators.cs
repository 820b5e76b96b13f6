using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The blocks that lie on every path from a block to an exit. Exceptions are not counted; a <c>throw</c> is an exit, and so is
/// the head of an endless loop.
/// </summary>
public sealed class PostDominators : DominanceSets
{
    internal PostDominators(Workspace workspace)
        : base(workspace, Direction.Backward)
    {
    }

    /// <summary>Whether every path from a reachable block to an exit passes <paramref name="postDominator"/>.</summary>
    public bool PostDominates(BlockId postDominator, BlockId block) => Holds(postDominator, block);
}
