using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// Which way each test of a method goes, and which code is reached, by constants, ranges and nullness together. None of them
/// can say "not 5" or "less than n", so a test that repeats an earlier one is decided from the pis on its operand. One pass
/// over the blocks in their order does it all, and an edge that it has not come to yet counts as the analyses have it.
/// </summary>
internal sealed class Outcomes
{
    /// <summary>How many earlier tests of a value are looked at.</summary>
    private const int MaxRefinements = 32;

    /// <summary>How many operators may lie between a test and the branch on it.</summary>
    private const int MaxOperators = 8;

    private readonly SsaForm _ssa;
    private readonly Body _body;
    private readonly bool[] _isDead;
    private readonly bool[] _isReached;

    public Outcomes(Workspace method)
    {
        (_ssa, _body) = (method.Ssa, method.Ssa.Body);
        (Constants, Ranges, Nullness) =
            (method.Solve(Catalog.Constants), method.Solve(Catalog.Ranges), method.Solve(Catalog.Nullness));
        Graph graph = _body.Flow.Graph;
        (_isDead, _isReached) = (new bool[graph.EdgeCount], new bool[graph.NodeCount]);
        for (int edge = 0; edge < _isDead.Length; edge++)
            _isDead[edge] = !(Constants.IsFeasible(edge) && Ranges.IsFeasible(edge) && Nullness.IsFeasible(edge));
        foreach (int index in _body.Flow.Order.Nodes)
        {
            var block = new BlockId(index);
            bool isReached = _isReached[index] = IsEntered(block);
            var (start, end) = _body[block];
            for (int i = start; isReached && !HasDecidedTest && i < end; i++)
                HasDecidedTest = IsDecided(new ValueId(i));
            int first = graph.FirstEdge(index);
            if (!isReached)
                _isDead.AsSpan(first, graph.Successors(index).Length).Fill(true);
            else if (_body.Ops[end - 1].Code == Opcode.Branch && OfValue(new ValueId(end - 1)) is bool holds)
                _isDead[holds ? first + 1 : first] = true;
        }
    }

    public ValueFacts<Constant> Constants { get; }

    public ValueFacts<IntegerRange> Ranges { get; }

    public ValueFacts<Nullness> Nullness { get; }

    public bool HasDecidedTest { get; }

    /// <summary>Whether an op may combine two truth values without a branch.</summary>
    public static bool IsLogical(Body body, in Op op) => op.Code is Opcode.And or Opcode.Or
        && body[body.Operand(op, 1)] is { Code: not Opcode.Constant, Type: { IsInteger: true, DeclaredBits: <= 8 } };

    public bool IsTaken(int edge) => !_isDead[edge];

    public bool IsReached(BlockId block) => _isReached[block.Index];

    /// <summary>Whether any run comes to an op of the slot form.</summary>
    public bool IsReached(ValueId op) => IsReached(_ssa.SlotForm[op].Block);

    /// <summary>Whether a test of the slot form always holds, or never; null if it may do either.</summary>
    public bool? Of(ValueId test) =>
        _ssa.SlotForm[test].Code == Opcode.LoadSlot ? ByValues(_ssa.ValueOf(test)) : OfValue(_ssa.ValueOf(test));

    /// <summary>The same for a comparison or branch of the SSA form.</summary>
    public bool? OfValue(ValueId test)
    {
        bool isNegated = false;
        for (int depth = 0; depth < MaxOperators; depth++)
        {
            ref readonly Op op = ref _body[test];
            if ((ByValues(test) ?? ByEarlierTest(test, out _)) is bool holds)
                return holds != isNegated;
            if (!PassesOn(op, out test, out bool negates))
                break;
            isNegated ^= negates;
        }

        return null;
    }

    /// <summary>
    /// Whether a test of the slot form speaks for its block's first edge when it holds; null if the block does not branch on it.
    /// </summary>
    public bool? BranchOn(ValueId test)
    {
        Op end = _body[_body.Terminator(_ssa.SlotForm[test].Block)];
        return end.Code != Opcode.Branch ? null
            : _ssa.SlotForm[test].Code == Opcode.Branch ? true
            : Agreement(_body.Operand(end, 0), _ssa.Root(_ssa.ValueOf(test)), MaxOperators);
    }

    /// <summary>
    /// Whether a condition rises or falls with a test, through negations and logical operators; null if it does neither.
    /// </summary>
    private bool? Agreement(ValueId condition, ValueId test, int depth)
    {
        Op op = _body[_ssa.Root(condition)];
        if (_ssa.Root(condition) == test || depth == 0)
            return depth > 0 ? true : null;
        return op.Code switch
        {
            Opcode.Convert => Agreement(_body.Operand(op, 0), test, depth - 1),
            Opcode.Compare when AsksForTruth(op) =>
                Agreement(_body.Operand(op, 0), test, depth - 1) ^ (op.Comparison == Comparison.Equal),
            Opcode.And or Opcode.Or =>
                Agreement(_body.Operand(op, 0), test, depth - 1) ?? Agreement(_body.Operand(op, 1), test, depth - 1),
            _ => null,
        };
    }

    private bool AsksForTruth(in Op compare) =>
        compare.Comparison is Comparison.Equal or Comparison.NotEqual or Comparison.Greater
            && Constants[_body.Operand(compare, 1)].Bits == 0;

    private bool IsDecided(ValueId value) => _body[value].Code switch
    {
        Opcode.Compare or Opcode.Branch => OfValue(value) is not null,
        _ => IsLogical(_body, _body[value])
            && (ByValues(_body.Operand(_body[value], 0)) ?? ByValues(_body.Operand(_body[value], 1))) is not null,
    };

    /// <summary>Whether an op of the SSA form only asks for the outcome of a comparison, or for its opposite.</summary>
    private bool PassesOn(in Op op, out ValueId comparison, out bool negates)
    {
        comparison = _ssa.Root(_body.Operand(op, 0));
        negates = op.Code == Opcode.Compare && op.Comparison == Comparison.Equal;
        return _body[comparison].Code == Opcode.Compare && (op.Code == Opcode.Branch || AsksForTruth(op));
    }

    /// <summary>
    /// If a test of the SSA form is decided only by an earlier one of the same two values, the pi of that; else none.
    /// </summary>
    public ValueId EarlierTest(ValueId test) =>
        ByValues(test) is null && ByEarlierTest(test, out ValueId pi) is not null ? pi : ValueId.None;

    private bool? ByEarlierTest(ValueId test, out ValueId pi)
    {
        ref readonly Op op = ref _body[test];
        pi = op.Code == Opcode.Compare ? _body.Operand(op, 0) : ValueId.None;
        if (pi.IsNone || !_body[pi].Type.IsInteger)
            return null;
        ValueId other = _body.Operand(op, 1);
        long? literal = Constants[other].Bits;
        Comparison possible = Comparison.NotEqual | Comparison.Equal;
        for (int i = 0; i < MaxRefinements && _body[pi].Code is Opcode.Pi or Opcode.Copy; i++, pi = _body.Operand(_body[pi], 0))
        {
            ref readonly Op earlier = ref _body[pi];
            bool isOfOther = earlier.OperandCount == 1 ? literal == earlier.Immediate
                : earlier.OperandCount == 2 && _body.Operand(earlier, 1) is var bound
                    && (_ssa.Root(bound) == _ssa.Root(other) || (literal is not null && Constants[bound].Bits == literal));
            if (earlier.Code != Opcode.Pi || earlier.Has(OpFlags.BitsSet | OpFlags.BitsClear) || !isOfOther)
                continue;

            // A signed and an unsigned order agree only on what is equal.
            bool isOtherOrder = earlier.Comparison != Comparison.Equal
                && earlier.Has(OpFlags.Unsigned) != op.Has(OpFlags.Unsigned);
            possible &= isOtherOrder ? earlier.Comparison | Comparison.NotEqual : earlier.Comparison;
            if ((possible & op.Comparison) == possible || (possible & op.Comparison) == Comparison.None)
                return (possible & op.Comparison) != Comparison.None;
        }

        return null;
    }

    private bool? ByValues(ValueId test)
    {
        ValueId value = _body[test].Code == Opcode.Branch ? _body.Operand(_body[test], 0) : test;
        Nullness nullness = Nullness[value];
        if (nullness.MayBeNull != nullness.MayBeObject)
            return nullness.MayBeObject;
        if (Constants[value].Bits is long bits)
            return bits != 0;
        ref readonly IntegerRange range = ref Ranges[value];
        return !_body[value].Type.IsInteger || IntegerRange.IsBottom(range) ? null
            : range.UnsignedMin > 0 ? true
            : range.UnsignedMax == 0 ? false : null;
    }

    private bool IsEntered(BlockId block)
    {
        if (!(Constants.IsReachable(block) && Ranges.IsReachable(block) && Nullness.IsReachable(block)))
            return false;
        WeakTopologicalOrder order = _body.Flow.Order;
        bool needsForwardEdge = order.IsHead(block.Index) && !order.HasSideEntry(block.Index);
        ReadOnlySpan<int> edges = _body.Flow.Graph.IncomingEdges(block.Index), sources =
            _body.Flow.Graph.Predecessors(block.Index);
        for (int i = 0; i < edges.Length; i++)
        {
            if (!_isDead[edges[i]] && (!needsForwardEdge || order.Position(sources[i]) < order.Position(block.Index)))
                return true;
        }

        return block == BlockId.Entry;
    }
}
