using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

// The worklist of blocks, the edges between them, and the instructions that end them.
internal sealed partial class MethodLifter
{
    private int[] _siteAt = [];
    private Site[] _sites = [];
    private int _siteCount;
    private Work[] _worklist = [];
    private int _workCount;
    private long[] _cases = [];
    private BlockId[] _caseTargets = [];

    /// <summary>The innermost region around the code being lifted.</summary>
    private RegionId _region;

    private void StartMethod()
    {
        _siteCount = 0;
        _stack.StartMethod();
        _tree.Build(_code);
        Buffers.Reserve(ref _siteAt, _code.Length);
    }

    /// <summary>Lifts all that the entry reaches. Returns false if what it learnt on the way calls for another attempt.</summary>
    private bool TryLiftBlocks()
    {
        _stack.StartAttempt(_builder);
        _region = RegionId.None;
        if (!_code.HasBranches)
        {
            LiftFrom(0);
            return true;
        }

        _workCount = 0;
        _tails.Start(_builder.Body, _argumentCount, _localCount);
        for (int i = 0; i < _siteCount; i++)
            _sites[i].Block = BlockId.None;
        if (_tree.Count > 0)
            _exceptions.Start(_builder, _module);
        StartAt(0);
        while (_workCount > 0)
            Lift(_worklist[--_workCount]);
        if (_stack.HasWidened || DropUnreachedClauses())
            return false;
        if (_tree.Count > 0)
            _exceptions.Finish();
        return true;
    }

    private bool DropUnreachedClauses()
    {
        Span<Clause> clauses = _code.Clauses;
        int kept = 0;
        for (int clause = 0, guarded = 0; clause < clauses.Length; clause++, guarded = _tree.HandlerOf(new(guarded)).Index + 1)
        {
            if (!_exceptions.EntryOf(new RegionId(guarded)).IsNone)
                clauses[kept++] = clauses[clause];
        }

        if (kept == clauses.Length)
            return false;
        _code.TruncateClauses(kept);
        _tree.Build(_code);
        return true;
    }

    private void Lift(Work work)
    {
        _builder.Begin(work.Block);
        _builder.Origin = work.Offset;
        _region = _builder.Body.Flow.RegionOf(work.Block);
        if (!work.EntersRegion)
        {
            _stack.Reload(_sites[_siteAt[work.Offset]].Layout);
            if (!_code.Has(work.Offset, Marks.Target) || !TryThread(work.Offset, isOwnBlock: true))
                LiftFrom(work.Offset);
            return;
        }

        _stack.Clear();
        RegionKind kind = _tree[_region].Kind;
        if (kind == RegionKind.Try)
        {
            Schedule(_tree.HandlerOf(_region));
            if (_tree.FilterOf(_region) is { IsNone: false } filter)
                Schedule(filter);
            Guard();
        }
        else if (kind is RegionKind.Catch or RegionKind.Filter)
        {
            _stack.Push(_builder.Emit(Opcode.CaughtException, IrType.Reference, [], OpFlags.NotNull));
        }

        StartAt(work.Offset);
    }

    /// <summary>
    /// Goes on from the entry of the method or of a region to its first instruction, in the same block if it can.
    /// </summary>
    private void StartAt(int offset)
    {
        if (_code.Has(offset, Marks.Target) || _tree.At(offset) != _region)
            _builder.Edit(_builder.Jump(Edge(offset))).Flags = OpFlags.Implicit;
        else
            LiftFrom(offset);
    }

    private void Guard()
    {
        BlockId dispatch = _exceptions.DispatchOf(_region);
        if (dispatch.IsNone)
            return;
        BlockId next = _builder.NewBlock(_region);
        _builder.Edit(_builder.End(Opcode.Guard, [], [next, dispatch])).Flags = OpFlags.Implicit;
        _builder.Begin(next);
    }

    private BlockId Schedule(RegionId region) => _exceptions.EntryOf(region) is { IsNone: false } entry
        ? entry
        : Schedule(new Work(_exceptions.NewEntry(region), _tree[region].Start, EntersRegion: true));

    private BlockId Schedule(Work work)
    {
        Buffers.Reserve(ref _worklist, _workCount + 1);
        _worklist[_workCount++] = work;
        return work.Block;
    }

    /// <summary>The block to which control passes for an offset, with the stack stored for it.</summary>
    private BlockId Edge(int target)
    {
        if (target == _code.Length)
            throw _builder.Invalid("control runs past the end of the code.");
        RegionId region = _tree.At(target);
        if (region == _region)
            return BlockAt(target);

        // Of the tries that start at the target, the outermost is entered, and its entry leads to the next.
        while (!region.IsNone && _tree[region] is { Kind: RegionKind.Try } entered && entered.Start == target)
        {
            if (entered.Parent == _region)
                return _stack.Depth == 0 ? Schedule(region) : throw _builder.Invalid("a try starts with values on the stack.");
            region = entered.Parent;
        }

        throw _builder.Invalid("control passes into or out of a protected region or handler in a way that is not allowed.");
    }

    private BlockId BlockAt(int offset)
    {
        if (!_code.Has(offset, Marks.Start))
            throw _builder.Invalid("the branch leads into the middle of an instruction.");

        // A sparse set (Briggs and Torczon 1993), so that nothing is cleared between methods.
        ref int index = ref _siteAt[offset];
        if (index >= _siteCount || _sites[index].Offset != offset)
        {
            Buffers.Reserve(ref _sites, _siteCount + 1);
            _sites[index = _siteCount++] = new Site { Offset = offset, Block = BlockId.None, Layout = _stack.NewLayout() };
        }

        ref Site site = ref _sites[index];
        _stack.Spill(site.Layout);
        if (site.Block.IsNone)
            site.Block = Schedule(new Work(_builder.NewBlock(_region), offset, EntersRegion: false));
        return site.Block;
    }

    private void GoTo(int target, OpFlags flags)
    {
        if (!TryThread(target, isOwnBlock: false))
            _builder.Edit(_builder.Jump(Edge(target))).Flags = flags;
    }

    private void EndBlock(in Instruction instruction)
    {
        switch (instruction.Family)
        {
            case Family.Jump: GoTo(instruction.Target, OpFlags.None); break;
            case Family.Leave: Leave(instruction.Target); break;
            case Family.BranchTrue or Family.BranchFalse: Branch(_stack.Pop(), instruction); break;
            case Family.BranchCompare: Branch(Compare(instruction.Form), instruction); break;
            case Family.Switch: Switch(instruction); break;
            case Family.Return: Return(); break;
            case Family.TailJump: TailJump(instruction); break;
            case Family.Throw: Throw(_stack.Pop(1)); break;
            case Family.Rethrow when IsInCatch(): Throw([]); break;
            case Family.EndFinally when IsIn(RegionKind.Finally) || IsIn(RegionKind.Fault): _exceptions.EndFinally(); break;
            case Family.EndFilter when IsIn(RegionKind.Filter):
                _exceptions.EndFilter(_region, _builder.Widen(_stack.Pop(), IrType.Int32));
                break;
            default: throw _builder.Invalid("the instruction is outside the kind of handler that it belongs in.");
        }
    }

    private bool IsIn(RegionKind kind) => !_region.IsNone && _tree[_region].Kind == kind;

    private bool IsInCatch()
    {
        RegionId region = _region;
        while (!region.IsNone && _tree[region].Kind != RegionKind.Catch)
            region = _tree[region].Parent;
        return !region.IsNone;
    }

    private ValueId Branch(ValueId value, in Instruction branch)
    {
        IrType type = _builder.TypeOf(value);
        if (type.Kind == TypeKind.Float)
            throw Inapplicable(type);
        if (type.Kind == TypeKind.Opaque)
            value = _builder.Reinterpret(value, IrType.Int64);
        BlockId taken = Edge(branch.Target), next = Edge(branch.End);
        return branch.Family == Family.BranchFalse ? _builder.Branch(value, next, taken) : _builder.Branch(value, taken, next);
    }

    private void Switch(in Instruction instruction)
    {
        ValueId value = _stack.Pop();
        value = _builder.Widen(value, _builder.TypeOf(value).Kind == TypeKind.NativeInteger ? IrType.Int64 : IrType.Int32);
        int count = (int)instruction.Operand;
        Span<long> cases = Buffers.Take(ref _cases, count);
        Span<BlockId> targets = Buffers.Take(ref _caseTargets, count + 1);
        for (int i = 0; i < count; i++)
            (cases[i], targets[i]) = (i, Edge(instruction.CaseTarget(_code.Bytes, i)));
        targets[count] = Edge(instruction.Next);
        _builder.Switch(value, cases, targets);
    }

    private void Return()
    {
        if (!_region.IsNone)
            throw _builder.Invalid("the method returns from inside a protected region or handler.");
        _builder.End(Opcode.Return, _stack.Pop(_returnsValue ? 1 : 0), []);
        if (_stack.Depth != 0)
            throw _builder.Invalid("the method returns with values left on the stack.");
    }

    /// <summary><c>jmp</c> is a tail call with the arguments as they now are.</summary>
    private void TailJump(in Instruction instruction)
    {
        for (int i = 0; i < _argumentCount; i++)
            _stack.Push(_builder.Load(new SlotId(i)));
        Call(instruction.Form, instruction.Token);
        Return();
    }

    private void Throw(ReadOnlySpan<ValueId> exception) =>
        _builder.End(Opcode.Throw, exception, _exceptions.DispatchOf(_region) is { IsNone: false } dispatch ? [dispatch] : []);

    private void Leave(int target)
    {
        _stack.Clear();
        RegionId destination = _tree.At(target);
        while (!_tree.IsWithin(destination, _region))
        {
            ref readonly RegionTree.Node left = ref _tree[_region];
            if (left.Kind is not (RegionKind.Try or RegionKind.Catch))
                throw _builder.Invalid("leave cannot end a finally, fault or filter.");
            if (left.Kind == RegionKind.Catch && ResumesTry(left.Try, destination, target))
            {
                _region = destination;
                break;
            }

            bool hasFinally = left.Kind == RegionKind.Try && _tree[_tree.HandlerOf(_region)].Kind == RegionKind.Finally;
            if (hasFinally && !_exceptions.CallFinally(_region, target))
                return;
            _region = left.Parent;
        }

        _builder.Jump(Edge(target));
    }

    /// <summary>A catch may leave to the middle of its own try, as Visual Basic's <c>On Error</c> does.</summary>
    private bool ResumesTry(RegionId guarded, RegionId destination, int target) =>
        !destination.IsNone && target != _tree[guarded].Start
        && _tree[destination].Start == _tree[guarded].Start && _tree[destination].End == _tree[guarded].End;

    /// <summary>An offset at which a block starts. It outlasts an attempt, and its block does not.</summary>
    private struct Site
    {
        public int Offset;
        public BlockId Block;
        public StackLayout Layout;
    }

    private readonly record struct Work(BlockId Block, int Offset, bool EntersRegion);
}
