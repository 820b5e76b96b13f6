using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A universe whose members are established by ops, and spoiled by a write to any variable that they mention: expressions and
/// copies. The method is reduced to those two kinds of step, so a transfer function never sees the other ops.
/// </summary>
internal abstract class Formulas(Workspace method) : Universe(method)
{
    /// <summary>A member that is established, or the complement of an index of <see cref="_mentioning"/>.</summary>
    private int[] _steps = [];
    private int[] _firstStep = [];
    private int[] _established = [];
    private int[] _firstOps = [];
    private int[] _lastWrite = [];

    /// <summary>The members that mention each slot, and last those that mention an exposed one.</summary>
    private BitSet[] _mentioning = [];
    private int _stepCount;
    private int _memberCount;
    private int _runStart;

    protected override int SetCount => base.SetCount + Body.Slots.Length;

    private int AnyExposed => Body.Slots.Length;

    /// <summary>The member that an op establishes, or -1.</summary>
    public int EstablishedBy(ValueId op) => _established[op.Index];

    /// <summary>The first op that establishes a member.</summary>
    public ValueId FirstOpOf(int member) => new(_firstOps[member]);

    /// <summary>The members that a write to a slot spoils.</summary>
    public ref readonly BitSet Mentioning(SlotId slot) => ref _mentioning[slot.Index];

    /// <summary>Adds what some ops establish and removes what they spoil, taking them in the given direction.</summary>
    public void Apply(OpRange ops, Direction direction, ref BitSet set)
    {
        ReadOnlySpan<int> steps = _steps.AsSpan(_firstStep[ops.Start].._firstStep[ops.End]);
        for (int i = 0; i < steps.Length; i++)
        {
            int step = steps[direction == Direction.Forward ? i : steps.Length - 1 - i];
            if (step >= 0)
                set.Add(step);
            else
                set.ExceptWith(_mentioning[~step]);
        }
    }

    protected sealed override int Collect(ref BitSet artificial)
    {
        ReadOnlySpan<Op> ops = Body.Ops;
        ReadOnlySpan<Access> accesses = Accesses.All;
        Span<int> firstStep = Buffers.Take(ref _firstStep, ops.Length + 1);
        Span<int> established = Buffers.Take(ref _established, ops.Length);
        Buffers.Reserve(ref _steps, ops.Length + accesses.Length);
        Buffers.Reserve(ref _firstOps, ops.Length);
        Buffers.Take(ref _lastWrite, AnyExposed + 1, -1);
        _stepCount = _memberCount = _runStart = 0;
        Start();
        for (int i = 0, next = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            firstStep[i] = _stepCount;
            int member = established[i] = op.IsArithmetic || op.Code == Opcode.StoreSlot ? Recognize(new ValueId(i)) : -1;
            for (; next < accesses.Length && accesses[next].Op == i; next++)
            {
                if (accesses[next].Kind is not (AccessKind.Read or AccessKind.ReadExposed))
                    Spoil(accesses[next].Slot < 0 ? AnyExposed : accesses[next].Slot, i);
            }

            if (member >= 0)
                _steps[_stepCount++] = member;
            if (op.IsTerminator && !RunsOn(op, i))
                _runStart = i + 1;
        }

        firstStep[^1] = _stepCount;
        return _memberCount;
    }

    protected sealed override void Index()
    {
        foreach (ref BitSet members in Buffers.Take(ref _mentioning, AnyExposed + 1))
            members.Clear();
        for (int member = 0; member < _memberCount; member++)
            NoteSlots(member, FirstOpOf(member));
    }

    protected sealed override int OriginOf(int member) => Body[FirstOpOf(member)].Origin;

    /// <summary>Forgets the previous method.</summary>
    protected abstract void Start();

    /// <summary>
    /// The member that an arithmetic op or an assignment establishes, or -1. Ops come in order, before their own writes count.
    /// </summary>
    protected abstract int Recognize(ValueId value);

    protected int NewMember(ValueId op)
    {
        _firstOps[_memberCount] = op.Index;
        return _memberCount++;
    }

    /// <summary>Whether an op has run, in a straight line, before the one that is being recognised.</summary>
    protected bool IsInRun(ValueId earlier, ValueId current) => earlier.Index >= _runStart && earlier.Index < current.Index;

    /// <summary>Whether a load in the current run still has the value of its variable.</summary>
    protected bool IsFresh(ValueId load)
    {
        int slot = Body[load].Slot.Index;
        return !Body.Slots[slot].Has(SlotFlags.Temporary) && _lastWrite[slot] < load.Index
            && (_lastWrite[AnyExposed] < load.Index || !Accesses.Exposed.Contains(slot));
    }

    private void Spoil(int slot, int op) => (_lastWrite[slot], _steps[_stepCount++]) = (op, ~slot);

    /// <summary>Whether only a guard parts a block from the ops that follow it.</summary>
    private bool RunsOn(in Op terminator, int index) =>
        terminator.Code == Opcode.Guard && Body.Flow.Graph.Successors(terminator.Block.Index)[0] is var next
        && Body[new BlockId(next)].Start == index + 1 && Body.Flow.Graph.Predecessors(next).Length == 1;

    /// <summary>The depth is bounded by <see cref="Expressions.MaxSize"/>.</summary>
    private void NoteSlots(int member, ValueId value)
    {
        ref readonly Op op = ref Body[value];
        if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot)
        {
            _mentioning[op.Slot.Index].Add(member);
            if (Accesses.Exposed.Contains(op.Slot.Index))
                _mentioning[AnyExposed].Add(member);
        }

        foreach (ValueId operand in Body.Operands(op))
            NoteSlots(member, operand);
    }
}
