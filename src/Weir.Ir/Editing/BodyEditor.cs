namespace Weir.Ir;

/// <summary>
/// Changes a body in slot form. Edits are only recorded, so the body and every fact about it stay valid while a pass reads them;
/// <see cref="Apply"/> then makes them all at once. New ops and blocks get ids past the body's own.
/// </summary>
/// <remarks>
/// Whatever is left unreachable or unused goes by itself, and so does the guard of an op that no longer throws. A new op that
/// may throw gets no guard, so it must not be put into a protected region.
/// </remarks>
internal sealed class BodyEditor
{
    private readonly EditedBody _edited = new();
    private readonly EditedBodyWriter _writer = new();
    private Body _body = new BodyBuilder().Body;

    /// <summary>Whether anything has been recorded.</summary>
    public bool HasEdits { get; private set; }

    private EditedBody Edited
    {
        get
        {
            if (!HasEdits)
                _edited.Reset(_body);
            HasEdits = true;
            return _edited;
        }
    }

    /// <summary>Starts on a body, with no edits.</summary>
    public void Reset(Body body) => (_body, HasEdits) = (body, false);

    /// <summary>Makes the edits in the body itself, in linear time. All ids but those of slots change.</summary>
    public void Apply()
    {
        _body.ExchangeWith(_writer.Write(Edited));
        HasEdits = false;
    }

    /// <summary>Asks for the sweep of what is unreachable or unused, even if nothing else is edited.</summary>
    public void Sweep() => _ = Edited;

    /// <summary>Adds a variable.</summary>
    public SlotId NewSlot(IrType type) => Edited.AddSlot(new Slot(type, SlotFlags.None));

    /// <summary>
    /// Adds a copy of <paramref name="op"/> just before an op of the body or a new block's terminator, after those added there
    /// earlier.
    /// </summary>
    public ValueId Insert(ValueId before, in Op op, params ReadOnlySpan<ValueId> operands) => Edited.Insert(before, op, operands);

    /// <summary>Adds an op with the origin of the one that it stands before.</summary>
    public ValueId Insert(ValueId before, Opcode code, IrType type, ReadOnlySpan<ValueId> operands, OpFlags flags =
        OpFlags.None, long immediate = 0) =>
        Insert(before, Like(before, code, type, SlotId.None) with { Flags = flags, Immediate = immediate }, operands);

    /// <summary>Adds a <see cref="Opcode.Constant"/>.</summary>
    public ValueId Constant(ValueId before, IrType type, long value) =>
        Insert(before, Opcode.Constant, type, [], OpFlags.None, value);

    /// <summary>Adds a <see cref="Opcode.LoadSlot"/>.</summary>
    public ValueId Load(ValueId before, SlotId slot) =>
        Insert(before, Like(before, Opcode.LoadSlot, Edited.SlotAt(slot).Type, slot));

    /// <summary>Adds a <see cref="Opcode.StoreSlot"/>.</summary>
    public ValueId Store(ValueId before, SlotId slot, ValueId value) =>
        Insert(before, Like(before, Opcode.StoreSlot, IrType.Void, slot), value);

    /// <summary>Makes every use of a value, by old and new ops, a use of another. Its op stays if it has an effect.</summary>
    public void Replace(ValueId value, ValueId by) => Edited.Nodes[value.Index].Replacement = by;

    /// <summary>Makes the body's own ops use another value instead of one, from which new ops can thus compute it.</summary>
    public void Intercept(ValueId value, ValueId by) => Edited.Nodes[value.Index].Interceptor = by;

    /// <summary>Drops an op that is no terminator, whatever its effect. Its value must end up unused.</summary>
    public void Remove(ValueId op) => Edited.Nodes[op.Index].IsRemoved = true;

    /// <summary>Replaces an op, with its effect, by a value.</summary>
    public void Substitute(ValueId op, ValueId by)
    {
        Replace(op, by);
        Remove(op);
    }

    /// <summary>Makes a block end with a jump.</summary>
    public void Jump(BlockId block, BlockId target) => Edited.Blocks[block.Index].OnlySuccessor = target;

    /// <summary>Makes an edge of a jump, branch or switch lead elsewhere.</summary>
    public void Redirect(int edge, BlockId target) => Edited.Targets[edge] = target;

    /// <summary>Appends to a block that ends with a jump the block that it jumps to, which has no other predecessor.</summary>
    public void MergeWithSuccessor(BlockId block) => Edited.Blocks[block.Index].RunsOn = true;

    /// <summary>
    /// Where to insert what must run right after an op that has not thrown, and ahead of all that is put before the next.
    /// </summary>
    public ValueId After(ValueId op) =>
        _body.Ops[op.Index + 1] is { Code: Opcode.Guard } guard && _body[op].Has(OpFlags.MayThrow)
            ? OnEdge(guard.Block, 0)
            : Edited.Ahead(new ValueId(op.Index + 1));

    /// <summary>Whether code can be put on the edge from a block to one of its successors.</summary>
    public bool CanSplit(BlockId block, int successor) =>
        _body[_body.Terminator(block)].Code is var code
            && (code is Opcode.Jump or Opcode.Branch or Opcode.Switch || (code == Opcode.Guard && successor == 0));

    /// <summary>The op before which to insert what must run on one edge alone. It adds a block only where it has to.</summary>
    public ValueId OnEdge(BlockId block, int successor)
    {
        ControlFlow flow = _body.Flow;
        int edge = flow.Graph.FirstEdge(block.Index) + successor;
        var target = new BlockId(flow.Graph.Target(edge));
        if (_body[_body.Terminator(block)].Code == Opcode.Jump)
            return _body.Terminator(block);
        if (flow.Graph.Predecessors(target.Index).Length == 1 && flow.RegionOf(target) == flow.RegionOf(block))
            return Edited.Ahead(new ValueId(_body[target].Start));
        if (Edited.Targets[edge].Index < flow.BlockCount)
            Redirect(edge, Edited.AddBlock(flow.RegionOf(block), target, _body[_body.Terminator(block)].Origin));
        return Edited.Blocks[Edited.Targets[edge].Index].Terminator;
    }

    /// <summary>Adds a block in a region that jumps to a target, and returns it with the op before which to fill it.</summary>
    public (BlockId Block, ValueId End) NewBlock(RegionId region, BlockId target, int origin)
    {
        BlockId block = Edited.AddBlock(region, target, origin);
        return (block, Edited.Blocks[block.Index].Terminator);
    }

    private Op Like(ValueId neighbour, Opcode code, IrType type, SlotId slot) =>
        new() { Code = code, Type = type, Slot = slot, Origin = Edited[neighbour].Origin };
}
