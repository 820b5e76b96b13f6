using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>What a pass must ask before it drops or passes by a block.</summary>
internal static class Blocks
{
    public static bool IsInFilter(this ControlFlow flow, BlockId block) =>
        flow.RegionOf(block) is { IsNone: false } region && flow.Regions[region.Index].Kind == RegionKind.Filter;

    /// <summary>Whether a block is one that the region tree or a <c>finally</c> handler's return depends on.</summary>
    public static bool IsFixed(this ControlFlow flow, BlockId block) =>
        block == BlockId.Entry || !flow.FinallyBefore(block).IsNone
            || (flow.RegionOf(block) is { IsNone: false } region && flow.Regions[region.Index].Entry == block);

    /// <summary>Whether all uses of the values of a block are in that block.</summary>
    public static bool KeepsItsValues(this PassContext pass, BlockId block)
    {
        int uses = 0;
        for (var (op, end) = pass.Body[block]; op < end; op++)
        {
            uses += pass.UseCount(new ValueId(op));
            foreach (ValueId operand in pass.Body.Operands(pass.Body.Ops[op]))
                uses -= pass.Body[operand].Block == block ? 1 : 0;
        }

        return uses == 0;
    }
}
