using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The dense run of a forward value analysis. It evaluates the ops of the SSA form, and so has its refinements, but takes the
/// variables from the state: there are no phis. What follows a node's last assignment is evaluated on its edges, so that a test
/// sees the widened state, and its outcome is part of none.
/// </summary>
internal sealed class DenseForward<TAnalysis, T> : DenseValues<TAnalysis, T>
    where TAnalysis : struct, IForwardAnalysis<T>
    where T : struct, ILattice<T>
{
    private readonly SsaForm _ssa;
    private readonly T[] _values;
    private readonly int[] _testStarts;
    private readonly (int Node, int Choice)[] _edges;
    private long[]? _thresholds;

    public DenseForward(Workspace method, DenseGraph graph, ValueFacts<T> fixpoint, SsaForm ssa)
        : base(method, graph, fixpoint)
    {
        _ssa = ssa;
        _values = new T[_ssa.Body.OpCount];
        _testStarts = [.. graph.Ops.Select(ops => 1 + Array.FindLastIndex(ops, ChangesState))];
        _edges = new (int, int)[graph.Graph.EdgeCount];
        for (int node = 0; node < graph.Nodes.Count; node++)
        {
            ValueId[] ops = graph.Ops[node];
            FindCarried(ops[.._testStarts[node]]);
            FindCarried(ops[_testStarts[node]..]);
            for (int edge = graph.Graph.FirstEdge(node); edge < graph.Graph.FirstEdge(node + 1); edge++)
                _edges[edge] = (node, graph.BodyEdge(edge) - Body.Flow.Graph.FirstEdge(Body[ops[^1]].Block.Index));
        }
    }

    public override Direction Direction => Direction.Forward;

    public override long[] Thresholds => _thresholds ??= T.NeedsWidening ? FindThresholds() : [];

    public override string SpellNode(int node, string term) => _testStarts[node] == 0 ? term : base.SpellNode(node, term);

    public override string SpellEdge(int edge, string term)
    {
        var (node, choice) = _edges[edge];
        ref readonly Op last = ref Body[Graph.Ops[node][^1]];
        return last.Code switch
        {
            Opcode.Branch => $"{(choice == 0 != Graph.Inverted.Contains(node) ? FlowEdge.True : FlowEdge.False)}({term})",
            Opcode.Switch when choice == Body.Cases(last).Length => $"default({term})",
            Opcode.Switch => FormattableString.Invariant($"case[{Body.Cases(last)[choice]}]({term})"),
            _ => term,
        };
    }

    public override void Boundary(ref Valuation<T> state)
    {
        var cells = new T[CellCount];
        for (int cell = 0; cell < cells.Length; cell++)
            cells[cell] = cell < Body.Slots.Length ? TAnalysis.Unknown(Body.Slots[cell].Type) : T.Bottom;
        for (int initial = 0; initial < _ssa.PositionOf(Body[BlockId.Entry].Start); initial++)
            cells[_ssa.Body.Ops[initial].Slot.Index] = Evaluate(new ValueId(initial));
        state = new Valuation<T>(cells);
    }

    public override void Transfer(int node, ref Valuation<T> state) => TransferTo(node, _testStarts[node], ref state);

    public override void TransferTo(int node, int done, ref Valuation<T> state) =>
        Run(Graph.Ops[node].AsSpan(0, done), DenseGraph.NoEdge, ref state);

    public override bool TransferEdge(int edge, ref Valuation<T> state)
    {
        var (node, choice) = _edges[edge];
        ValueId[] ops = Graph.Ops[node];
        return Run(ops.AsSpan(_testStarts[node]), Graph.BodyEdge(edge), ref state) && (Graph.BodyEdge(edge) == DenseGraph.NoEdge
            || ForwardTransfer<TAnalysis, T>.MayTake(_ssa.Body, _ssa.Body[_ssa.ValueOf(ops[^1])], choice, _values));
    }

    /// <summary>
    /// Runs some ops, with the refinements of an edge. Returns false, and leaves bottom, if no run gets through.
    /// </summary>
    private bool Run(ReadOnlySpan<ValueId> ops, int edge, ref Valuation<T> state)
    {
        if (state.Elements is not { } before)
            return false;
        T[] cells = before;
        var known = new HashSet<ValueId>();
        state = Valuation<T>.Bottom;
        foreach (ValueId source in ops)
        {
            ref readonly Op op = ref Body[source];
            if (IsAccess(op) && op.Code == Opcode.LoadSlot)
                Define(_ssa.ValueOf(source), cells[op.Slot.Index]);
            else if (IsAccess(op) && Body[op.Slot].Has(SlotFlags.Temporary) && !Assign(op.Slot, Fetch(_ssa.ValueOf(source))))
                return false;

            for (var (index, end) = _ssa.CounterpartsOf(source); index < end; index++)
            {
                ref readonly Op counterpart = ref _ssa.Body.Ops[index];
                bool isPi = counterpart.Code == Opcode.Pi;
                if (isPi && (!TAnalysis.Tracks(counterpart) || (counterpart.Edge >= 0 && counterpart.Edge != edge)))
                    continue;
                ReadOnlySpan<ValueId> operands = _ssa.Body.Operands(counterpart);
                foreach (ValueId operand in operands[(isPi ? 1 : 0)..])
                    Fetch(operand);
                if (isPi)
                    Define(operands[0], cells[counterpart.Slot.Index]);
                if (counterpart.HasResult)
                    Define(new ValueId(index), Evaluate(new ValueId(index)));
                if ((isPi || counterpart.Code == Opcode.Copy) && !Assign(counterpart.Slot, _values[index]))
                    return false;
            }
        }

        state = new Valuation<T>(cells);
        return true;

        T Fetch(ValueId value) =>
            known.Add(value) ? _values[value.Index] =
                IsCarried(value, out int cell) ? cells[cell] : Evaluate(value) : _values[value.Index];

        void Define(ValueId value, T element)
        {
            known.Add(value);
            _values[value.Index] = element;
            if (IsCarried(value, out int cell))
                Set(cell, element);
        }

        bool Assign(SlotId slot, T element)
        {
            Set(slot.Index, element);
            return !T.IsBottom(element);
        }

        void Set(int cell, T element)
        {
            if (!cells[cell].Equals(element))
                (cells == before ? cells = [.. before] : cells)[cell] = element;
        }
    }

    private T Evaluate(ValueId value)
    {
        ref readonly Op op = ref _ssa.Body[value];
        return TAnalysis.Tracks(op) ? ForwardTransfer<TAnalysis, T>.Evaluate(_ssa.Body, op, _values) : TAnalysis.Unknown(op.Type);
    }

    private bool ChangesState(ValueId op)
    {
        var (start, end) = _ssa.CounterpartsOf(op);
        for (int index = start; index < end; index++)
        {
            if (_ssa.Body.Ops[index] is { Code: Opcode.Pi, Edge: < 0 } pi && TAnalysis.Tracks(pi))
                return true;
        }

        return Body[op].Code == Opcode.StoreSlot && IsAccess(Body[op]);
    }

    /// <summary>
    /// Gives a cell to each value that some ops use but neither compute nor load, unless it can be had from its op alone.
    /// </summary>
    private void FindCarried(ValueId[] ops)
    {
        var known = new HashSet<ValueId>();
        foreach (ValueId source in ops)
        {
            if (IsAccess(Body[source]) && Body[source].Code == Opcode.LoadSlot)
                known.Add(_ssa.ValueOf(source));
            else if (IsAccess(Body[source]))
                Use(_ssa.ValueOf(Body.Operand(Body[source], 0)));
            for (var (index, end) = _ssa.CounterpartsOf(source); index < end; index++)
            {
                ref readonly Op op = ref _ssa.Body.Ops[index];
                foreach (ValueId operand in _ssa.Body.Operands(op)[(op.Code == Opcode.Pi ? 1 : 0)..])
                    Use(operand);
                known.Add(new ValueId(index));
            }
        }

        void Use(ValueId value)
        {
            if (!known.Contains(value) && TAnalysis.Tracks(_ssa.Body[value]) && _ssa.Body[value].Code != Opcode.Constant)
                Carry(value);
        }
    }

    private long[] FindThresholds()
    {
        var thresholds = new Thresholds();
        return [.. Enumerable.Range(0, Body.Slots.Length)
            .SelectMany(slot => thresholds.Of(Method.Ssa, new SlotId(slot)).ToArray()).Distinct().Order()];
    }
}
