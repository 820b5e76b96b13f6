using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Removes an innermost loop that has no effect, leaves nothing behind that is read, has one place to go, and is proved to end:
/// each iteration tests a counter that it steps once, and the counter cannot step over its bound by wrapping.
/// </summary>
internal static class DeadLoops
{
    public static void Run(PassContext pass)
    {
        DominatorTree? dominators = null;
        foreach (Loop loop in Loop.AllOf(pass.Body.Flow))
        {
            if (loop.ExitTargets().Distinct().ToList() is not [int exit] || !HasNoEffect(pass, loop, exit)
                || pass.Method.Solve(InductionVariables.Definition).Loops.Find(found => found.Loop == loop) is not { } inductions)
                continue;
            dominators ??= new DominatorTree().Compute(pass.Body.Flow.Graph, BlockId.Entry.Index);
            int[] latches = [.. pass.Body.Flow.Graph.Predecessors(loop.Head.Index).ToArray().Where(loop.Contains)];
            bool AlwaysRuns(int block) => latches.All(latch => dominators.Dominates(block, latch));
            if (!loop.Blocks.ToArray()
                .Any(block => AlwaysRuns(block) && TestsCounter(pass, inductions, new BlockId(block), AlwaysRuns)))
                continue;
            pass.Editor.Jump(loop.Head, new BlockId(exit));
            pass.Note(pass.Body.Terminator(loop.Head), "is a loop without effect");
        }
    }

    private static bool HasNoEffect(PassContext pass, Loop loop, int exit)
    {
        Body body = pass.Body;
        foreach (int block in loop.Blocks)
        {
            var id = new BlockId(block);
            if (!loop.ContainsDirectly(block) || body.Flow.RegionOf(id) != body.Flow.RegionOf(new BlockId(exit))
                || !pass.KeepsItsValues(id))
                return false;
            for (var (i, end) = body[id]; i < end; i++)
            {
                ref readonly Op op = ref body.Ops[i];
                bool isIdle = op.Code == Opcode.StoreSlot
                    ? !body[op.Slot].Has(SlotFlags.InMemory) && !pass.Ssa.Usage.LiveIn(exit).Contains(op.Slot.Index)
                    : op.IsPure || op.Code is Opcode.Nop or Opcode.Jump or Opcode.Branch or Opcode.Switch
                    || (op.IsArithmetic && body.NeverThrows(op));
                if (!isIdle)
                    return false;
            }
        }

        return true;
    }

    /// <summary>Whether a block leaves the loop by a test that its counter must come to fail.</summary>
    private static bool TestsCounter(PassContext pass, Inductions inductions, BlockId block, Func<int, bool> alwaysRuns)
    {
        Body body = pass.Body;
        ref readonly Op branch = ref body[body.Terminator(block)];
        ReadOnlySpan<int> successors = body.Flow.Graph.Successors(block.Index);
        if (branch.Code != Opcode.Branch || inductions.Loop.Contains(successors[0]) == inductions.Loop.Contains(successors[1]))
            return false;
        ValueId tested = body.Operand(branch, 0);
        bool isComparison = body[tested].Code == Opcode.Compare;
        for (int side = 0; side < (isComparison ? 2 : 1); side++)
        {
            ValueId counter = isComparison ? body.Operand(body[tested], side) : tested;
            ValueId bound = isComparison ? body.Operand(body[tested], 1 - side) : ValueId.None;
            if (!inductions.Derived.TryGetValue(counter, out Linear function) || !function.HasOnlyLiterals
                || !alwaysRuns(body[counter].Block.Index)
                || inductions.Basic[function.Variable] is not [var step] || body.LiteralOf(step.Amount) is not long amount
                || !alwaysRuns(body[step.Store].Block.Index) || !(bound.IsNone || inductions.Loop.IsInvariant(pass.Ssa, bound)))
                continue;
            IrType type = body[counter].Type;
            Condition stays = isComparison ? body[tested].Condition(type) : new Condition(Comparison.NotEqual, type);
            stays = side == 0 ? stays : stays.Swapped;
            long stride = IrType.Integer(type.Bits, type.Bits, isUnsigned: false)
                .Wrap(function.Scale * (step.IsSubtracted ? -amount : amount));
            IntegerRange bounds = bound.IsNone ? IntegerRange.Of(type.Bits, 0) : pass.Fact(Catalog.Ranges, bound);
            if (!IntegerRange.IsBottom(bounds)
                && ComesToFail(inductions.Loop.Contains(successors[0]) ? stays : stays.Negated, stride, bounds))
                return true;
        }

        return false;
    }

    /// <summary>An odd stride visits every value. Any other must not be able to wrap while the condition holds.</summary>
    private static bool ComesToFail(Condition stays, long stride, in IntegerRange bounds)
    {
        var (min, max) = ConstantFolder.Limits(bounds.Bits, stays.IsUnsigned);
        var (least, greatest) =
            stays.IsUnsigned ? ((Int128)bounds.UnsignedMin, (Int128)bounds.UnsignedMax) : (bounds.Min, bounds.Max);
        return stays.Comparison switch
        {
            Comparison.Equal => stride != 0,
            Comparison.NotEqual => long.IsOddInteger(stride),
            Comparison.Less => stride > 0 && greatest - 1 + stride <= max,
            Comparison.LessOrEqual => stride > 0 && greatest + stride <= max,
            Comparison.Greater => stride < 0 && least + 1 + stride >= min,
            _ => stride < 0 && least + stride >= min,
        };
    }
}
