using Weir.Core;

namespace Weir.Ir;

/// <summary>A body seen through the edits that are recorded for it.</summary>
internal sealed class EditedBody
{
    /// <summary>Holds the new ops and slots, which are numbered on from the body's own.</summary>
    private readonly Body _added = new(new ControlFlow(), isSsa: false);
    private Node[] _nodes = [];
    private Block[] _blocks = [];
    private BlockId[] _targets = [];

    public Body Original { get; private set; } = null!;

    public int BlockCount { get; private set; }

    public int SlotCount => Original.Slots.Length + _added.Slots.Length;

    public Span<Node> Nodes => _nodes.AsSpan(0, Original.OpCount + _added.OpCount);

    public Span<Block> Blocks => _blocks.AsSpan(0, BlockCount);

    /// <summary>Where each edge of the original leads now.</summary>
    public Span<BlockId> Targets => _targets;

    public ref readonly Op this[ValueId op] =>
        ref op.Index < Original.OpCount ? ref Original[op] : ref _added[new ValueId(op.Index - Original.OpCount)];

    public void Reset(Body original)
    {
        (Original, BlockCount) = (original, original.Flow.BlockCount);
        _added.Reset();
        Buffers.Take(ref _nodes, original.OpCount, Node.Untouched);
        Span<Block> blocks = Buffers.Take(ref _blocks, BlockCount);
        for (var block = new BlockId(0); block.Index < blocks.Length; block = new BlockId(block.Index + 1))
            blocks[block.Index] = new Block(original[block], original.Flow.RegionOf(block), BlockId.None);
        Span<BlockId> targets = Buffers.Take(ref _targets, original.Flow.Graph.EdgeCount);
        for (int edge = 0; edge < targets.Length; edge++)
            targets[edge] = new BlockId(original.Flow.Graph.Target(edge));
    }

    /// <summary>An op's operands as they were recorded, before they are resolved.</summary>
    public ReadOnlySpan<ValueId> Operands(ValueId op) => (op.Index < Original.OpCount ? Original : _added).Operands(this[op]);

    /// <summary>The value that an op takes for an operand.</summary>
    public ValueId Resolve(ValueId user, ValueId operand) =>
        Resolve(user.Index < Original.OpCount && _nodes[operand.Index].Interceptor is { IsNone: false } other ? other : operand);

    private ValueId Resolve(ValueId value)
    {
        ValueId last = value;
        while (!_nodes[last.Index].Replacement.IsNone)
            last = _nodes[last.Index].Replacement;
        while (value != last)
            (_nodes[value.Index].Replacement, value) = (last, _nodes[value.Index].Replacement);
        return last;
    }

    public ReadOnlySpan<BlockId> Successors(BlockId block)
    {
        ref BlockId only = ref _blocks[block.Index].OnlySuccessor;
        Graph graph = Original.Flow.Graph;
        return only.IsNone
            ? _targets.AsSpan(graph.FirstEdge(block.Index), graph.Successors(block.Index).Length)
            : new ReadOnlySpan<BlockId>(ref only);
    }

    public Slot SlotAt(SlotId slot) =>
        slot.Index < Original.Slots.Length ? Original[slot] : _added.Slots[slot.Index - Original.Slots.Length];

    public SlotId AddSlot(Slot slot) => new(Original.Slots.Length + _added.AddSlot(slot).Index);

    public BlockId AddBlock(RegionId region, BlockId target, int origin)
    {
        ValueId jump = Add(new Op { Code = Opcode.Jump, Slot = SlotId.None, Origin = origin, Flags = OpFlags.Implicit }, []);
        Buffers.Reserve(ref _blocks, BlockCount + 1);
        _blocks[BlockCount] = new Block(new OpRange(jump.Index, jump.Index + 1), region, target);
        return new BlockId(BlockCount++);
    }

    public ValueId Insert(ValueId before, in Op op, ReadOnlySpan<ValueId> operands)
    {
        ValueId added = Add(op, operands);
        ref Node anchor = ref _nodes[before.Index];
        (anchor.LastBefore.IsNone ? ref anchor.FirstBefore : ref _nodes[anchor.LastBefore.Index].Next) = added;
        return anchor.LastBefore = added;
    }

    /// <summary>A place for new ops that come ahead of all that are put before an op. It is no op of the result itself.</summary>
    public ValueId Ahead(ValueId op)
    {
        if (_nodes[op.Index].Ahead is { IsNone: false } known)
            return known;
        ValueId place = Add(new Op { Origin = this[op].Origin }, []);
        return _nodes[op.Index].Ahead = place;
    }

    private ValueId Add(Op op, ReadOnlySpan<ValueId> operands)
    {
        var added = new ValueId(Original.OpCount + _added.OpCount);
        operands.CopyTo(_added.EditOperands(_added.Append(op, operands.Length)));
        Buffers.Reserve(ref _nodes, added.Index + 1);
        _nodes[added.Index] = Node.Untouched;
        return added;
    }

    /// <summary>What is recorded about one op.</summary>
    public struct Node
    {
        public ValueId Replacement;

        /// <summary>A replacement for the original's ops alone.</summary>
        public ValueId Interceptor;

        /// <summary>The list of new ops that stand before this one, linked by their <see cref="Next"/>.</summary>
        public ValueId FirstBefore;
        public ValueId LastBefore;
        public ValueId Next;
        public ValueId Ahead;
        public bool IsRemoved;

        public static Node Untouched => new()
        {
            Replacement = ValueId.None,
            Interceptor = ValueId.None,
            FirstBefore = ValueId.None,
            LastBefore = ValueId.None,
            Next = ValueId.None,
            Ahead = ValueId.None,
        };
    }

    /// <summary>What is recorded about one block.</summary>
    public struct Block(OpRange ops, RegionId region, BlockId onlySuccessor)
    {
        public readonly OpRange Ops = ops;
        public readonly RegionId Region = region;

        /// <summary>If the block now ends with a jump: where to.</summary>
        public BlockId OnlySuccessor = onlySuccessor;

        /// <summary>Whether its successor becomes part of it.</summary>
        public bool RunsOn;

        public readonly ValueId Terminator => new(Ops.End - 1);
    }
}
