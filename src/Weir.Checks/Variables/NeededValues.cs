using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// The values that can reach a branch, a call, a trap, memory or a result: the marking of dead code elimination on SSA form
/// (Cytron et al. 1991, section 7.1). Each value is marked once, so it is linear. A value that the input computes and drops
/// counts as needed, since a compiler has then removed its reader. Ops are named by their ids in the slot form.
/// </summary>
internal sealed class NeededValues
{
    private readonly SsaForm _ssa;
    private readonly Body _body;
    private readonly bool[] _isNeeded;
    private readonly Stack<ValueId> _pending = [];
    private readonly List<ValueId> _stores = [];

    public NeededValues(SsaForm ssa)
    {
        (_ssa, _body, _isNeeded) = (ssa, ssa.SlotForm, new bool[ssa.Body.OpCount]);
        bool[] isUsed = new bool[_body.OpCount];
        foreach (ref readonly Op op in _body.Ops)
        {
            foreach (ValueId operand in _body.Operands(op))
                isUsed[operand.Index] = true;
        }

        foreach (int block in _body.Flow.Order.Nodes)
        {
            var (start, end) = _body[new BlockId(block)];
            for (int i = start; i < end; i++)
            {
                ref readonly Op op = ref _body.Ops[i];
                bool isStore = op.Code == Opcode.StoreSlot;
                if (isStore && !_body[op.Slot].Has(SlotFlags.Temporary | SlotFlags.Pinned)
                    && !MayBeReadInMemory(new ValueId(i)))
                    _stores.Add(new ValueId(i));
                else if (isStore ? _body[op.Slot].Has(SlotFlags.InMemory) : !op.IsPure || !isUsed[i])
                    Add(new ValueId(i));
            }
        }
    }

    public bool Contains(ValueId op) => _ssa.ValueOf(op) is { IsNone: false } value && _isNeeded[value.Index];

    /// <summary>Makes an op needed, and all that it depends on.</summary>
    public void Add(ValueId op)
    {
        _pending.Push(_ssa.ValueOf(op));
        while (_pending.TryPop(out ValueId value))
        {
            if (value.IsNone || _isNeeded[value.Index])
                continue;
            _isNeeded[value.Index] = true;
            ReadOnlySpan<ValueId> operands = _ssa.Body.Operands(_ssa.Body[value]);
            foreach (ValueId operand in _ssa.Body[value].Code == Opcode.Pi ? operands[..1] : operands)
                _pending.Push(operand);
        }
    }

    /// <summary>The stores that are not needed. An instruction with copies counts once, if all are dead.</summary>
    public List<ValueId> DeadStores() => _stores.TrueForAll(Contains) ? [] :
    [
        .. _stores.GroupBy(store => (_body[store].Origin, _body[store].Slot))
            .Where(copies => !copies.Any(Contains)).Select(copies => copies.First()).OrderBy(store => _body[store].Origin),
    ];

    /// <summary>A variable in memory can be followed only until its address is first taken.</summary>
    private bool MayBeReadInMemory(ValueId store) =>
        _body[_body[store].Slot].Has(SlotFlags.InMemory) && !Lifetime.IsUnseen(_body, store);
}
