using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// A method in pruned SSA form with pi nodes. One pass over the blocks in weak topological order carries a persistent table of
/// each slot's value, and places a phi where tables disagree: no dominance frontiers, and pis can depend on the values that
/// are found. The time is linear in the result, apart from liveness. The form is minimal unless the graph is irreducible.
/// </summary>
/// <remarks>The user's copies are kept. A slot that is <see cref="SlotFlags.InMemory"/> keeps its loads and stores.</remarks>
public sealed class SsaForm
{
    private readonly SsaWriter _writer = new();
    private readonly PiPlacement _pis;
    private readonly PhiPlacement _phis;
    private readonly Graph _uses = new();
    private Counterpart[] _counterparts = [];
    private int[] _entryTables = [];
    private bool _hasUses;

    /// <summary>An empty form, to <see cref="Build"/> one method after another in.</summary>
    public SsaForm() => (_pis, _phis, SlotForm) = (new PiPlacement(_writer), new PhiPlacement(_writer), _writer.Body);

    /// <summary>The method in SSA form.</summary>
    public Body Body => _writer.Body;

    /// <summary>The method that it was built from.</summary>
    public Body SlotForm { get; private set; }

    /// <summary>An edge from each value to each op that has it as an operand. It is built when first asked for.</summary>
    public Graph Uses => _hasUses ? _uses : IndexUses();

    internal SlotUsage Usage => _writer.Usage;

    /// <summary>Whether a slot gets a pi even where nothing will read it, for whoever shows every variable.</summary>
    internal bool RefinesDeadSlots
    {
        init => _pis.RefinesDeadSlots = value;
    }

    /// <summary>
    /// Builds the SSA form of a finished body, which must not change while this is in use. Returns this object.
    /// </summary>
    public SsaForm Build(Body slotForm)
    {
        ArgumentNullException.ThrowIfNull(slotForm);
        (SlotForm, _hasUses) = (slotForm, false);
        int empty = _writer.Reset(slotForm);
        _phis.Reset();
        Buffers.Reserve(ref _counterparts, slotForm.OpCount);
        Buffers.Reserve(ref _entryTables, slotForm.Flow.BlockCount);
        WeakTopologicalOrder order = slotForm.Flow.Order;
        foreach (int block in order.Nodes)
        {
            _writer.Block = new BlockId(block);
            int start = Body.OpCount, origin = slotForm.Ops[slotForm[_writer.Block].Start].Origin;
            int table = _entryTables[block] =
                _writer.Block == BlockId.Entry ? DefineInitialValues(empty, origin) : _phis.Enter(block, origin);
            _writer.Tables.Freeze();
            Rename(slotForm[_writer.Block], table);
            Body.SetOps(_writer.Block, new OpRange(start, Body.OpCount));
        }

        foreach (int block in order.HasCycles ? order.Nodes : [])
        {
            if (order.IsHead(block))
                _phis.CloseLoop(block);
        }

        return this;
    }

    /// <summary>
    /// What became of a reachable op of the slot form: the same op; for a load, the value that the slot held; for a store,
    /// the value that it holds afterwards.
    /// </summary>
    public ValueId ValueOf(ValueId slotFormOp) => _counterparts[slotFormOp.Index].Value;

    /// <summary>A value without its refinements: what the slot was assigned.</summary>
    public ValueId Unrefined(ValueId value) => _writer.Unrefined(value);

    /// <summary>The op that computed a value, before any copies and refinements.</summary>
    public ValueId Root(ValueId value) => _writer.Root(value);

    /// <summary>A value's bits, encoded as in <see cref="Opcode.Constant"/>, if it is a literal or a copy of one.</summary>
    public long? LiteralOf(ValueId value) => _writer.IsLiteral(value, out long literal) ? literal : null;

    /// <summary>Whether some path reads a promoted slot that has no value yet.</summary>
    internal bool MayReadUnassigned(SlotId slot) =>
        !Body[slot].Has(SlotFlags.Parameter | SlotFlags.StartsAsZero) && Usage.LiveIn(BlockId.Entry.Index).Contains(slot.Index);

    /// <summary>The index of the first op that was written for, or after, a reachable op of the slot form.</summary>
    internal int PositionOf(int slotFormOp) => _counterparts[slotFormOp].Position;

    /// <summary>
    /// The ops that were written for a reachable op of the slot form: none for a load, and also the pis that it gives.
    /// </summary>
    internal OpRange CounterpartsOf(ValueId op) =>
        new(PositionOf(op.Index), SlotForm[op].IsTerminator ? Body[SlotForm[op].Block].End : PositionOf(op.Index + 1));

    /// <summary>The value that a slot holds after the phis of a reachable block.</summary>
    internal ValueId EntryValue(BlockId block, SlotId slot) => _writer.Tables.Get(_entryTables[block.Index], slot);

    private int DefineInitialValues(int table, int origin)
    {
        ReadOnlySpan<Slot> slots = SlotForm.Slots;
        for (int i = 0; i < slots.Length; i++)
        {
            Slot slot = slots[i];
            if (slot.Has(SlotFlags.InMemory) || !(slot.Has(SlotFlags.Parameter) || Usage.LiveIn(BlockId.Entry.Index).Contains(i)))
                continue;
            Opcode code = slot.Has(SlotFlags.Parameter) ? Opcode.Parameter
                : slot.Has(SlotFlags.StartsAsZero) ? Opcode.Constant : Opcode.Undefined;
            _writer.Assign(ref table, new SlotId(i), _writer.AppendNew(code, slot.Type, new SlotId(i), origin, 0, out _));
        }

        return table;
    }

    private void Rename(OpRange range, int table)
    {
        Body slotForm = SlotForm;
        ReadOnlySpan<Op> ops = slotForm.Ops;
        ValueId guarded = ValueId.None;
        for (int i = range.Start; i < range.End; i++)
        {
            ref readonly Op op = ref ops[i];
            ref Counterpart counterpart = ref _counterparts[i];
            counterpart.Position = Body.OpCount;
            if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot && !slotForm[op.Slot].Has(SlotFlags.InMemory))
            {
                counterpart.Value = op.Code == Opcode.LoadSlot ? _writer.Tables.Get(table, op.Slot) : Assign(ref table, op);
                continue;
            }

            if (op.IsTerminator)
                LeaveBlock(op, table, guarded);
            ReadOnlySpan<ValueId> sources = slotForm.Operands(op);
            counterpart.Value = _writer.Append(op, sources.Length, out Span<ValueId> operands);
            for (int k = 0; k < sources.Length; k++)
                operands[k] = ValueOf(sources[k]);
            if (!op.Has(OpFlags.Dereferences))
                continue;
            if (ops[i + 1].Code == Opcode.Guard)
                guarded = operands[0];
            else
                table = _pis.OnDereference(table, edge: -1, i, op.Origin, operands[0]);
        }
    }

    private ValueId Assign(ref int table, in Op store)
    {
        ValueId value = ValueOf(SlotForm.Operand(store, 0));
        Slot slot = SlotForm[store.Slot];
        if (!slot.Has(SlotFlags.Temporary))
        {
            ValueId copy = _writer.Append(store with { Code = Opcode.Copy, Type = slot.Type }, 1, out Span<ValueId> operands);
            _writer.MarkCopy(copy, operands[0] = value);
            value = copy;
        }

        _writer.Assign(ref table, store.Slot, value);
        return value;
    }

    private void LeaveBlock(in Op terminator, int table, ValueId guarded)
    {
        Graph graph = SlotForm.Flow.Graph;
        int first = graph.FirstEdge(terminator.Block.Index), count = graph.Successors(terminator.Block.Index).Length;
        ValueId tested = terminator.OperandCount > 0 ? ValueOf(SlotForm.Operand(terminator, 0)) : ValueId.None;
        for (int i = 0; i < count; i++)
        {
            _writer.Tables.Freeze();
            _phis.Leave(first + i, terminator.Code switch
            {
                Opcode.Branch or Opcode.EndFilter when i < 2 =>
                    _pis.OnBranch(table, first + i, terminator.Origin, tested, isTrue: i == 0),
                Opcode.Switch => LeaveSwitch(terminator, table, first, i, tested),
                Opcode.Guard when i == 0 && !guarded.IsNone => _pis.OnDereference(table, first, 0, terminator.Origin, guarded),
                _ => table,
            });
        }

        _writer.Tables.Freeze();
    }

    private int LeaveSwitch(in Op op, int table, int firstEdge, int successor, ValueId tested)
    {
        ReadOnlySpan<long> cases = SlotForm.Cases(op);
        int edge = firstEdge + successor;
        if (successor < cases.Length)
            return _pis.OnSwitch(table, edge, op.Origin, tested, cases[successor], cases[successor], isWithin: true);
        bool isDense = !cases.IsEmpty && cases[^1] - cases[0] == cases.Length - 1;
        return isDense ? _pis.OnSwitch(table, edge, op.Origin, tested, cases[0], cases[^1], isWithin: false) : table;
    }

    private Graph IndexUses()
    {
        _uses.Reset();
        ReadOnlySpan<Op> ops = Body.Ops;
        for (int user = 0; user < ops.Length; user++)
        {
            foreach (ValueId operand in Body.Operands(ops[user]))
            {
                if (!operand.IsNone)
                    _uses.AddEdge(operand.Index, user);
            }
        }

        _uses.Seal(ops.Length);
        _hasUses = true;
        return _uses;
    }

    private struct Counterpart
    {
        public ValueId Value;
        public int Position;
    }
}
