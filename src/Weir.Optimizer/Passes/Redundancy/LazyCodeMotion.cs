using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Partial redundancy elimination by lazy code motion (Knoop, Rüthing and Steffen 1992), on edges as Drechsler and Stadel (1993)
/// put it. A computation is inserted no earlier than where it is busy, and as late as it can be, so no path does more work. It
/// leaves alone expressions that may throw, and methods with handlers, whose edges cannot all take code.
/// </summary>
internal sealed class LazyCodeMotion
{
    private readonly PassContext _pass;
    private readonly ExpressionTemporaries _temporaries;
    private readonly Graph _graph;
    private readonly List<ValueId>[] _exposed;

    /// <summary>
    /// For each block: what it computes first; what is busy at its start; and what could not have been computed any earlier than
    /// its end.
    /// </summary>
    private readonly (BitSet Computes, BitSet Busy, BitSet Blocked)[] _blocks;
    private readonly int[] _sources;

    private LazyCodeMotion(PassContext pass, ExpressionTemporaries temporaries)
    {
        (_pass, _temporaries, _graph) = (pass, temporaries, pass.Body.Flow.Graph);
        (_exposed, _blocks, _sources) =
            (new List<ValueId>[_graph.NodeCount], new (BitSet, BitSet, BitSet)[_graph.NodeCount], new int[_graph.EdgeCount]);
    }

    public static void Run(PassContext pass)
    {
        if (!pass.Body.Flow.Regions.IsEmpty || pass.Body.Flow.BlockCount == 1)
            return;
        var temporaries = new ExpressionTemporaries(pass, willMove: true);
        if (temporaries.Eligible.Count > 0)
            new LazyCodeMotion(pass, temporaries).Move();
    }

    private void Move()
    {
        WeakTopologicalOrder order = _pass.Body.Flow.Order;
        Array.Fill(_sources, -1);
        foreach (int block in order.Nodes)
            Summarise(new BlockId(block));
        var later = new Later(this);
        States<Dual<BitSet>> solution = new States<Dual<BitSet>>().Solve(later, _graph, order, _pass.Method.Solver);
        if (solution.Effort.Exhausted || _pass.Method.Solve(Catalog.BusyExpressions).Effort.Exhausted
            || _pass.Method.Solve(Catalog.AvailableExpressions).Effort.Exhausted)
            return;

        var laterIn = new BitSet[_graph.NodeCount];
        var reused = new HashSet<ValueId>();
        foreach (int block in order.Nodes)
        {
            laterIn[block] = solution.Before(later, block).Value;
            reused.UnionWith(_exposed[block].Where(op => !laterIn[block].Contains(_temporaries.MemberOf(op))));
        }

        BitSet moving = default;
        foreach (ValueId op in reused.OrderBy(op => op.Index))
        {
            moving.Add(_temporaries.MemberOf(op));
            _temporaries.Reuse(op, "is redundant on some path");
        }

        _temporaries.SaveAllBut(reused);
        for (int edge = 0; edge < _graph.EdgeCount && moving.Count > 0; edge++)
        {
            if (_sources[edge] < 0)
                continue;
            Dual<BitSet> inserted = solution.After(later, _sources[edge]);
            later.TransferEdge(edge, ref inserted);
            inserted.Value.IntersectWith(moving);
            inserted.Value.ExceptWith(laterIn[_graph.Target(edge)]);
            foreach (int member in inserted.Value)
                _temporaries.Compute(
                    member, _pass.Editor.OnEdge(new BlockId(_sources[edge]), edge - _graph.FirstEdge(_sources[edge])));
        }
    }

    private void Summarise(BlockId block)
    {
        SetSolution busy = _pass.Method.Solve(Catalog.BusyExpressions);
        ref var sets = ref _blocks[block.Index];
        _sources.AsSpan(_graph.FirstEdge(block.Index).._graph.FirstEdge(block.Index + 1)).Fill(block.Index);
        foreach (ValueId op in _exposed[block.Index] = _temporaries.UpwardExposed(block))
            sets.Computes.Add(_temporaries.MemberOf(op));
        busy.Outflow(block, ref sets.Busy);
        sets.Busy.IntersectWith(_temporaries.Eligible);

        // An expression could have been computed earlier if it is busy at the block's end and the block does not change it.
        BitSet other = default;
        busy.Inflow(block, ref other);
        for (var (op, end) = _pass.Body[block]; op < end; op++)
        {
            if (_pass.Body.Ops[op].Code == Opcode.StoreSlot)
                other.ExceptWith(_temporaries.Expressions.Mentioning(_pass.Body.Ops[op].Slot));
        }

        BitSet.Copy(_temporaries.Eligible, ref sets.Blocked);
        sets.Blocked.ExceptWith(other);
        _pass.Method.Solve(Catalog.AvailableExpressions).Outflow(block, ref other);
        sets.Blocked.ExceptWith(other);
    }

    /// <summary>
    /// The expressions whose insertion can still be put off: since their earliest place, every path has been free of them.
    /// </summary>
    private readonly struct Later(LazyCodeMotion motion) : IStateAnalysis<Dual<BitSet>>
    {
        public Direction Direction => Direction.Forward;

        public void Boundary(int node, ref Dual<BitSet> state) => BitSet.Copy(motion._blocks[node].Busy, ref state.Value);

        public void Transfer(int node, ref Dual<BitSet> state) => state.Value.ExceptWith(motion._blocks[node].Computes);

        public bool TransferEdge(int edge, ref Dual<BitSet> state)
        {
            BitSet earliest = default;
            BitSet.Copy(motion._blocks[motion._graph.Target(edge)].Busy, ref earliest);
            earliest.IntersectWith(motion._blocks[motion._sources[edge]].Blocked);
            state.Value.UnionWith(earliest);
            return true;
        }
    }
}
