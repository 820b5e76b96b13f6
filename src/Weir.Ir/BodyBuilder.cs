using System.Runtime.CompilerServices;

namespace Weir.Ir;

/// <summary>
/// How a front end writes a method in slot form. Blocks are made at any time and filled one at a time, in any order, from
/// <see cref="Begin"/> to a terminator. One builder serves method after method, and then allocates nothing.
/// </summary>
public sealed class BodyBuilder
{
    private int _blockStart;

    /// <summary>A builder that stands in the entry block of an empty method.</summary>
    public BodyBuilder() => Reset();

    /// <summary>
    /// The body being built. Its graph and order are valid after <see cref="Finish"/>, until <see cref="Reset"/>.
    /// </summary>
    public Body Body { get; } = new(new ControlFlow(), isSsa: false);

    /// <summary>The block being filled; none after a terminator.</summary>
    public BlockId Current { get; private set; }

    /// <summary>The <see cref="Op.Origin"/> of the ops that follow.</summary>
    public int Origin { get; set; }

    /// <summary>Starts another method, in its entry block.</summary>
    public void Reset()
    {
        Body.Reset();
        Body.Flow.Reset();
        Origin = 0;
        Current = BlockId.None;
        Begin(NewBlock());
    }

    /// <summary>Adds a variable.</summary>
    public SlotId NewSlot(IrType type, SlotFlags flags = SlotFlags.None) => Body.AddSlot(new Slot(type, flags));

    /// <summary>Adds a block outside all regions, which must be filled before <see cref="Finish"/>.</summary>
    public BlockId NewBlock() => NewBlock(RegionId.None);

    /// <summary>Adds a block to a region.</summary>
    public BlockId NewBlock(RegionId region)
    {
        BlockId block = Body.Flow.AddBlock(region);
        Body.SetOps(block, default);
        return block;
    }

    /// <summary>Adds a region, which <see cref="Edit(RegionId)"/> can complete later.</summary>
    public RegionId NewRegion(in Region region) => Body.Flow.AddRegion(region);

    /// <summary>Starts to fill a block.</summary>
    public void Begin(BlockId block)
    {
        if (!Current.IsNone)
            throw new InvalidOperationException($"Block {Current} has no terminator.");
        Current = block;
        _blockStart = Body.OpCount;
    }

    /// <summary>Appends an op that is no terminator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueId Emit(
        Opcode code, IrType type, ReadOnlySpan<ValueId> operands, OpFlags flags = OpFlags.None, long immediate = 0)
    {
        ref Op op = ref Body.Append(default, operands.Length);
        op.Code = code;
        op.Flags = flags;
        op.Type = type;
        op.Immediate = immediate;
        op.Origin = Origin;
        op.Slot = SlotId.None;
        op.Block = Current;
        Span<ValueId> target = Body.EditOperands(op);
        for (int i = 0; i < operands.Length; i++)
            target[i] = operands[i];
        return new ValueId(Body.OpCount - 1);
    }

    /// <summary>Appends a <see cref="Opcode.Constant"/>.</summary>
    public ValueId Constant(IrType type, long immediate) => Emit(Opcode.Constant, type, [], OpFlags.None, immediate);

    /// <summary>Appends a <see cref="Opcode.Compare"/> whose result has the given integer type.</summary>
    public ValueId Compare(IrType result, Comparison comparison, ValueId left, ValueId right, OpFlags flags = OpFlags.None)
    {
        ValueId value = Emit(Opcode.Compare, result, [left, right], flags);
        Body.Edit(value).Comparison = comparison;
        return value;
    }

    /// <summary>Appends a <see cref="Opcode.LoadSlot"/>.</summary>
    public ValueId Load(SlotId slot) => Access(Opcode.LoadSlot, Body[slot].Type, slot, []);

    /// <summary>Appends a <see cref="Opcode.StoreSlot"/>.</summary>
    public ValueId Store(SlotId slot, ValueId value) => Access(Opcode.StoreSlot, IrType.Void, slot, [value]);

    /// <summary>Appends a <see cref="Opcode.SlotAddress"/>, which keeps the slot in memory.</summary>
    public ValueId AddressOf(SlotId slot)
    {
        Body.Edit(slot) = Body[slot] with { Flags = Body[slot].Flags | SlotFlags.InMemory };
        return Access(Opcode.SlotAddress, IrType.Address, slot, []);
    }

    /// <summary>Ends the block with a <see cref="Opcode.Jump"/>.</summary>
    public ValueId Jump(BlockId target) => End(Opcode.Jump, [], [target]);

    /// <summary>Ends the block with a <see cref="Opcode.Branch"/>.</summary>
    public ValueId Branch(ValueId value, BlockId whenTrue, BlockId whenFalse) =>
        End(Opcode.Branch, [value], [whenTrue, whenFalse]);

    /// <summary>
    /// Ends the block with a <see cref="Opcode.Switch"/>: ascending cases, and their targets followed by the default.
    /// </summary>
    public ValueId Switch(ValueId value, ReadOnlySpan<long> cases, ReadOnlySpan<BlockId> targets)
    {
        ValueId op = End(Opcode.Switch, [value], targets);
        Body.Edit(op).Immediate = Body.AddCases(cases);
        return op;
    }

    /// <summary>Ends the block with any terminator.</summary>
    public ValueId End(Opcode code, ReadOnlySpan<ValueId> operands, ReadOnlySpan<BlockId> successors)
    {
        ValueId op = Emit(code, IrType.Void, operands);
        foreach (BlockId successor in successors)
            AddSuccessor(Current, successor);
        Close();
        return op;
    }

    /// <summary>
    /// Gives a block one more successor, for a terminator whose successors are not all known when it is written.
    /// </summary>
    public void AddSuccessor(BlockId block, BlockId successor) => Body.Flow.Graph.AddEdge(block.Index, successor.Index);

    /// <summary>
    /// An op written earlier, to set its flags or detail. The reference is valid until the next op is appended.
    /// </summary>
    public ref Op Edit(ValueId value) => ref Body.Edit(value);

    /// <summary>A region added earlier. The reference is valid until the next region is added.</summary>
    public ref Region Edit(RegionId region) => ref Body.Flow[region];

    /// <summary>Completes the method: indexes its edges and orders its blocks.</summary>
    public Body Finish()
    {
        if (!Current.IsNone)
            throw new InvalidOperationException($"Block {Current} has no terminator.");
        Body.Flow.Seal(Body);
        return Body;
    }

    /// <summary>Ends the block, whose terminator has been appended.</summary>
    internal void Close()
    {
        Body.SetOps(Current, new OpRange(_blockStart, Body.OpCount));
        Current = BlockId.None;
    }

    private ValueId Access(Opcode code, IrType type, SlotId slot, ReadOnlySpan<ValueId> operands)
    {
        ValueId value = Emit(code, type, operands);
        Body.Edit(value).Slot = slot;
        return value;
    }
}
