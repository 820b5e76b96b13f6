using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Decides where each operand is read from, and which copies remain. Every value is written to its home; a use that finds the
/// home overwritten is repaired by keeping the value aside (Leung and George 1999), and a phi's operand needs no copy if the
/// slot holds an equal value (Boissinot et al. 2009). SSA form as it was built gives back the stores that it was built from.
/// </summary>
/// <remarks>
/// An attempt is linear in the code. One slot's fate does not depend on another's, and it can retreat three times, so there
/// are at most four attempts. A form that is still conventional takes one.
/// </remarks>
internal sealed partial class CopyPlan
{
    /// <summary>How many assignments over a value are searched for one that dominates a use.</summary>
    private const int MaxOverwriters = 8;

    private readonly SlotContents _contents;
    private readonly DominatorTree _dominators = new();
    private Body _body = null!;
    private Source[] _sources = [];
    private Repair[] _repairs = [];
    private bool _hasDominators;

    public CopyPlan()
    {
        Homes = new Homes(Names);
        _contents = new SlotContents(Names, Homes);
    }

    public ValueNames Names { get; } = new();

    public Homes Homes { get; }

    /// <summary>The copies on each edge.</summary>
    public Moves OnEdges { get; } = new();

    /// <summary>The copies for a block's codeless edges, made before its terminator and any op that this guards.</summary>
    public Moves Early { get; } = new();

    private Graph Graph => _body.Flow.Graph;

    /// <summary>Where the operands of an op other than a phi come from.</summary>
    public ReadOnlySpan<Source> SourcesOf(in Op op) => _sources.AsSpan(op.FirstOperand, op.OperandCount);

    /// <summary>Whether a phi or an initial value is loaded as soon as it exists.</summary>
    public bool IsKeptAside(int value) => _repairs[value].IsKeptAside;

    /// <summary>Whether a copy loads its slot before it assigns it.</summary>
    public bool KeepsOverwritten(int copy) => _repairs[copy].KeepsOverwritten;

    public void Compute(Body body)
    {
        (_body, _hasDominators) = (body, false);
        Names.Compute(body);
        Homes.Start(body);
        do
        {
            Homes.Assign();
            _contents.Start(body);
            OnEdges.Reset(Graph.EdgeCount);
            Early.Reset(Graph.NodeCount);
            Buffers.Take(ref _repairs, body.OpCount).Clear();
            foreach (int block in body.Flow.Order.Nodes)
                PlanBlock(block);
            foreach (int block in body.Flow.Order.Nodes)
                PlanPhis(block);
            foreach (int block in body.Flow.Regions.IsEmpty ? [] : body.Flow.Order.Nodes)
                CheckAroundFinally(block);
        }
        while (Homes.HasRetreated);
    }

    private void PlanBlock(int block)
    {
        ReadOnlySpan<Op> ops = _body.Ops;
        var (start, end) = _body[new BlockId(block)];
        int table = _contents.Enter(block);
        for (int i = start; i < end && block == BlockId.Entry.Index; i++)
        {
            if (Homes.IsInitial(_body, ops[i]))
                _contents.Set(ref table, ops[i].Slot, new ValueId(i));
        }

        if (Homes.ArrivalAt(block) is { IsNone: false } arrival)
            Store(ref table, block, arrival);
        for (int i = start; i < end; i++)
        {
            ref readonly Op op = ref ops[i];
            var value = new ValueId(i);
            if (Names.IsAlias(i))
                continue;
            if (op.Code != Opcode.Phi && op.OperandCount > 0)
            {
                Buffers.Reserve(ref _sources, op.FirstOperand + op.OperandCount);
                ReadOnlySpan<ValueId> operands = _body.Operands(op);
                for (int k = 0; k < operands.Length; k++)
                    _sources[op.FirstOperand + k] = Locate(operands[k], table, block);
            }

            if (Homes.Of(value).IsNone || Homes.ArrivesLater(value) || Homes.IsInitial(_body, op))
                continue;
            if (op.Code == Opcode.Phi)
                _contents.Set(ref table, op.Slot, value);
            else
                Store(ref table, block, value);
        }

        _contents.Leave(block, table);
    }

    private void Store(ref int table, int block, ValueId value)
    {
        SlotId slot = Homes.Of(value);
        if (_body[value].Code == Opcode.Copy && _contents.Get(table, slot) is { IsNone: false } old)
        {
            _repairs[value.Index].NextOverwriter = _repairs[old.Index].Overwriter;
            _repairs[old.Index].Overwriter = value.Index;
        }

        _contents.Set(ref table, slot, value);
        _contents.NoteStore(block, slot);
    }

    private Source Locate(ValueId operand, int table, int block)
    {
        ValueId value = Names.Name(operand);
        ref readonly Op op = ref _body[value];
        SlotId home = Homes.Of(value);

        // The front end may have declared another's slot with a wider class than this value is known to have.
        bool mayBorrow = op.Type.Kind != TypeKind.Reference;
        if (!home.IsNone && (mayBorrow || !Homes.IsCoalesced(value)))
            return Homes.IsExclusive(home) || _contents.Holds(table, home, value) ? Source.In(home) : Rescue(value, block);
        if (op.Code == Opcode.Undefined)
            return Source.In(op.Slot);
        if (op.Code == Opcode.Phi && _body.IsDispatch(op.Block.Index))
            return Source.In(Homes.NewSlotOf(value));
        if (mayBorrow && op.Code != Opcode.Constant && op.Block.Index != block
            && Homes.HolderOf(value) is { IsNone: false } holder && _contents.Holds(table, holder, value))
        {
            return Source.In(holder);
        }

        _repairs[value.Index].IsKeptAside = true;
        return Source.From(value);
    }

    /// <summary>Keeps a value aside: if possible only just before it is overwritten, as <c>a[i++]</c> does.</summary>
    private Source Rescue(ValueId value, int block)
    {
        int copy = _repairs[value.Index].Overwriter;
        for (int tries = 0; copy != 0 && tries < MaxOverwriters; tries++, copy = _repairs[copy].NextOverwriter)
        {
            if (Dominates(_body.Ops[copy].Block.Index, block))
            {
                _repairs[copy].KeepsOverwritten = true;
                return new Source(SlotId.None, new ValueId(copy), IsOverwritten: true);
            }
        }

        Homes.Retreat(Homes.Of(value), isBeyondRepair: _body.IsDispatch(_body[value].Block.Index));
        _repairs[value.Index].IsKeptAside = true;
        return Source.From(value);
    }

    private bool Dominates(int dominator, int block)
    {
        if (dominator == block)
            return true;
        if (!_hasDominators)
            _dominators.Compute(Graph, BlockId.Entry.Index);
        _hasDominators = true;
        return _dominators.Dominates(dominator, block);
    }

    private struct Repair
    {
        /// <summary>The latest copy that is written over this value. Zero ends the list: the first op is no copy.</summary>
        public int Overwriter;
        public int NextOverwriter;
        public bool IsKeptAside;
        public bool KeepsOverwritten;
    }
}
