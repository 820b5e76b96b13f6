using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Lets an edge pass by a block that only jumps on, or that only tests values which are constant along that edge. No code is
/// copied. Loop heads are never passed by, so loops keep their shape and their one entry.
/// </summary>
internal static class JumpThreading
{
    private const int MaxTestOps = 8;

    public static void Run(PassContext pass)
    {
        ControlFlow flow = pass.Body.Flow;
        ReadOnlySpan<int> blocks = flow.Order.Nodes;
        Dictionary<int, int>? passesOnTo = null;

        // Later blocks come first, so that a whole chain of jumps is passed at once.
        for (int position = blocks.Length - 1; position > 0; position--)
        {
            var block = new BlockId(blocks[position]);
            if (!CanPassBy(pass, block))
                continue;
            ReadOnlySpan<int> edges = flow.Graph.IncomingEdges(block.Index), sources = flow.Graph.Predecessors(block.Index);
            for (int i = 0; i < edges.Length; i++)
            {
                var source = new BlockId(sources[i]);
                if (flow.Order.Position(source.Index) < 0 || Destination(pass, block, i) is not int target)
                    continue;
                target = passesOnTo?.GetValueOrDefault(target, target) ?? target;
                if (flow.RegionOf(new BlockId(target)) != flow.RegionOf(block))
                    continue;
                if (pass.Body[pass.Body.Terminator(block)].Code == Opcode.Jump)
                    (passesOnTo ??= [])[block.Index] = target;
                if (pass.Body[pass.Body.Terminator(source)].Code is Opcode.Jump or Opcode.Branch or Opcode.Switch
                    && flow.RegionOf(source) == flow.RegionOf(block))
                {
                    pass.Editor.Redirect(edges[i], new BlockId(target));
                    pass.Note(pass.Body.Terminator(block), "is passed by");
                }
            }
        }
    }

    private static bool CanPassBy(PassContext pass, BlockId block)
    {
        var (start, end) = pass.Body[block];
        if (end - start > MaxTestOps || pass.Body.Ops[end - 1].Code is not (Opcode.Jump or Opcode.Branch or Opcode.Switch)
            || pass.Body.Flow.Order.IsHead(block.Index) || pass.Body.Flow.IsFixed(block) || pass.Body.Flow.IsInFilter(block))
            return false;
        foreach (ref readonly Op op in pass.Body.Ops[start..(end - 1)])
        {
            if (!op.IsPure)
                return false;
        }

        return pass.KeepsItsValues(block);
    }

    /// <summary>Where a block goes on to when it is entered by one of its incoming edges, if that is known.</summary>
    private static int? Destination(PassContext pass, BlockId block, int incoming)
    {
        Body body = pass.Body;
        ref readonly Op terminator = ref body[body.Terminator(block)];
        Graph graph = body.Flow.Graph;
        ReadOnlySpan<int> successors = graph.Successors(block.Index);
        if (terminator.Code == Opcode.Jump)
            return successors[0];
        if (graph.Predecessors(block.Index).Length == 1
            || ValueAlong(pass, body.Operand(terminator, 0), block, incoming) is not long value)
            return null;
        return terminator.Code == Opcode.Branch ? successors[value != 0 ? 0 : 1]
            : body.Cases(terminator).BinarySearch(value) is var match and >= 0 ? successors[match]
            : successors[^1];
    }

    /// <summary>The recursion stays within the block's few ops.</summary>
    private static long? ValueAlong(PassContext pass, ValueId value, BlockId block, int incoming)
    {
        Body body = pass.Body;
        ref readonly Op op = ref body[value];
        if (op.Block != block || op.Code == Opcode.Constant)
            return op.Code == Opcode.Constant && op.Type.Kind is not (TypeKind.Opaque or TypeKind.Address) ? op.Immediate : null;
        if (body.IsPlainArithmetic(op))
        {
            return ValueAlong(pass, body.Operand(op, 0), block, incoming) is long left
                && ValueAlong(pass, body.Operands(op)[^1], block, incoming) is long right
                && ConstantFolder.Fold(op, body[body.Operand(op, 0)].Type, left, right, out long result) == Folding.Value
                ? result
                : null;
        }

        Op held = pass.Ssa.Body[pass.Ssa.ValueOf(value)];
        return op.Code == Opcode.LoadSlot && held.Code == Opcode.Phi && held.Block == block
            && pass.Ssa.Body.Operand(held, incoming) is { IsNone: false } arriving
            ? pass.Method.Solve(Catalog.Constants)[arriving].Bits
            : null;
    }
}
