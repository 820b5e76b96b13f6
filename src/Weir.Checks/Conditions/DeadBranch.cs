using Weir.Core;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>Knows a defensive test: one that guards against what cannot happen today, by throwing a new exception.</summary>
internal static class DeadBranch
{
    /// <summary>How many blocks it may take to put an exception and its message together.</summary>
    private const int MaxBlocks = 64;

    /// <summary>Whether the way that a decided test of the slot form never goes does nothing but throw a new exception.</summary>
    public static bool OnlyThrows(SsaForm ssa, Outcomes outcomes, ValueId test)
    {
        Body body = ssa.SlotForm;
        Graph graph = body.Flow.Graph;
        BlockId home = body[test].Block;
        if (outcomes.BranchOn(test) is not bool agrees)
            return false;

        int first = graph.FirstEdge(home.Index);
        List<int> blocks = [graph.Target(outcomes.Of(test) == agrees ? first + 1 : first)];
        bool throws = false;
        for (int i = 0; i < blocks.Count; i++)
        {
            var block = new BlockId(blocks[i]);
            Op end = body[body.Terminator(block)];
            bool isPreparation = end.Code is Opcode.Jump or Opcode.Branch or Opcode.Guard or Opcode.Throw
                && !HasEffect(body, block);

            // In "a && b", the way from a dead "a" leads on to the code that runs anyway as well as to the throw.
            bool rejoins = i > 0 && outcomes.IsReached(block) && (!isPreparation || end.Code == Opcode.Branch || throws);
            if (isPreparation && end.Code == Opcode.Throw)
                throws |= end.OperandCount == 1 && ssa.Body[ssa.Root(
                    ssa.ValueOf(body.Operand(end, 0)))].Code is Opcode.New or Opcode.Call or Opcode.CallVirtual;
            else if (rejoins)
                continue;
            else if (!isPreparation || blocks.Count > MaxBlocks)
                return false;
            else
                blocks.AddRange(graph.Successors(block.Index)[..(end.Code == Opcode.Branch ? 2 : 1)].ToArray().Except(blocks));
        }

        return throws;
    }

    /// <summary>A call counts if it is made for its effect, unless that is on a local such as the builder of a string.</summary>
    private static bool HasEffect(Body body, BlockId block)
    {
        foreach (ref readonly Op op in body.Ops[body[block].Start..body[block].End])
        {
            bool isCallForEffect = op.Code is Opcode.Call or Opcode.CallVirtual or Opcode.CallIndirect && !op.HasResult
                && (op.OperandCount == 0 || body[body.Operand(op, 0)].Code != Opcode.SlotAddress);
            if (isCallForEffect || op.Code is Opcode.StoreField or Opcode.StoreStatic or Opcode.Print)
                return true;
        }

        return false;
    }
}
