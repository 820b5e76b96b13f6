using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>Appends to a block the one that it jumps to, if nothing else leads there.</summary>
internal static class BlockMerging
{
    public static void Run(PassContext pass)
    {
        ControlFlow flow = pass.Body.Flow;
        foreach (int index in flow.Order.Nodes)
        {
            var block = new BlockId(index);
            if (pass.Body[pass.Body.Terminator(block)].Code != Opcode.Jump)
                continue;
            var next = new BlockId(flow.Graph.Successors(index)[0]);
            if (flow.Graph.Predecessors(next.Index).Length > 1 || flow.RegionOf(next) != flow.RegionOf(block)
                || flow.IsFixed(next))
                continue;
            pass.Editor.MergeWithSuccessor(block);
            pass.Note(pass.Body.Terminator(block), "needs no jump");
        }
    }
}
