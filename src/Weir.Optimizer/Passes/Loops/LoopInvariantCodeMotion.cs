using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Moves before each loop what <see cref="LoopInvariants"/> says may move: a whole assignment if it can, and else its value, into
/// a new variable. They keep their order. What is invariant in an outer loop too moves on in the next round.
/// </summary>
internal static class LoopInvariantCodeMotion
{
    public static void Run(PassContext pass)
    {
        if (!pass.Body.Flow.Order.HasCycles)
            return;
        LoopInvariants invariants = pass.Method.Solve(LoopInvariants.Definition);
        foreach (var inLoop in invariants.Candidates.Where(candidate => invariants[candidate.Op] == Mobility.Moves)
            .GroupBy(candidate => candidate.Loop))
        {
            if (pass.Preheader(inLoop.Key) is not { IsNone: false } preheader)
                continue;
            foreach (var (_, op) in inLoop)
                Hoist(pass, op, preheader);
        }
    }

    private static void Hoist(PassContext pass, ValueId op, ValueId preheader)
    {
        bool isAssignment = pass.Body[op].Code == Opcode.StoreSlot;
        ValueId value = isAssignment ? pass.Body.Operand(pass.Body[op], 0) : op;
        SlotId slot = isAssignment ? pass.Body[op].Slot : pass.Editor.NewSlot(pass.Body[op].Type);
        pass.Editor.Insert(
            preheader, pass.Body[op] with { Code = Opcode.StoreSlot, Type = IrType.Void, Slot = slot, Flags = OpFlags.None, Detail = 0 }, pass.CopyTree(value, preheader));
        if (isAssignment)
            pass.Editor.Remove(op);
        else
            pass.Editor.Substitute(op, pass.Editor.Load(op, slot));
        pass.Note(op, "moves out of its loop");
    }
}
