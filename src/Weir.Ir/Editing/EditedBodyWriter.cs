using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Writes an <see cref="EditedBody"/> out as a new body: the blocks that are still reached, and in them the ops that still
/// matter.
/// </summary>
internal sealed class EditedBodyWriter
{
    private const int Dropped = -1;
    private const int Kept = -2;

    private readonly BodyBuilder _builder = new();
    private readonly Stack<int> _pending = new();
    private readonly List<BlockId> _waitingHandlers = [];
    private readonly List<ValueId> _sequence = [];

    /// <summary>
    /// Each new block: the first and last of the old ones that it is made of, and where its ops end in the sequence.
    /// </summary>
    private readonly List<(BlockId First, BlockId Last, int End)> _runs = [];
    private EditedBody _edited = null!;
    private int[] _newBlock = [];
    private int[] _newRegion = [];
    private int[] _newValue = [];
    private bool[] _isMerged = [];

    private ControlFlow Flow => _edited.Original.Flow;

    public Body Write(EditedBody edited)
    {
        _edited = edited;
        _builder.Reset();
        for (int slot = 0; slot < edited.SlotCount; slot++)
            _builder.Body.AddSlot(edited.SlotAt(new SlotId(slot)));
        DropIdleGuards();
        FindReachedBlocks();
        NumberRegionsAndBlocks();
        ListOps();
        MarkUsedOps();
        WriteOps();
        return _builder.Finish();
    }

    private void DropIdleGuards()
    {
        for (int block = 0; block < Flow.BlockCount && !Flow.Regions.IsEmpty; block++)
        {
            var (start, end) = _edited.Blocks[block].Ops;
            ReadOnlySpan<Op> ops = _edited.Original.Ops;
            if (ops[end - 1].Code == Opcode.Guard && end - 2 >= start && ops[end - 2].Has(OpFlags.MayThrow)
                && _edited.Nodes[end - 2].IsRemoved)
                _edited.Blocks[block].OnlySuccessor = _edited.Successors(new BlockId(block))[0];
        }
    }

    /// <summary>
    /// The block after a <c>finally</c> is reached only by its own call, and a handler only if its protected region is.
    /// </summary>
    private void FindReachedBlocks()
    {
        Buffers.Take(ref _newBlock, _edited.BlockCount, Dropped);
        _waitingHandlers.Clear();
        Reach(BlockId.Entry);
        while (_pending.Count > 0)
        {
            while (_pending.TryPop(out int block))
            {
                Opcode code = _edited[_edited.Blocks[block].Terminator].Code;
                foreach (BlockId successor in _edited.Successors(new BlockId(block)))
                {
                    if (code == Opcode.Dispatch && IsWaiting(successor))
                        _waitingHandlers.Add(successor);
                    else if (code != Opcode.EndFinally || Flow.FinallyBefore(successor).IsNone)
                        Reach(successor);
                }
            }

            foreach (BlockId handler in _waitingHandlers)
            {
                if (!IsWaiting(handler))
                    Reach(handler);
            }
        }
    }

    private bool IsWaiting(BlockId block) =>
        _edited.Blocks[block.Index].Region is { IsNone: false } id && Flow.Regions[id.Index] is { Protected.IsNone: false } region
        && region.Entry == block && _newBlock[Flow.Regions[region.Protected.Index].Entry.Index] == Dropped;

    private void Reach(BlockId block)
    {
        if (_newBlock[block.Index] != Dropped)
            return;
        _newBlock[block.Index] = Kept;
        _pending.Push(block.Index);
    }

    private void NumberRegionsAndBlocks()
    {
        ReadOnlySpan<Region> regions = Flow.Regions;
        Buffers.Reserve(ref _newRegion, regions.Length);
        for (int i = 0; i < regions.Length; i++)
            _newRegion[i] = regions[i].Entry.IsNone || _newBlock[regions[i].Entry.Index] == Dropped
                ? Dropped
                : _builder.NewRegion(regions[i]).Index;

        Span<bool> isMerged = Buffers.Take(ref _isMerged, _edited.BlockCount, false);
        for (int block = 0; block < isMerged.Length; block++)
        {
            if (_newBlock[block] != Dropped && _edited.Blocks[block].RunsOn)
                isMerged[_edited.Successors(new BlockId(block))[0].Index] = true;
        }

        _newBlock[BlockId.Entry.Index] = BlockId.Entry.Index;
        for (int block = 1; block < isMerged.Length; block++)
        {
            if (_newBlock[block] != Dropped && !isMerged[block])
                _newBlock[block] = _builder.NewBlock(NewRegion(_edited.Blocks[block].Region)).Index;
        }

        for (int i = 0; i < regions.Length; i++)
        {
            if (_newRegion[i] == Dropped)
                continue;
            ref Region region = ref _builder.Edit(new RegionId(_newRegion[i]));
            region = region with { Parent = NewRegion(region.Parent), Protected = NewRegion(region.Protected), Entry = NewBlock(region.Entry) };
        }
    }

    /// <summary>A dispatch block can outlive the region that it stood in, and then stands in the one around that.</summary>
    private RegionId NewRegion(RegionId region)
    {
        while (!region.IsNone && _newRegion[region.Index] == Dropped)
            region = Flow.Regions[region.Index].Parent;
        return region.IsNone ? region : new RegionId(_newRegion[region.Index]);
    }

    private BlockId NewBlock(BlockId block) => new(_newBlock[block.Index]);

    /// <summary>Lists the ops of the new blocks in the order of the old ones. Terminators are not listed.</summary>
    private void ListOps()
    {
        _sequence.Clear();
        _runs.Clear();
        ReadOnlySpan<Op> ops = _edited.Original.Ops;
        for (int i = 0; i < ops.Length; i = _edited.Original[ops[i].Block].End)
            ListBlock(ops[i].Block);
        for (int block = Flow.BlockCount; block < _edited.BlockCount; block++)
            ListBlock(new BlockId(block));
    }

    private void ListBlock(BlockId block)
    {
        if (_newBlock[block.Index] == Dropped || _isMerged[block.Index])
            return;
        BlockId first = block;
        for (; ; block = _edited.Successors(block)[0])
        {
            EditedBody.Block part = _edited.Blocks[block.Index];
            for (int i = part.Ops.Start; i < part.Ops.End; i++)
            {
                if (_edited.Nodes[i].Ahead is { IsNone: false } ahead)
                    ListBefore(ahead);
                ListBefore(new ValueId(i));
                if (i < part.Ops.End - 1 && !_edited.Nodes[i].IsRemoved)
                    _sequence.Add(new ValueId(i));
            }

            if (!part.RunsOn)
                break;
        }

        _runs.Add((first, block, _sequence.Count));
    }

    private void ListBefore(ValueId op)
    {
        for (ValueId added = _edited.Nodes[op.Index].FirstBefore; !added.IsNone; added = _edited.Nodes[added.Index].Next)
            _sequence.Add(added);
    }

    private void MarkUsedOps()
    {
        Span<int> newValue = Buffers.Take(ref _newValue, _edited.Nodes.Length, Dropped);
        foreach (ValueId op in _sequence)
        {
            if (!_edited[op].IsPure)
                Use(op);
        }

        foreach (var run in _runs)
        {
            if (_edited.Blocks[run.Last.Index] is { OnlySuccessor.IsNone: true } block)
                Use(block.Terminator);
        }

        while (_pending.TryPop(out int user))
        {
            foreach (ValueId operand in _edited.Operands(new ValueId(user)))
                Use(_edited.Resolve(new ValueId(user), operand));
        }

        int count = 0, next = 0;
        foreach (var run in _runs)
        {
            for (; next < run.End; next++)
                newValue[_sequence[next].Index] = newValue[_sequence[next].Index] == Kept ? count++ : Dropped;
            count++;
        }
    }

    private void Use(ValueId op)
    {
        if (_newValue[op.Index] == Kept)
            return;
        _newValue[op.Index] = Kept;
        _pending.Push(op.Index);
    }

    private void WriteOps()
    {
        int next = 0;
        foreach (var (first, last, end) in _runs)
        {
            if (first != BlockId.Entry)
                _builder.Begin(NewBlock(first));
            for (; next < end; next++)
            {
                if (_newValue[_sequence[next].Index] != Dropped)
                    Copy(_sequence[next]);
            }

            End(last);
        }
    }

    private void Copy(ValueId op)
    {
        ReadOnlySpan<ValueId> operands = _edited.Operands(op);
        Span<ValueId> copies =
            _builder.Body.EditOperands(_builder.Body.Append(_edited[op] with { Block = _builder.Current }, operands.Length));
        for (int i = 0; i < operands.Length; i++)
            copies[i] = NewValue(_edited.Resolve(op, operands[i]));
    }

    private ValueId NewValue(ValueId value) => _newValue[value.Index] is var index and >= 0
        ? new ValueId(index)
        : throw new InvalidOperationException($"An edit removed {value}, which is still used.");

    private void End(BlockId block)
    {
        EditedBody.Block edited = _edited.Blocks[block.Index];
        Op old = _edited[edited.Terminator];
        BlockId current = _builder.Current;
        if (edited.OnlySuccessor.IsNone)
            Copy(edited.Terminator);
        else
            _builder.Body.Append(
                new Op { Code = Opcode.Jump, Slot = SlotId.None, Origin = old.Origin, Block = current, Flags = old.Flags & OpFlags.Implicit }, 0);
        if (edited.OnlySuccessor.IsNone && old.Code == Opcode.Switch)
            _builder.Edit(new ValueId(_builder.Body.OpCount - 1)).Immediate = _builder.Body.AddCases(_edited.Original.Cases(old));
        _builder.Close();
        foreach (BlockId successor in _edited.Successors(block))
        {
            if (_newBlock[successor.Index] != Dropped)
                _builder.AddSuccessor(current, NewBlock(successor));
        }
    }
}
