using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Turns SSA form back into slot form, whether or not it is still conventional: values of one slot may be live at once, and a
/// phi may have any operands. Each value stays in its own slot where it can, and an edge is split only if a copy remains on it.
/// One instance serves one thread, method after method.
/// </summary>
/// <remarks>
/// A pass gets the smallest code if it keeps the copies that feed the phis of exception handlers, and gives a variable of its
/// own that a loop carries a slot that is not <see cref="SlotFlags.Temporary"/>.
/// </remarks>
public sealed class SsaDestruction
{
    private readonly BodyBuilder _builder = new();
    private readonly CopyPlan _plan = new();
    private readonly List<(SlotId Target, ValueId Value)> _loaded = [];
    private Body _ssa = null!;
    private ValueId[] _results = [];
    private ValueId[] _overwritten = [];
    private ValueId[] _operands = [];
    private BlockId[] _successors = [];

    /// <inheritdoc cref="Run(Body)"/>
    public Body Run(SsaForm form)
    {
        ArgumentNullException.ThrowIfNull(form);
        return Run(form.Body);
    }

    /// <summary>
    /// The method in slot form, valid until the next call. Its slots, blocks and regions keep their numbers, and new ones
    /// follow them.
    /// </summary>
    /// <exception cref="UnwritableBodyException">Slot form cannot express the method.</exception>
    public Body Run(Body ssa)
    {
        ArgumentNullException.ThrowIfNull(ssa);
        if (!ssa.IsSsa)
            throw new ArgumentException("The body is in slot form already.", nameof(ssa));
        _ssa = ssa;
        _plan.Compute(ssa);
        Buffers.Reserve(ref _results, ssa.OpCount);
        Buffers.Reserve(ref _overwritten, ssa.OpCount);
        Declare();
        foreach (int block in ssa.Flow.Order.Nodes)
            WriteBlock(new BlockId(block));
        for (BlockId block = BlockId.Entry; block.Index < ssa.Flow.BlockCount; block = new(block.Index + 1))
        {
            if (ssa.Reaches(block.Index))
                continue;
            _builder.Begin(block);
            _builder.Jump(block);
        }

        return _builder.Finish();
    }

    private void Declare()
    {
        _builder.Reset();
        foreach (Slot slot in _ssa.Slots)
            _builder.NewSlot(slot.Type, slot.Flags);
        foreach (Slot slot in _plan.Homes.NewSlots)
            _builder.NewSlot(slot.Type, slot.Flags);
        foreach (ref readonly Region region in _ssa.Flow.Regions)
            _builder.NewRegion(region);
        for (int block = 1; block < _ssa.Flow.BlockCount; block++)
            _builder.NewBlock(_ssa.Flow.RegionOf(new BlockId(block)));
    }

    private void WriteBlock(BlockId block)
    {
        ReadOnlySpan<Op> ops = _ssa.Ops;
        Homes homes = _plan.Homes;
        var (start, end) = _ssa[block];
        _builder.Origin = ops[start].Origin;
        if (block == BlockId.Entry)
            KeepInitialValues(start, end);
        else
            _builder.Begin(block);
        if (homes.ArrivalAt(block.Index) is { IsNone: false } arrival)
            Store(homes.Of(arrival), _results[arrival.Index]);

        int early = _plan.Early.FirstAt(block.Index) < 0 ? -1
            : _ssa.GuardedOp(block) is { IsNone: false } last ? last.Index : end - 1;
        for (int i = start; i < end; i++)
        {
            if (_plan.Names.IsAlias(i))
                continue;
            _builder.Origin = ops[i].Origin;
            if (i == early)
                Copy(_plan.Early, block.Index);
            if (i < end - 1)
                WriteOp(new ValueId(i), ops[i]);
            else
                WriteTerminator(ops[i]);
        }
    }

    private void KeepInitialValues(int start, int end)
    {
        for (int i = start; i < end; i++)
        {
            if (_plan.IsKeptAside(i) && Homes.IsInitial(_ssa, _ssa.Ops[i]))
                _results[i] = _builder.Load(_ssa.Ops[i].Slot);
        }
    }

    private void WriteOp(ValueId value, in Op op)
    {
        SlotId home = _plan.Homes.Of(value);
        ref ValueId result = ref _results[value.Index];
        if (op.Code == Opcode.Phi)
        {
            if (_plan.IsKeptAside(value.Index))
                result = _builder.Load(home.IsNone ? _plan.Homes.NewSlotOf(value) : home);
        }
        else if (op.Code == Opcode.Copy)
        {
            result = Read(_plan.SourcesOf(op)[0]);
            if (_plan.KeepsOverwritten(value.Index))
                _overwritten[value.Index] = _builder.Load(home);
            _builder.Edit(_builder.Store(home, result)).Flags = op.Flags & OpFlags.Implicit;
        }
        else if (op.Code != Opcode.Undefined && !Homes.IsInitial(_ssa, op))
        {
            result = _builder.Emit(op.Code, op.Type, ReadOperands(op), op.Flags, op.Immediate);
            ref Op written = ref _builder.Edit(result);
            (written.Comparison, written.Detail) = (op.Comparison, op.Detail);
            if (op.Code is >= Opcode.LoadSlot and <= Opcode.SlotAddress)
                written.Slot = op.Slot;
            if (!home.IsNone && !_plan.Homes.ArrivesLater(value))
                Store(home, result);
        }
    }

    private void WriteTerminator(in Op op)
    {
        Graph graph = _ssa.Flow.Graph;
        ReadOnlySpan<int> targets = graph.Successors(op.Block.Index);
        int firstEdge = graph.FirstEdge(op.Block.Index);
        if (op.Code == Opcode.Jump)
            Copy(_plan.OnEdges, firstEdge);
        Span<BlockId> successors = Buffers.Take(ref _successors, targets.Length);
        for (int i = 0; i < targets.Length; i++)
        {
            bool isSplit = op.Code != Opcode.Jump && _plan.OnEdges.FirstAt(firstEdge + i) >= 0;
            successors[i] = isSplit ? _builder.NewBlock(_ssa.Flow.RegionOf(op.Block)) : new BlockId(targets[i]);
        }

        ReadOnlySpan<ValueId> operands = ReadOperands(op);
        ref Op written = ref _builder.Edit(op.Code == Opcode.Switch
            ? _builder.Switch(operands[0], _ssa.Cases(op), successors)
            : _builder.End(op.Code, operands, successors));
        (written.Flags, written.Detail) = (op.Flags, op.Detail);
        for (int i = 0; i < targets.Length; i++)
        {
            if (successors[i].Index == targets[i])
                continue;
            _builder.Begin(successors[i]);
            Copy(_plan.OnEdges, firstEdge + i);
            _builder.Edit(_builder.Jump(new BlockId(targets[i]))).Flags = OpFlags.Implicit;
        }
    }

    /// <summary>Makes a parallel copy sequential by reading every source before it writes any slot.</summary>
    private void Copy(Moves moves, int place)
    {
        _loaded.Clear();
        for (int move = moves.FirstAt(place); move >= 0; move = moves[move].Next)
            _loaded.Add((moves[move].Target, Read(moves[move].Source)));
        for (int i = _loaded.Count - 1; i >= 0; i--)
            Store(_loaded[i].Target, _loaded[i].Value);
    }

    private void Store(SlotId slot, ValueId value) => _builder.Edit(_builder.Store(slot, value)).Flags = OpFlags.Implicit;

    private ReadOnlySpan<ValueId> ReadOperands(in Op op)
    {
        if (op.OperandCount == 0)
            return [];
        ReadOnlySpan<Source> sources = _plan.SourcesOf(op);
        Span<ValueId> operands = Buffers.Take(ref _operands, sources.Length);
        for (int i = 0; i < sources.Length; i++)
            operands[i] = Read(sources[i]);
        return operands;
    }

    private ValueId Read(in Source source) =>
        !source.Slot.IsNone ? _builder.Load(source.Slot) : (source.IsOverwritten ? _overwritten : _results)[source.Value.Index];
}
