using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// The slot that each SSA value is written to, if any. A parameter, copy or phi goes to its own slot, where a debugger looks
/// for it. A plain value that feeds a phi is coalesced with it: it goes to the phi's slot as soon as it is computed.
/// Both choices are optimistic, and <see cref="Retreat"/> takes them back for a slot whose values turn out to interfere.
/// </summary>
internal sealed class Homes(ValueNames names)
{
    private readonly List<Slot> _newSlots = [];
    private Body _body = null!;
    private Place[] _places = [];
    private Tenancy[] _slots = [];
    private ValueId[] _arrivals = [];

    private enum Stage : byte
    {
        Coalesced,

        /// <summary>Only the slot's own values are written to it.</summary>
        Separate,

        /// <summary>Also, its phis on edges that can run no code have new slots.</summary>
        Evicted,
    }

    /// <summary>The slots to add after those of the body.</summary>
    public List<Slot> NewSlots => _newSlots;

    /// <summary>Whether a choice was taken back since the last <see cref="Assign"/>.</summary>
    public bool HasRetreated { get; private set; }

    /// <summary>Whether an op is what its slot holds when the method starts.</summary>
    public static bool IsInitial(Body body, in Op op) => op.Code == Opcode.Parameter
        || (op.Code == Opcode.Constant && !op.Slot.IsNone && op.Block == BlockId.Entry && op.Immediate == 0
            && op.Has(OpFlags.Implicit) && body[op.Slot].Has(SlotFlags.StartsAsZero));

    /// <summary>The slot of the body that a value is written to.</summary>
    public SlotId Of(ValueId value) => _places[value.Index].Home;

    /// <summary>Whether a value's home is not its own slot, but that of a phi that it feeds.</summary>
    public bool IsCoalesced(ValueId value) => _places[value.Index].IsCoalesced;

    /// <summary>The new slot of a phi that has no home.</summary>
    public SlotId NewSlotOf(ValueId phi) => _places[phi.Index].NewSlot;

    /// <summary>A slot that is given a copy of a root value, and may still hold it later.</summary>
    public SlotId HolderOf(ValueId root) => _places[root.Index].Holder;

    /// <summary>The coalesced result of a guarded op, which is written where this block, the guard's successor, starts.</summary>
    public ValueId ArrivalAt(int block) => _arrivals[block];

    /// <summary>Whether a value is some block's <see cref="ArrivalAt"/>.</summary>
    public bool ArrivesLater(ValueId value) => _places[value.Index].ArrivesLater;

    /// <summary>Whether a slot is the home of one value alone, and so holds it wherever it is available.</summary>
    public bool IsExclusive(SlotId slot) => _slots[slot.Index].Values == 1;

    /// <summary>
    /// Whether a value is stored in its home. A phi is taken to find its operand there, until one needs a copy.
    /// </summary>
    public bool IsStored(ValueId value) =>
        Of(value) is { IsNone: false } home && (_body[value].Code != Opcode.Phi || _slots[home.Index].HasCopies);

    /// <summary>Notes that a phi of a slot needs a copy on an edge, which matters to the heads of loops around it.</summary>
    public void NoteCopy(SlotId slot)
    {
        HasRetreated |= !_slots[slot.Index].HasCopies && _body.Flow.Order.HasCycles;
        _slots[slot.Index].HasCopies = true;
    }

    public void Start(Body body)
    {
        _body = body;
        Buffers.Take(ref _slots, body.Slots.Length).Clear();
    }

    public void Assign()
    {
        HasRetreated = false;
        _newSlots.Clear();
        Buffers.Take(ref _arrivals, _body.Flow.BlockCount, ValueId.None);
        foreach (ref Tenancy slot in _slots.AsSpan(0, _body.Slots.Length))
            (slot.Values, slot.HasGuests) = (0, false);

        ReadOnlySpan<Op> ops = _body.Ops;
        Span<Place> places = Buffers.Take(
            ref _places, ops.Length, new Place { Home = SlotId.None, NewSlot = SlotId.None, Holder = SlotId.None });
        bool hasPhis = false;
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            if (op.Slot.IsNone || names.IsAlias(i) || !(op.Code is Opcode.Copy or Opcode.Phi || IsInitial(_body, op)))
                continue;
            if (op.Code == Opcode.Phi && !Admits(op))
            {
                places[i].NewSlot = new SlotId(_body.Slots.Length + _newSlots.Count);
                _newSlots.Add(new Slot(op.Type, _body[op.Slot].Flags & SlotFlags.Temporary));
                continue;
            }

            Settle(new ValueId(i), op.Slot);
            hasPhis |= op.Code == Opcode.Phi;
            if (op.Code == Opcode.Copy)
                places[names.Root(new ValueId(i)).Index].Holder = op.Slot;
        }

        for (int i = 0; hasPhis && i < ops.Length; i++)
        {
            if (ops[i].Code == Opcode.Phi && !places[i].Home.IsNone && _slots[ops[i].Slot.Index].Stage == Stage.Coalesced)
                Coalesce(ops[i]);
        }
    }

    /// <summary>Notes that a slot did not hold a value where it was wanted.</summary>
    /// <param name="slot">The slot.</param>
    /// <param name="isBeyondRepair">Whether no copy can make up for that, because no code can run there.</param>
    public void Retreat(SlotId slot, bool isBeyondRepair)
    {
        ref Tenancy tenancy = ref _slots[slot.Index];
        if (!tenancy.HasGuests && !isBeyondRepair)
            return;
        tenancy.Stage = tenancy.HasGuests ? Stage.Separate : Stage.Evicted;
        HasRetreated = true;
    }

    private bool Admits(in Op phi)
    {
        ref Tenancy tenancy = ref _slots[phi.Slot.Index];
        bool isTaken = tenancy.Values > 0 && _body[tenancy.Latest] is { Code: Opcode.Phi } other && other.Block == phi.Block;
        return !isTaken && !_body[phi.Slot].Has(SlotFlags.Temporary)
            && !(tenancy.Stage == Stage.Evicted && _body.HasCodelessEntry(phi.Block.Index));
    }

    private void Settle(ValueId value, SlotId slot)
    {
        _places[value.Index].Home = slot;
        _slots[slot.Index].Values++;
        _slots[slot.Index].Latest = value;
    }

    private void Coalesce(in Op phi)
    {
        foreach (ValueId operand in _body.Operands(phi))
        {
            if (operand.IsNone)
                continue;
            ValueId value = names.Name(operand);
            ref readonly Op op = ref _body[value];
            if (!Of(value).IsNone || HolderOf(value) == phi.Slot || op.Code is Opcode.Constant or Opcode.Undefined or Opcode.Phi)
                continue;
            if (_body.GuardedOp(op.Block) == value)
            {
                int next = _body.Flow.Graph.Successors(op.Block.Index)[0];
                bool hasPhis = _body.Ops[_body[new BlockId(next)].Start].Code == Opcode.Phi;
                if (hasPhis || _body.Flow.Graph.Predecessors(next).Length > 1)
                    continue;
                (_arrivals[next], _places[value.Index].ArrivesLater) = (value, true);
            }

            Settle(value, phi.Slot);
            _slots[phi.Slot.Index].HasGuests = _places[value.Index].IsCoalesced = true;
        }
    }

    private struct Place
    {
        public SlotId Home;
        public SlotId NewSlot;
        public SlotId Holder;
        public bool IsCoalesced;
        public bool ArrivesLater;
    }

    private struct Tenancy
    {
        public int Values;
        public ValueId Latest;
        public Stage Stage;
        public bool HasGuests;
        public bool HasCopies;
    }
}
