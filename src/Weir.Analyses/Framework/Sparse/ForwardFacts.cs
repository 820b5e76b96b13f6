using System.Runtime.CompilerServices;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Sparse conditional propagation (Wegman and Zadeck 1991) of any lattice. The solver's nodes are the ops: a value's equation
/// gives its element, and a terminator's says which edges are feasible. Every cycle passes a phi at a loop head, where it widens.
/// </summary>
internal sealed class ForwardFacts<TAnalysis, T>(Workspace workspace) : ValueFacts<TAnalysis, T>(workspace)
    where TAnalysis : struct, IForwardAnalysis<T>
    where T : struct, ILattice<T>
{
    private readonly Thresholds _thresholds = new();
    private bool[] _isReachable = [];
    private bool[] _isFeasible = [];

    public override bool IsReachable(BlockId block) => _isReachable[block.Index];

    public override bool IsFeasible(int edge) => _isFeasible[edge];

    internal override DenseProblem ToDense(DenseGraph graph, bool isForTrace = false) => new DenseForward<TAnalysis, T>(
        Workspace, graph, this, isForTrace ? new SsaForm { RefinesDeadSlots = true }.Build(Workspace.Body) : Workspace.Ssa);

    private protected override IEnumerable<int> NodesOf(ValueId op) => CounterpartsOf(op);

    private protected override Effort Compute()
    {
        SsaForm ssa = Workspace.Ssa;
        Start(ssa.Body, giveUp: false);
        var equations = new Equations(this, ssa);
        Effort effort = Workspace.Solver.Solve(ref equations);
        if (effort.Exhausted)
            Start(ssa.Body, giveUp: true);
        return effort;
    }

    private protected override bool TryGetHeld(ValueId value, out T element)
    {
        element = default;
        T.Copy(this[value], ref element);
        return !T.IsBottom(element);
    }

    private void Start(Body body, bool giveUp)
    {
        Initialise(body, giveUp);
        _thresholds.Reset();
        Buffers.Take(ref _isFeasible, body.Flow.Graph.EdgeCount, giveUp);
        Buffers.Take(ref _isReachable, body.Flow.BlockCount, false)[BlockId.Entry.Index] = true;
        foreach (int block in giveUp ? body.Flow.Order.Nodes : [])
            _isReachable[block] = true;
    }

    private readonly ref struct Equations(ForwardFacts<TAnalysis, T> facts, SsaForm ssa) : IEquations
    {
        private readonly Body _body = ssa.Body;
        private readonly ControlFlow _flow = ssa.Body.Flow;
        private readonly ReadOnlySpan<Op> _ops = ssa.Body.Ops;
        private readonly T[] _values = facts._values;
        private readonly bool[] _isTracked = facts._isTracked;
        private readonly bool[] _isReachable = facts._isReachable;
        private readonly bool[] _isFeasible = facts._isFeasible;
        private readonly T[] _visible = facts.Visible(facts._values, ssa.Body.OpCount);
        private readonly bool[] _seemsReachable = facts.Visible(facts._isReachable, ssa.Body.Flow.BlockCount);
        private readonly bool[] _seemsFeasible = facts.Visible(facts._isFeasible, ssa.Body.Flow.Graph.EdgeCount);
        private readonly Widening _widening = facts.Widening;

        public int NodeCount => _ops.Length;

        public bool IsAcyclic => !_flow.Order.HasCycles;

        private bool IsNarrowing => T.NeedsWidening && _widening.IsNarrowing;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Includes(int node) =>
            (_isTracked[node] || _ops[node].Code is >= Opcode.Jump and not Opcode.Return)
                && (_seemsReachable[_ops[node].Block.Index] || IsNarrowing);

        public bool Update(int node, Worklist worklist)
        {
            ref readonly Op op = ref _ops[node];
            if (op.IsTerminator)
                return UpdateEdges(op, worklist);
            T next = IsNarrowing && !_seemsReachable[op.Block.Index] ? T.Bottom
                : op.Code == Opcode.Phi ? JoinIncoming(op)
                : ForwardTransfer<TAnalysis, T>.Evaluate(_body, op, _visible);
            bool changed = T.NeedsWidening && op.Code == Opcode.Phi && _flow.Order.IsHead(op.Block.Index)
                ? _widening.UpdateHead(
                    node, ref _values[node], next, _widening.WantsThresholds(node) ? facts._thresholds.Of(ssa, op.Slot) : [])
                : _widening.Update(ref _values[node], next);
            if (changed && worklist.IsListening)
            {
                foreach (int user in ssa.Uses.Successors(node))
                    worklist.Add(user);
            }

            return changed;
        }

        public void Freeze()
        {
            facts.FreezeValues(_visible);
            Array.Copy(_isReachable, _seemsReachable, _seemsReachable.Length);
            Array.Copy(_isFeasible, _seemsFeasible, _seemsFeasible.Length);
        }

        public bool BeginNarrowing(Worklist worklist) => T.NeedsWidening && _widening.BeginNarrowing(worklist);

        public (int Start, int End) LoopAround(int node) => OpsOfLoopAround(_body, node);

        /// <summary>A block's first op stands for its reachability.</summary>
        public void AddDependencies(Graph graph)
        {
            for (int node = 0; node < _ops.Length; node++)
            {
                var (start, end) = _body[_ops[node].Block];
                for (int op = start + 1; node == start && op < end; op++)
                    graph.AddEdge(node, op);
                foreach (int user in ssa.Uses.Successors(node))
                    graph.AddEdge(node, user);
                foreach (int successor in node == end - 1 ? _flow.Graph.Successors(_ops[node].Block.Index) : [])
                    graph.AddEdge(node, _body[new BlockId(successor)].Start);
            }
        }

        private T JoinIncoming(in Op phi)
        {
            ReadOnlySpan<ValueId> operands = _body.Operands(phi);
            ReadOnlySpan<int> edges = _flow.Graph.IncomingEdges(phi.Block.Index);
            T result = T.Bottom;
            for (int i = 0; i < operands.Length; i++)
            {
                if (_seemsFeasible[edges[i]] && !operands[i].IsNone)
                    T.Join(ref result, _visible[operands[i].Index]);
            }

            return result;
        }

        private bool UpdateEdges(in Op terminator, Worklist worklist)
        {
            ReadOnlySpan<int> successors = _flow.Graph.Successors(terminator.Block.Index);
            int firstEdge = _flow.Graph.FirstEdge(terminator.Block.Index);
            bool changed = false;
            for (int i = 0; i < successors.Length; i++)
            {
                // Edges only open on the way up, and only close on the way down.
                ref bool isFeasible = ref _isFeasible[firstEdge + i];
                if (isFeasible != IsNarrowing || isFeasible
                    == (_seemsReachable[terminator.Block.Index]
                        && ForwardTransfer<TAnalysis, T>.MayTake(_body, terminator, i, _visible)))
                    continue;
                isFeasible = !isFeasible;
                changed = true;
                UpdateBlock(new BlockId(successors[i]), worklist);
            }

            return changed;
        }

        /// <summary>
        /// An edge into a block has changed: that concerns its phis, or all its ops if it changes whether the block is reached.
        /// </summary>
        private void UpdateBlock(BlockId block, Worklist worklist)
        {
            bool wasReachable = _isReachable[block.Index];
            bool isReachable = _isReachable[block.Index] =
                !IsNarrowing && (wasReachable || _flow.Regions.IsEmpty) || IsEntered(block);
            var (op, end) = worklist.IsListening ? _body[block] : default;
            for (; op < end && (isReachable != wasReachable || _ops[op].Code == Opcode.Phi); op++)
                worklist.Add(op);
        }

        /// <summary>
        /// The block after a <c>finally</c> handler needs both its own call of the handler and the handler's end.
        /// </summary>
        private bool IsEntered(BlockId block)
        {
            bool hasOnlyForwardWaysIn =
                _flow.Order.IsHead(block.Index) && !_flow.Order.HasSideEntry(block.Index), isEntered = false;
            ReadOnlySpan<int> edges = _flow.Graph.IncomingEdges(block.Index), sources = _flow.Graph.Predecessors(block.Index);
            for (int i = 0; i < edges.Length; i++)
            {
                if (_flow.KindOf(edges[i]) == EdgeKind.AroundFinally && !_isFeasible[edges[i]])
                    return false;
                if (_flow.KindOf(edges[i]) != EdgeKind.AroundFinally && _isFeasible[edges[i]])
                    isEntered |= !hasOnlyForwardWaysIn || _flow.Order.Position(sources[i]) < _flow.Order.Position(block.Index);
            }

            return isEntered;
        }
    }
}
