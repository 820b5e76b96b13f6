using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Sparse backward propagation of any lattice. The solver's nodes are the ops, last first, and each raises its operands by what
/// it asks of them. Every cycle passes a phi at a loop head, where it widens; it does not narrow.
/// </summary>
internal sealed class BackwardFacts<TAnalysis, T>(Workspace workspace) : ValueFacts<TAnalysis, T>(workspace)
    where TAnalysis : struct, IBackwardAnalysis<T>
    where T : struct, ILattice<T>
{
    private T[]? _ofVariables;

    public override bool IsBackward => true;

    public override bool IsReachable(BlockId block) => Workspace.Body.Flow.Order.Position(block.Index) >= 0;

    public override bool IsFeasible(int edge) => true;

    internal override DenseProblem ToDense(DenseGraph graph, bool isForTrace = false) =>
        new DenseBackward<TAnalysis, T>(Workspace, graph, this);

    private protected override IEnumerable<int> NodesOf(ValueId op) =>
        CounterpartsOf(op).Select(index => Workspace.Ssa.Body.OpCount - 1 - index);

    private protected override Effort Compute()
    {
        SsaForm ssa = Workspace.Ssa;
        _ofVariables = null;
        Initialise(ssa.Body, giveUp: false);
        var equations = new Equations(this, ssa);
        Effort effort = Workspace.Solver.Solve(ref equations) with { Widened = T.NeedsWidening && Widening.HasWidened };
        if (effort.Exhausted)
            Initialise(ssa.Body, giveUp: true);
        return effort;
    }

    /// <summary>
    /// Past the next join a variable's uses may name its unrefined value again, so that value's element is the variable's.
    /// </summary>
    private protected override bool TryGetHeld(ValueId value, out T element)
    {
        element = default;
        T.Copy((_ofVariables ??= ElementsOfVariables())[Workspace.Ssa.Unrefined(value).Index], ref element);
        return true;
    }

    /// <summary>
    /// After a <c>finally</c> handler or an irreducible loop, the uses of a variable may name an operand of the phi that it held
    /// within. In such a method a variable that holds a phi answers for the phi's operands too.
    /// </summary>
    private T[] ElementsOfVariables()
    {
        SsaForm ssa = Workspace.Ssa;
        ControlFlow flow = ssa.Body.Flow;
        if (!flow.Order.Nodes.ToArray()
            .Any(block => flow.Order.HasSideEntry(block) || !flow.FinallyBefore(new BlockId(block)).IsNone))
            return _values;

        var elements = new T[ssa.Body.OpCount];
        for (int i = 0; i < elements.Length; i++)
            T.Copy(_values[i], ref elements[i]);
        var changed = new Stack<int>(Enumerable.Range(0, elements.Length).Reverse());
        while (changed.TryPop(out int value))
        {
            foreach (int user in ssa.Uses.Successors(value))
            {
                bool renames = ssa.Body.Ops[user].Code == Opcode.Phi
                    || (ssa.Body.Ops[user].Code == Opcode.Pi && ssa.Body.Operand(ssa.Body.Ops[user], 0).Index == value);
                if (renames && T.Widen(ref elements[user], elements[value], []))
                    changed.Push(user);
            }
        }

        return elements;
    }

    private readonly ref struct Equations(BackwardFacts<TAnalysis, T> facts, SsaForm ssa) : IEquations
    {
        private readonly Body _body = ssa.Body;
        private readonly ReadOnlySpan<Op> _ops = ssa.Body.Ops;
        private readonly T[] _values = facts._values;
        private readonly T[] _visible = facts.Visible(facts._values, ssa.Body.OpCount);
        private readonly bool[] _isTracked = facts._isTracked;

        public int NodeCount => _ops.Length;

        public bool IsAcyclic => !_body.Flow.Order.HasCycles;

        public bool Includes(int node)
        {
            foreach (ValueId operand in _body.Operands(_ops[Reversed(node)]))
            {
                if (!operand.IsNone && _isTracked[operand.Index])
                    return true;
            }

            return false;
        }

        public bool Update(int node, Worklist worklist)
        {
            ref readonly Op op = ref _ops[Reversed(node)];
            ref readonly T result = ref _visible[Reversed(node)];
            ReadOnlySpan<ValueId> operands = _body.Operands(op)[..(op.Code == Opcode.Pi ? 1 : op.OperandCount)];
            bool widens = T.NeedsWidening && op.Code == Opcode.Phi && _body.Flow.Order.IsHead(op.Block.Index), changed = false;
            for (int i = 0; i < operands.Length; i++)
            {
                int operand = operands[i].Index;
                if (operand < 0 || !_isTracked[operand])
                    continue;
                T asked = op.Code is Opcode.Copy or Opcode.Phi or Opcode.Pi ? result : TAnalysis.Transfer(op, i, result, ssa);
                if (widens ? facts.Widening.UpdateHead(operand, ref _values[operand], asked, []) : T.Join(ref _values[operand],
                    asked))
                {
                    worklist.Add(Reversed(operand));
                    changed = true;
                }
            }

            return changed;
        }

        public void Freeze() => facts.FreezeValues(_visible);

        public bool BeginNarrowing(Worklist worklist) => false;

        public (int Start, int End) LoopAround(int node)
        {
            var (start, end) = OpsOfLoopAround(_body, Reversed(node));
            return (NodeCount - end, NodeCount - start);
        }

        public void AddDependencies(Graph graph)
        {
            for (int node = 0; node < _ops.Length; node++)
            {
                foreach (ValueId operand in _body.Operands(_ops[Reversed(node)]))
                {
                    if (!operand.IsNone && _isTracked[operand.Index])
                        graph.AddEdge(node, Reversed(operand.Index));
                }
            }
        }

        private int Reversed(int index) => _ops.Length - 1 - index;
    }
}
