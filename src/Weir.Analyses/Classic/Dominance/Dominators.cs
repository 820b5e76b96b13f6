using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The blocks that lie on every path from the entry to a block. Every edge is followed, exceptional ones too.</summary>
public sealed class Dominators : DominanceSets
{
    internal Dominators(Workspace workspace)
        : base(workspace, Direction.Forward)
    {
    }

    /// <summary>Whether every path from the entry to a reachable block passes <paramref name="dominator"/>.</summary>
    public bool Dominates(BlockId dominator, BlockId block) => Holds(dominator, block);
}
