using Weir.Ir;

namespace Weir.Cil;

/// <summary>The dead stores that people write on purpose, and those that a compiler adds, as far as the IL shows them.</summary>
internal sealed class AssignmentIdioms
{
    /// <summary>How many instructions may lie between a store and the end of its value, for the lines to be followed.</summary>
    private const int MaxStraightLength = 256;

    private static readonly string[] DiscardPrefixes = ["_", "unused", "dummy", "ignore", "discard"];

    private readonly CompiledMethod _method;
    private readonly Body _body;
    private readonly ILookup<int, Op> _opsByStatement;
    private readonly Dictionary<SlotId, (int First, int Last)> _stores = [];
    private readonly HashSet<SlotId> _readByHandlers;
    private readonly bool _isOptimized;

    /// <summary>The offset of the first update of each variable, by each operator, whose result is read.</summary>
    private readonly Dictionary<(SlotId, Opcode), int> _liveUpdates = [];

    public AssignmentIdioms(CompiledMethod method, IReadOnlyList<ValueId> dead)
    {
        (_method, _body) = (method, method.Body);
        Op[] ops = [.. _body.Ops.ToArray().OrderBy(op => op.Origin)];
        _opsByStatement = ops.Where(op => !op.Slot.IsNone || op.Code == Opcode.Branch)
            .ToLookup(op => method.Statements.At(op.Origin));
        _readByHandlers = [.. ops.Where(op => op.Code == Opcode.LoadSlot && IsInHandler(op.Block)).Select(op => op.Slot)];
        _isOptimized = !method.Module.Metadata.IsDebugBuild();
        HashSet<int> deadOffsets = [.. dead.Select(store => _body[store].Origin)];
        foreach (Op store in ops.Where(op => op.Code == Opcode.StoreSlot))
        {
            _stores[store.Slot] = (_stores.TryGetValue(store.Slot, out var known) ? known.First : store.Origin, store.Origin);
            if (!deadOffsets.Contains(store.Origin) && UpdateBy(store) is { } code)
                _liveUpdates.TryAdd((store.Slot, code), store.Origin);
        }
    }

    /// <summary>
    /// Whether a store is a discard, releases an object, gives a variable its default, tells a handler how far the code has
    /// come though nothing can throw any more, or ends a run of updates.
    /// </summary>
    public bool IsDeliberate(Op store, string name)
    {
        ValueId value = _method.Unconverted(_body.Operand(store, 0));
        var (first, last) = _stores[store.Slot];
        bool initialises = store.Origin == first && first < last && !_body[store.Slot].Has(SlotFlags.Parameter);
        return DiscardPrefixes.Any(prefix => name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
            || _body[value] is { Code: Opcode.Constant, Type.Kind: TypeKind.Reference }
            || (initialises && IsDefault(value, store.Slot))
            || (_body[value].Code == Opcode.Constant && _readByHandlers.Contains(store.Slot)
                && _body.Flow.RegionOf(store.Block) is { IsNone: false } region
                && _body.Flow.Regions[region.Index].Kind == RegionKind.Try)
            || (UpdateBy(store) is { } code && _liveUpdates.TryGetValue((store.Slot, code), out int earlier)
                && earlier < store.Origin);
    }

    /// <summary>Whether its statement pins an object, or assigns the same variable elsewhere too.</summary>
    public bool IsPartOfMore(Op store) => StatementOf(store).Any(op => op.Code == Opcode.StoreSlot
        && (_body[op.Slot].Has(SlotFlags.Pinned) || (op.Slot == store.Slot && op.Origin != store.Origin)));

    /// <summary>
    /// Whether a store may be that of a <c>foreach</c>, <c>catch</c>, pattern or deconstruction: it does not end its statement,
    /// its value comes from outside, or the statement has a compiler's variable, a second store or a branch to another.
    /// </summary>
    public bool MayBeBinding(Op store)
    {
        Op value = _body[_method.Unconverted(_body.Operand(store, 0))];
        Step next = _method[_method.IndexAt(store.Origin) + 1];
        return value.Code == Opcode.CaughtException || !_method.InOneStatement(value.Origin, store.Origin)
            || (next.Family is not (Family.Leave or Family.EndFinally or Family.Return)
                && _method.InOneStatement(next.Offset, store.Origin))
            || StatementOf(store).Any(op => op.Code == Opcode.Branch
                ? _method[_method.IndexAt(op.Origin)] is { IsConditional: true } branch
                    && !_method.InOneStatement((int)branch.Operand, store.Origin)
                : !_body[op.Slot].Has(SlotFlags.Temporary)
                    && (_method.NameOf(op.Slot, op.Origin) is null || (op.Code == Opcode.StoreSlot && op.Slot != store.Slot)));
    }

    /// <summary>
    /// Whether a <c>Debug.Assert</c> that an optimised build has left out may read the local, as it does most of those that are
    /// dead there. None can if each line has code, from the store straight on to the next or to the return.
    /// </summary>
    public bool MayBeAsserted(Op store)
    {
        if (!_isOptimized || _body[store.Slot].Has(SlotFlags.Parameter))
            return false;
        int? lastLine = _method.Source.StatementOf(store.Origin)?.EndLine;
        for (int first = _method.IndexAt(store.Origin) + 1, at = first; at < first + MaxStraightLength; at++)
        {
            Step step = _method[at];
            if (_method.Source.StatementOf(step.Offset) is not { } statement || statement.Line > lastLine + 1)
                break;
            if (step.Family == Family.Return || (step.Family == Family.StoreLocal && step.Operand == store.Slot.Index))
                return false;
            if (step.Family is Family.Invalid or >= Family.Jump)
                break;
            lastLine = statement.EndLine;
        }

        return true;
    }

    /// <summary>The names of the variables that the code of a statement reads or writes.</summary>
    public IEnumerable<string> NamesIn(int statement) =>
        _opsByStatement[statement].Where(op => !op.Slot.IsNone).Select(op => _method.NameOf(op.Slot, op.Origin)).OfType<string>();

    private bool IsInHandler(BlockId block)
    {
        RegionId region = _body.Flow.RegionOf(block);
        while (!region.IsNone && _body.Flow.Regions[region.Index].Kind == RegionKind.Try)
            region = _body.Flow.Regions[region.Index].Parent;
        return !region.IsNone;
    }

    private IEnumerable<Op> StatementOf(Op store) => _opsByStatement[_method.Statements.At(store.Origin)];

    private bool IsDefault(ValueId value, SlotId slot) => _body[value] is var op && op.Code switch
    {
        Opcode.Constant => op.Immediate is 0 or -1 || _method.IsBoolean(slot),
        Opcode.String => _method.IsEmptyString(_method[_method.IndexAt(op.Origin)]),
        Opcode.LoadStatic or Opcode.Call => op.OperandCount == 0
            && _method.MemberOf(value) is "Empty" or "get_Empty" or "Zero" or "get_Zero" or "MinValue" or "get_None",
        _ => false,
    };

    /// <summary>The operator with which a store moves a position on, as in <c>i++</c> or <c>bits &gt;&gt;= 8</c>.</summary>
    private Opcode? UpdateBy(Op store)
    {
        Op value = _body[_method.Unconverted(_body.Operand(store, 0))];
        if (value.Code is not (Opcode.Add or Opcode.Subtract or Opcode.ShiftLeft or Opcode.ShiftRight)
            || value.Type.Kind == TypeKind.Float)
            return null;

        // The operand of an "i++" inside an expression may pass through a variable of the compiler's.
        ValueId left = _method.Unconverted(_body.Operand(value, 0));
        if (_method.StoreBefore(left) is { IsNone: false } spill && _body[spill].Slot != store.Slot)
            left = _body.Operand(_body[spill], 0);
        return _body[left].Code == Opcode.LoadSlot && _body[left].Slot == store.Slot ? value.Code : null;
    }
}
