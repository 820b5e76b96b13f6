using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>Whether a value or assignment can be made once, before its innermost loop, and if not, why.</summary>
internal enum Mobility : byte
{
    /// <summary>It can differ between iterations, or is no arithmetic.</summary>
    Varies,

    /// <summary>It is invariant, but may throw where the loop would not have computed it, or only after some effect.</summary>
    MayThrow,

    /// <summary>It is invariant by way of an assignment in the loop, which cannot move.</summary>
    Waits,

    /// <summary>The assignment's value can move, but the loop assigns its variable elsewhere too.</summary>
    AssignedAgain,

    /// <summary>
    /// The assignment's value can move, but its variable's earlier value may still be read, in the loop or after it.
    /// </summary>
    ReadBefore,

    Moves,
}

/// <summary>
/// Loop-invariant computations (Aho, Sethi and Ullman 1986, section 10.7), in one pass over each loop. A computation that cannot
/// throw may move even if the loop runs zero times. An assignment may move if it is the loop's only one to its variable, and
/// that variable is not live into the head: this one test covers the uses in the loop and those after its exits.
/// </summary>
internal sealed class LoopInvariants(Workspace workspace) : ExplainedSolution(workspace)
{
    private readonly List<(Loop Loop, ValueId Op)> _statements = [];
    private Mobility[] _ofOp = [];
    private Mobility[] _ofCopy = [];
    private bool[] _isPartOfMore = [];
    private int[] _storeCounts = [];

    public static Analysis<LoopInvariants> Definition { get; } =
        new("loop-invariants", "what may move out of its loop, and why the rest may not", isSet: false,
            method => new LoopInvariants(method));

    /// <summary>
    /// The assignments in loops, and the greatest invariant trees of operators, in the order in which they run.
    /// </summary>
    public IReadOnlyList<(Loop Loop, ValueId Op)> Candidates => _statements;

    public Mobility this[ValueId op] => _ofOp[op.Index];

    public override long CountFound() => _statements.Count(candidate => this[candidate.Op] != Mobility.Varies);

    /// <summary>Whether an op is an operator that somebody wrote.</summary>
    private bool IsOperator(ValueId op) =>
        Body[op].IsArithmetic && !Expressions.IsInvisible(Body[op]) && !Expressions.IsLiteral(Body, Body[op], out _);

    protected override IEnumerable<(ValueId Op, Fact Fact)> Explain()
    {
        foreach (var (loop, op) in _statements)
        {
            bool isStore = Body[op].Code == Opcode.StoreSlot;
            if ((isStore ? NameOf(Body[op].Slot, op) : TextOf(op)) is not { } subject)
                continue;
            yield return (op, new Fact(subject, this[op] switch
            {
                Mobility.Moves => $"invariant; may move before {loop.Name(Workspace)}",
                Mobility.Waits => "invariant; may not move, as it reads an assignment that stays",
                Mobility.MayThrow => "invariant; may not move, as it can fail where the loop would not have computed it",
                Mobility.AssignedAgain => $"invariant; may not move, as the loop assigns {subject} elsewhere too",
                Mobility.ReadBefore => $"invariant; may not move, as the earlier value of {subject} may still be read",
                _ => $"not invariant; {WhyItVaries(loop, Body.Operand(Body[op], 0))}",
            }));
        }
    }

    private protected override Effort Compute()
    {
        _statements.Clear();
        List<Loop> loops = Loop.AllOf(Body.Flow);
        if (loops.Count == 0)
            return default;
        Buffers.Take(ref _ofOp, Body.OpCount, Mobility.Varies);
        Buffers.Take(ref _isPartOfMore, Body.OpCount, false);
        Buffers.Take(ref _ofCopy, Workspace.Ssa.Body.OpCount, Mobility.Varies);
        Buffers.Take(ref _storeCounts, Body.Slots.Length, 0);
        long visits = 0;
        foreach (Loop loop in loops)
        {
            CountStores(loop, +1);
            foreach (int block in loop.Blocks)
                visits += loop.ContainsDirectly(block) ? Classify(loop, new BlockId(block)) : 0;
            CountStores(loop, -1);
        }

        _statements.RemoveAll(candidate => _isPartOfMore[candidate.Op.Index]);
        return new Effort(visits, Widened: false, Exhausted: false);
    }

    private void CountStores(Loop loop, int amount)
    {
        foreach (int block in loop.Blocks)
        {
            OpRange ops = Body[new BlockId(block)];
            foreach (ref readonly Op op in Body.Ops[ops.Start..ops.End])
            {
                if (op.Code == Opcode.StoreSlot)
                    _storeCounts[op.Slot.Index] += amount;
            }
        }
    }

    private int Classify(Loop loop, BlockId block)
    {
        // Whatever the head does first, the loop does first, so that may throw just as well before the loop.
        bool isFirst = block == loop.Head && Body.Flow.Regions.IsEmpty;
        var (start, end) = Body[block];
        for (var value = new ValueId(start); value.Index < end; value = new ValueId(value.Index + 1))
        {
            ref readonly Op op = ref Body[value];
            bool isAssignment = op.Code == Opcode.StoreSlot && !Body[op.Slot].Has(SlotFlags.InMemory | SlotFlags.Temporary);
            Mobility mobility = _ofOp[value.Index] = op.Code == Opcode.Constant ? Mobility.Moves
                : Body.IsVariable(op) ? OfLoad(loop, value)
                : isAssignment ? OfAssignment(loop, value)
                : !Body.IsPlainArithmetic(op) ? Mobility.Varies
                : Least(OfOperands(loop, op), isFirst || Body.NeverThrows(op) ? Mobility.Moves : Mobility.MayThrow);
            isFirst &= op.IsPure || isAssignment;
            if (isAssignment || (mobility != Mobility.Varies && IsOperator(value)))
                _statements.Add((loop, value));
            foreach (ValueId operand in mobility != Mobility.Varies ? Body.Operands(op) : [])
                _isPartOfMore[operand.Index] |= _ofOp[operand.Index] == mobility && Body[operand].Block == block;
        }

        return end - start;
    }

    private static Mobility Least(Mobility left, Mobility right) => left < right ? left : right;

    private Mobility OfLoad(Loop loop, ValueId load)
    {
        ValueId held = Workspace.Ssa.Unrefined(Workspace.Ssa.ValueOf(load));
        if (_storeCounts[Body[load].Slot.Index] == 0)
            return Workspace.Ssa.MayReadUnassigned(Body[load].Slot) ? Mobility.MayThrow : Mobility.Moves;
        Mobility assignment = loop.ContainsDirectly(Workspace.Ssa.Body[held].Block.Index) ? _ofCopy[held.Index] : Mobility.Varies;
        return assignment is Mobility.Varies or Mobility.Moves ? assignment : Mobility.Waits;
    }

    private Mobility OfOperands(Loop loop, in Op op)
    {
        Mobility least = Mobility.Moves;
        foreach (ValueId operand in Body.Operands(op))
            least = Least(least, loop.ContainsDirectly(Body[operand].Block.Index) ? _ofOp[operand.Index] : Mobility.Varies);
        return least;
    }

    private Mobility OfAssignment(Loop loop, ValueId store)
    {
        SlotId slot = Body[store].Slot;
        Mobility value = OfOperands(loop, Body[store]);
        return _ofCopy[Workspace.Ssa.ValueOf(store).Index] = value <= Mobility.MayThrow ? value
            : _storeCounts[slot.Index] > 1 ? Mobility.AssignedAgain
            : Workspace.Ssa.Usage.LiveIn(loop.Head.Index).Contains(slot.Index) ? Mobility.ReadBefore
            : value;
    }

    private string WhyItVaries(Loop loop, ValueId value)
    {
        while ((Body[value].IsArithmetic || Body[value].Code == Opcode.Reinterpret)
            && loop.ContainsDirectly(Body[value].Block.Index)
            && Array.FindIndex(
                Body.Operands(Body[value]).ToArray(), operand => this[operand] == Mobility.Varies) is var varying and >= 0)
            value = Body.Operand(Body[value], varying);
        return Body[value].Code switch
        {
            Opcode.LoadSlot when NameOf(Body[value].Slot, value) is { } name =>
                Body[Body[value].Slot].Has(SlotFlags.InMemory)
                    ? $"the address of {name} is taken"
                    : $"{name} changes in the loop",
            Opcode.LoadSlot => "it depends on a branch in the loop",
            Opcode.Call or Opcode.CallVirtual or Opcode.CallIndirect or Opcode.Result => "it makes a call",
            Opcode.New or Opcode.NewArray or Opcode.Box => "it allocates",
            Opcode.Read => "it reads input",
            >= Opcode.LoadField and <= Opcode.Load => "it reads memory",
            _ => "it is not arithmetic on variables",
        };
    }
}
