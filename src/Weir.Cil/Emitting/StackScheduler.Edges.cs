using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

// Only plain forward edges inside one region carry values, which meets every rule of ECMA-335 on where the stack is empty
// (I.12.4.2.8, III.1.7.5). Where successors expect different stacks, a stub on the edge pops and supplies the difference.
internal sealed partial class StackScheduler
{
    /// <summary>The most targets that a <c>switch</c> may have for each of its cases, beyond <see cref="SmallSwitch"/>.</summary>
    private const int MaxSwitchSparsity = 16;
    private const int SmallSwitch = 4096;

    /// <summary>The most values that cross an edge on the stack, which bounds the work for each block.</summary>
    private const int MaxCarried = 1024;

    private Entrance[] _entrances = [];
    private Pending[] _expected = [];
    private int _expectedCount;

    /// <summary>The first of the chunks that have been scheduled, in the order in which they are written.</summary>
    private int _following;

    private Graph Graph => _body.Flow.Graph;

    private void StartEdges()
    {
        (_expectedCount, _following) = (0, -1);
        Buffers.Take(ref _entrances, Graph.NodeCount, new Entrance { StubSource = -1 });
    }

    private ReadOnlySpan<Pending> ExpectedBy(int block) => _expected.AsSpan(_entrances[block].Start, _entrances[block].Depth);

    private void EnterBlock(int block, int position)
    {
        RegionId region = _body.Flow.RegionOf(new BlockId(block));
        int earliest = position, ways = 0;
        bool carries = position > 0 && _stack.Depth <= MaxCarried;
        foreach (int source in Graph.Predecessors(block))
        {
            if (!_body.Reaches(source))
                continue;
            (earliest, ways) = (Math.Min(earliest, _layout.Position(source)), ways + 1);
            carries &= _layout.Position(source) < position && _body.Flow.RegionOf(new BlockId(source)) == region
                && _body.EndOf(source) is Opcode.Jump or Opcode.Branch or Opcode.Switch or Opcode.Guard;
        }

        if (!carries)
            _stack.SupplyDownTo(0);
        _stack.CarryFrom(earliest);
        Buffers.Reserve(ref _expected, _expectedCount + _stack.Depth);
        _stack.Entries.CopyTo(_expected.AsSpan(_expectedCount));

        ref Chunk chunk = ref _chunks[block];
        (chunk.End, chunk.Next, _following) = (_drafts.Count, _following, block);
        ref Entrance entrance = ref _entrances[block];
        (entrance.Start, entrance.Depth, entrance.IsPrivate) = (_expectedCount, _stack.Depth, carries && ways == 1);
        entrance.Throws = entrance.IsPrivate && !_needsEmptyStack && (chunk.Exit == Exit.Jump
            ? _entrances[_chunks.Targets(block)[0]].Throws
            : _body[_body.Terminator(new BlockId(block))] is { Code: Opcode.Throw, OperandCount: 1 });
        _expectedCount += _stack.Depth;
    }

    /// <summary>Gives a block's chunk its exit, and makes the stack what the terminator expects.</summary>
    private void LeaveBlock(in Op end, int position)
    {
        int block = end.Block.Index;
        ReadOnlySpan<int> successors = Graph.Successors(block);
        _chunks[block] = new Chunk { Origin = end.Origin, Position = position };
        _drafts.Origin = end.Origin;
        switch (end.Code)
        {
            case Opcode.Jump or Opcode.Guard:
                JumpTo(block, block, successors[0]);
                _chunks[block].IsKept = _isDebuggable && end.Code == Opcode.Jump && !end.Has(OpFlags.Implicit)
                    && _body.Flow.FinallyBefore(end.Block).IsNone;
                _stack.Restore(ExpectedBy(successors[0]));
                break;
            case Opcode.CallFinally:
                _chunks.SetExit(block, Exit.Leave, 1)[0] = successors[1];
                _stack.Restore([]);
                break;
            case Opcode.Branch: Branch(block, successors[0], successors[1]); break;
            case Opcode.Switch: Switch(end, successors); break;
            default: _stack.Restore([]); break;
        }

        _chunks[block].Start = _drafts.Count;
        _drafts.Origin = end.Origin;
        switch (end.Code)
        {
            case Opcode.Return when !_body.Flow.RegionOf(end.Block).IsNone || end.OperandCount > 1:
                throw new UnwritableBodyException("it returns several values, or from inside a protected region");
            case Opcode.Return: _drafts.Add(ILOpCode.Ret, -end.OperandCount); break;
            case Opcode.Throw: _drafts.Add(end.OperandCount == 0 ? ILOpCode.Rethrow : ILOpCode.Throw, -end.OperandCount); break;
            case Opcode.EndFinally: _drafts.Add(ILOpCode.Endfinally, 0); break;
            case Opcode.EndFilter: _drafts.Add(ILOpCode.Endfilter, -1); break;
            case Opcode.Switch when SwitchBase(end) != 0:
                _drafts.Add(ILOpCode.Sub, -1);
                _drafts.Add(ILOpCode.Ldc_i4, 1, SwitchBase(end));
                break;
        }

        Expect(end);
    }

    private void Branch(int block, int whenTrue, int whenFalse)
    {
        ReadOnlySpan<Pending> first = ExpectedBy(whenTrue), second = ExpectedBy(whenFalse);
        ReadOnlySpan<Pending> carried = first.Length >= second.Length ? first : second;
        (whenTrue, whenFalse) = (Connect(block, whenTrue, carried), Connect(block, whenFalse, carried));
        Span<int> targets = _chunks.SetExit(block, Exit.Branch, 2);
        (targets[0], targets[1]) = (whenTrue, whenFalse);
        (_chunks[block].WhenTrue, _chunks[block].WhenFalse) = (ILOpCode.Brtrue, ILOpCode.Brfalse);
        _stack.Restore(carried);
    }

    private void Switch(in Op end, ReadOnlySpan<int> successors)
    {
        int block = end.Block.Index;
        ReadOnlySpan<long> cases = _body.Cases(end);
        long low = SwitchBase(end);
        IrType type = _body[Use(end, 0)].Type;
        if (type.Bits == 64 || (low != 0 && !type.IsInteger) || (!cases.IsEmpty
            && (ulong)(cases[^1] - low) > (ulong)Math.Max(SmallSwitch, (long)cases.Length * MaxSwitchSparsity)))
        {
            throw new UnwritableBodyException("a switch is too wide for a jump table");
        }

        ReadOnlySpan<Pending> carried = [];
        bool isFirst = true;
        foreach (int successor in successors)
        {
            if (_entrances[successor].Throws)
                continue;
            carried = isFirst ? ExpectedBy(successor) : carried[..Agreement(carried, ExpectedBy(successor))];
            isFirst = false;
        }

        foreach (int successor in successors)
            Connect(block, successor, carried);
        Span<int> targets = _chunks.SetExit(block, Exit.Switch, cases.IsEmpty ? 1 : (int)(cases[^1] - low) + 2);
        targets.Fill(_entrances[successors[^1]].Stub);
        for (int i = 0; i < cases.Length; i++)
            targets[(int)(cases[i] - low)] = _entrances[successors[i]].Stub;
        _stack.Restore(carried);
    }

    /// <summary>The value that the first target of a jump table stands for.</summary>
    private long SwitchBase(in Op end) => _body.Cases(end) is [long first and (< 0 or > 2), ..] ? first : 0;

    private int Agreement(ReadOnlySpan<Pending> left, ReadOnlySpan<Pending> right)
    {
        int depth = 0;
        while (depth < left.Length && depth < right.Length && _stack.AreSame(left[depth], right[depth]))
            depth++;
        return depth;
    }

    /// <summary>The chunk that a conditional branch with a given stack must lead to, in order to reach a block.</summary>
    private int Connect(int source, int target, ReadOnlySpan<Pending> carried)
    {
        ref Entrance entrance = ref _entrances[target];
        if (entrance.StubSource == source)
            return entrance.Stub;
        (entrance.StubSource, entrance.Stub) = (source, target);
        ReadOnlySpan<Pending> expected = ExpectedBy(target);
        int start = _drafts.Count, kept = Agreement(carried, expected);
        if (kept < expected.Length)
        {
            _stack.Restore(expected);
            _stack.SupplyDownTo(kept);
        }

        // throw empties the stack.
        foreach (Pending entry in kept == 0 && entrance.Throws ? [] : carried[kept..])
            _stack.Discard(entry);
        if (_drafts.Count == start && _layout.Contains(_body.Flow.RegionOf(new BlockId(source)), target))
            return target;

        int stub = _chunks.Add(
            new Chunk { Start = start, End = _drafts.Count, Origin = _drafts.Origin, Position = _chunks[source].Position });
        JumpTo(stub, source, target);
        if (entrance.IsPrivate)
        {
            // The stub takes the target's place in the order, and falls into it.
            _chunks[stub].Origin = _body.Ops[_body[new BlockId(target)].Start].Origin;
            (_chunks[stub].Position, _chunks[stub].Next) = (_chunks[target].Position, target);
            foreach (ref Draft draft in _drafts.All[start..])
                draft.Origin = _chunks[stub].Origin;
            Relink(source, target, stub);
        }
        else
        {
            (_chunks[stub].Next, _following) = (_following, stub);
        }

        return entrance.Stub = stub;
    }

    /// <summary>Makes the chunk that came just before a block lead to its stub instead.</summary>
    private void Relink(int source, int block, int stub)
    {
        int before = _layout.Blocks[_layout.Position(block) - 1];
        ref int link = ref before == source ? ref _following : ref _chunks[before].Next;
        while (link != block)
            link = ref _chunks[link].Next;
        link = stub;
    }

    private void JumpTo(int chunk, int source, int target)
    {
        RegionId region = _body.Flow.RegionOf(new BlockId(source)), around = region;
        for (; !_layout.Contains(around, target); around = _body.Flow.Regions[around.Index].Parent)
        {
            RegionKind kind = KindOf(around);
            if (kind == RegionKind.Try ? KindOf(_layout.HandlerOf(around)) == RegionKind.Finally : kind != RegionKind.Catch)
                throw new UnwritableBodyException("a jump leaves a handler or skips a finally");
        }

        _chunks.SetExit(chunk, around == region ? Exit.Jump : Exit.Leave, 1)[0] = target;
        _chunks[chunk].EntersRegion = _body.Flow.RegionOf(new BlockId(target)) != around;
    }

    private RegionKind KindOf(RegionId region) => _body.Flow.Regions[region.Index].Kind;

    private struct Entrance
    {
        /// <summary>Where the stack that the block expects lies.</summary>
        public int Start;
        public int Depth;

        /// <summary>The last block that was connected to it, and the chunk through which.</summary>
        public int StubSource;
        public int Stub;

        /// <summary>Whether its one way in can carry values.</summary>
        public bool IsPrivate;

        /// <summary>Whether it goes straight on to a <c>throw</c>, and does not mind values under its own.</summary>
        public bool Throws;
    }
}
