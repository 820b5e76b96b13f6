using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Turns a branch or switch into a jump if constants, ranges and nullness together leave it one place to go, and so drops the
/// code that no run reaches. Filters are left alone, as their handlers need them whole.
/// </summary>
internal static class DecidedBranches
{
    public static void Run(PassContext pass)
    {
        ControlFlow flow = pass.Body.Flow;
        for (var block = new BlockId(0); block.Index < flow.BlockCount; block = new BlockId(block.Index + 1))
        {
            ValueId terminator = pass.Body.Terminator(block);
            if (flow.Order.Position(block.Index) < 0)
            {
                pass.Editor.Sweep();
                pass.Note(new ValueId(pass.Body[block].Start), "is unreachable");
            }
            else if (pass.Body[terminator].Code is Opcode.Branch or Opcode.Switch && !flow.IsInFilter(block)
                && OnlyTarget(pass, block) is int target)
            {
                pass.Editor.Jump(block, new BlockId(target));
                pass.Note(terminator, "always goes one way");
            }
        }
    }

    private static int? OnlyTarget(PassContext pass, BlockId block)
    {
        Graph graph = pass.Body.Flow.Graph;
        int? only = null;
        for (int edge = graph.FirstEdge(block.Index); edge < graph.FirstEdge(block.Index + 1); edge++)
        {
            if (!pass.Method.Solve(Catalog.Ranges).IsFeasible(edge) || !pass.Method.Solve(Catalog.Constants).IsFeasible(edge)
                || !pass.Method.Solve(Catalog.Nullness).IsFeasible(edge))
                continue;
            if (only is int other && other != graph.Target(edge))
                return null;
            only = graph.Target(edge);
        }

        return only;
    }
}
