using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Checks the invariants of a <see cref="Body"/> in either form:
/// <list type="bullet">
/// <item>
/// Each block is a run of ops that ends in its one terminator, with the successors that it needs. No edge enters the entry.
/// </item>
/// <item>
/// A value's op dominates its uses. A value that exists on one edge alone (a pi, the result of a guarded op) is used only past
/// that edge.
/// </item>
/// <item>Phis come first in their block, with an operand for each edge. Each form has only its own opcodes.</item>
/// <item>
/// An op that may throw inside a protected region or filter is followed by a guard, and guards lead to dispatch blocks.
/// </item>
/// <item>Operands have the number and types that <see cref="Opcode"/> states.</item>
/// </list>
/// </summary>
public sealed class Verifier
{
    private readonly Body _body;
    private readonly Graph _graph;
    private readonly DominatorTree _dominators;
    private readonly List<string> _problems = [];
    private readonly Dictionary<int, bool> _isOnlyWayIn = [];

    private Verifier(Body body)
    {
        (_body, _graph) = (body, body.Flow.Graph);
        _dominators = new DominatorTree().Compute(_graph, BlockId.Entry.Index);
    }

    /// <summary>Every broken invariant, with its place. A sound body has none.</summary>
    public static IReadOnlyList<string> Verify(Body body)
    {
        ArgumentNullException.ThrowIfNull(body);
        var verifier = new Verifier(body);
        if (!body.Flow.Graph.Predecessors(BlockId.Entry.Index).IsEmpty)
            verifier._problems.Add("b0: an edge enters the entry block");
        for (int block = 0; block < body.Flow.BlockCount; block++)
            verifier.VerifyBlock(new BlockId(block));
        return verifier._problems;
    }

    private void VerifyBlock(BlockId block)
    {
        var (start, end) = _body[block];
        if (start == end && (!_body.IsSsa || _dominators.Reaches(block.Index)))
            _problems.Add($"{block}: the block has no ops");
        for (int i = start; i < end; i++)
        {
            var value = new ValueId(i);
            ref readonly Op op = ref _body[value];
            string? problem =
                CheckPlace(value, block) ?? CheckOperands(value) ?? TypeRules.Check(_body, op) ?? CheckExceptions(value);
            if (problem is not null)
                _problems.Add($"{block}, {value} ({op.Code} from origin 0x{op.Origin:x}): {problem}");
        }
    }

    private string? CheckPlace(ValueId value, BlockId block)
    {
        ref readonly Op op = ref _body[value];
        if (op.Block != block)
            return $"it claims to be in {op.Block}";
        if (op.IsTerminator != (value == _body.Terminator(block)))
            return "a block ends in a terminator, and has no other";
        if (op.Code is >= Opcode.Parameter and <= Opcode.Pi && !_body.IsSsa)
            return "it belongs to SSA form";
        if (op.Code is >= Opcode.LoadSlot and <= Opcode.Pi && (uint)op.Slot.Index >= (uint)_body.Slots.Length)
            return "it names no slot";
        if (op.Code is Opcode.LoadSlot or Opcode.StoreSlot && _body.IsSsa && !_body[op.Slot].Has(SlotFlags.InMemory))
            return "its slot should have been promoted";
        if (op.Code == Opcode.Phi && value.Index > _body[block].Start && _body.Ops[value.Index - 1].Code != Opcode.Phi)
            return "phis come first";
        if (op.Code == Opcode.Phi && op.OperandCount != _graph.Predecessors(block.Index).Length)
            return "it needs one operand for each incoming edge";

        int successors = _graph.Successors(block.Index).Length;
        bool fits = op.Code switch
        {
            Opcode.Jump => successors == 1,
            Opcode.Branch or Opcode.Guard or Opcode.CallFinally => successors == 2,
            Opcode.EndFilter => successors >= 2,
            Opcode.Switch => successors >= 1,
            Opcode.Return => successors == 0,
            Opcode.Throw => successors <= 1,
            Opcode.Pi => op.Edge == -1 || (uint)(op.Edge - _graph.FirstEdge(block.Index)) < (uint)successors,
            _ => true,
        };
        return fits ? null : $"it does not fit its block's {successors} successors";
    }

    private string? CheckOperands(ValueId user)
    {
        ref readonly Op op = ref _body[user];
        ReadOnlySpan<ValueId> operands = _body.Operands(op);
        for (int i = 0; i < operands.Length; i++)
        {
            ValueId operand = operands[i];
            int block = op.Code == Opcode.Phi ? _graph.Predecessors(op.Block.Index)[i] : op.Block.Index;
            if (operand.IsNone && op.Code == Opcode.Phi
                && (!_dominators.Reaches(block) || !_body.Flow.FinallyBefore(op.Block).IsNone))
                continue;
            if ((uint)operand.Index >= (uint)_body.OpCount || !_body[operand].HasResult)
                return $"operand {i} is no value";
            int edge = op.Code == Opcode.Phi ? _graph.IncomingEdges(op.Block.Index)[i] : op.Code == Opcode.Pi ? op.Edge : -1;
            if (_dominators.Reaches(block)
                && !IsAvailable(operand, block, op.Code == Opcode.Phi ? int.MaxValue : user.Index, edge))
                return $"{operand} does not dominate this use";
        }

        return null;
    }

    private bool IsAvailable(ValueId value, int block, int position, int edge)
    {
        ref readonly Op op = ref _body[value];
        int onlyEdge = op.Code == Opcode.Pi ? op.Edge : IsGuarded(value) ? _graph.FirstEdge(op.Block.Index) : -1;
        if (op.Block.Index == block)
            return value.Index < position && (onlyEdge < 0 || onlyEdge == edge);
        return onlyEdge < 0
            ? _dominators.Dominates(op.Block.Index, block)
            : _dominators.Dominates(_graph.Target(onlyEdge), block) && IsOnlyWayIn(onlyEdge);
    }

    private bool IsOnlyWayIn(int edge)
    {
        if (_isOnlyWayIn.TryGetValue(edge, out bool isOnly))
            return isOnly;
        int target = _graph.Target(edge);
        isOnly = true;
        for (int i = 0; i < _graph.Predecessors(target).Length; i++)
        {
            int source = _graph.Predecessors(target)[i];
            isOnly &= _graph.IncomingEdges(target)[i] == edge || !_dominators.Reaches(source)
                || _dominators.Dominates(target, source);
        }

        return _isOnlyWayIn[edge] = isOnly;
    }

    private bool IsGuarded(ValueId value)
    {
        if (!_body[value].Has(OpFlags.MayThrow) || _body[value].IsTerminator)
            return false;
        int next = value.Index + 1;
        while (_body.Ops[next].Code == Opcode.Pi)
            next++;
        return _body.Ops[next].Code == Opcode.Guard;
    }

    private string? CheckExceptions(ValueId value)
    {
        ref readonly Op op = ref _body[value];
        ReadOnlySpan<int> successors = _graph.Successors(op.Block.Index);
        if (op.Has(OpFlags.Dereferences) && (!op.Has(OpFlags.MayThrow) || op.OperandCount == 0))
            return "an op that dereferences has an operand, and may throw";
        if (op.Code is Opcode.Guard or Opcode.Throw && !successors.IsEmpty)
            return _body[_body.Terminator(new BlockId(successors[^1]))].Code == Opcode.Dispatch
                ? null
                : "its exception leads to no dispatch block";
        if ((op.Code == Opcode.Throw || (op.Has(OpFlags.MayThrow) && !IsGuarded(value))) && IsProtected(op.Block))
            return "its exception could be caught, but has no edge";
        return null;
    }

    private bool IsProtected(BlockId block)
    {
        ReadOnlySpan<Region> regions = _body.Flow.Regions;
        RegionId region = _body.Flow.RegionOf(block);
        while (!region.IsNone && regions[region.Index].Kind is not (RegionKind.Try or RegionKind.Filter))
            region = regions[region.Index].Parent;
        return !region.IsNone;
    }
}
