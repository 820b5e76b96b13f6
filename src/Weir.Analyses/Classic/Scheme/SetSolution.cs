using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The maximal fixpoint of a problem on sets. One set is kept for each block, and those within a block are replayed. It ends as
/// sets only grow, or only shrink, in a finite universe. Every edge is followed, exceptional ones too; an exception that no
/// handler of the method can see is not counted as a way out. Past the budget, everything may hold and nothing must.
/// </summary>
public sealed class SetSolution : Solution
{
    private readonly States<BitSet> _may = new();
    private readonly States<Dual<BitSet>> _must = new();
    private readonly FinallyEdges _finally;
    private readonly SetListing _listing;
    private readonly Body _body;

    /// <summary>
    /// For each <c>finally</c> handler of a backward problem, what went around it and so is missing from its own sets.
    /// </summary>
    private BitSet[] _bypassing = [];
    private BitSet _current;
    private BitSet _passing;
    private (BlockId Block, int Next) _cursor;
    private bool _isSolved;

    private SetSolution(Workspace workspace, SetProblem problem)
        : base(workspace)
    {
        (Problem, _body) = (problem, workspace.Body);
        _finally = new FinallyEdges(_body, problem, problem.IsGenKill ? problem : new LiveVariables(workspace));
        _listing = new SetListing(workspace, this);
    }

    internal override SetProblem Problem { get; }

    private bool IsForward => Problem.Direction == Direction.Forward;

    /// <summary>The sum of the sizes of the sets that flow out of the reachable blocks.</summary>
    public override long CountFound()
    {
        Universe universe = Problem.Universe;
        ReadOnlySpan<int> blocks = _body.Flow.Order.Nodes;
        if (!_isSolved)
            return Problem.IsMust ? 0 : (long)blocks.Length * (universe.Count - universe.Artificial.Count);
        long count = 0;
        foreach (int block in blocks)
        {
            Outflow(new BlockId(block), ref _passing);
            _passing.ExceptWith(universe.Artificial);
            count += _passing.Count;
        }

        return count;
    }

    internal static Analysis<SetSolution> Define(string name, string description, Func<Workspace, SetProblem> problem) =>
        new(name, description, isSet: true, workspace => new SetSolution(workspace, problem(workspace)));

    /// <summary>
    /// The set at a point of a reachable block, valid until the next call. Asking for the points of a block in the direction of
    /// the flow takes one pass over it.
    /// </summary>
    internal ref readonly BitSet At(ProgramPoint point)
    {
        BlockId block = _body[point.Op].Block;
        if (_cursor.Block != block || (IsForward ? point.Next < _cursor.Next : point.Next > _cursor.Next))
        {
            Inflow(block, ref _current);
            _cursor = (block, IsForward ? _body[block].Start : _body[block].End);
        }

        if (_isSolved)
            Problem.Transfer(
                IsForward ? new OpRange(_cursor.Next, point.Next) : new OpRange(point.Next, _cursor.Next), ref _current);
        _cursor.Next = point.Next;
        return ref _current;
    }

    /// <summary>
    /// Makes a set what flows into a reachable block: what holds before it if the problem is forward, else after it.
    /// </summary>
    internal void Inflow(BlockId block, ref BitSet set)
    {
        if (!_isSolved)
        {
            Assume(ref set);
            return;
        }

        var equations = new Equations(this);
        var state = new Dual<BitSet>(set);
        if (Problem.IsMust)
            _must.Inflow(ref equations, block.Index, ref state);
        else
            _may.Inflow(ref equations, block.Index, ref state.Value);
        set = state.Value;
        Bound(ref set);
        AddBypassing(block, ref set);
    }

    /// <summary>Makes a set what flows out of a reachable block.</summary>
    internal void Outflow(BlockId block, ref BitSet set)
    {
        if (!_isSolved)
        {
            Assume(ref set);
            return;
        }

        BitSet.Copy(Stored(block.Index), ref set);
        AddBypassing(block, ref set);
    }

    internal override BlockFacts FactsOf(ValueId first, ValueId last)
    {
        BlockId block = _body[first].Block;
        BitSet before = default, after = default, gen = default, kill = default;
        bool isReached = _body.Flow.Order.Position(block.Index) >= 0;
        bool hasGenKill = Problem.IsGenKill && !Problem.Universe.IsTooLarge;
        if (isReached)
        {
            Inflow(block, ref IsForward ? ref before : ref after);
            Outflow(block, ref IsForward ? ref after : ref before);
        }

        if (hasGenKill)
            Problem.GenAndKill(_body[block], ref gen, ref kill);
        return new BlockFacts(
            Describe(before, isReached), Describe(after, isReached), Describe(gen, hasGenKill), Describe(kill, hasGenKill));

        IReadOnlyList<Fact>? Describe(BitSet set, bool exists) => exists ? Problem.Universe.Describe(set) : null;
    }

    private protected override Effort Compute()
    {
        Problem.Prepare();
        _listing.Forget();
        (_cursor, _isSolved) = ((BlockId.None, 0), false);
        if (Problem.Universe.Count == 0 || Problem.Universe.IsTooLarge)
            return new Effort(0, Widened: false, Exhausted: Problem.Universe.IsTooLarge);

        ControlFlow flow = _body.Flow;
        _finally.Compute();
        Effort effort = Problem.IsMust
            ? _must.Solve(new Equations(this), flow.Graph, flow.Order, Workspace.Solver).Effort
            : _may.Solve(new Equations(this), flow.Graph, flow.Order, Workspace.Solver).Effort;
        _isSolved = !effort.Exhausted;
        if (_isSolved && _finally.Exist && !IsForward)
            CollectBypassing();
        return effort;
    }

    private protected override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points) =>
        _listing.FactsAt(points);

    private ref readonly BitSet Stored(int block) =>
        ref Problem.IsMust ? ref _must.Outflow(block).Value : ref _may.Outflow(block);

    private void Assume(ref BitSet set) => BitSet.Copy(Problem.IsMust ? default : Problem.Universe.All, ref set);

    /// <summary>An intersection of no sets is the universe.</summary>
    private void Bound(ref BitSet set)
    {
        if (set.IsInfinite)
            set.IntersectWith(Problem.Universe.All);
    }

    private void CollectBypassing()
    {
        ControlFlow flow = _body.Flow;
        foreach (ref BitSet set in Buffers.Take(ref _bypassing, flow.Regions.Length))
            BitSet.Copy(Problem.IsMust ? BitSet.Top : default, ref set);
        foreach (int block in flow.Order.Nodes)
        {
            if (_body[_body.Terminator(new BlockId(block))].Code != Opcode.CallFinally)
                continue;
            ReadOnlySpan<int> successors = flow.Graph.Successors(block);
            BitSet.Copy(Stored(successors[1]), ref _passing);
            _finally.Filter(flow.Graph.FirstEdge(block) + 1, ref _passing);
            Problem.Meet(ref _bypassing[flow.RegionOf(new BlockId(successors[0])).Index], _passing);
        }
    }

    private void AddBypassing(BlockId block, ref BitSet set)
    {
        if (IsForward || !_finally.Exist)
            return;
        for (RegionId handler = _finally.HandlerAround(_body.Flow.RegionOf(block)); !handler.IsNone;
            handler = _finally.HandlerAround(_body.Flow.Regions[handler.Index].Parent))
            Problem.Meet(ref set, _bypassing[handler.Index]);
    }

    private readonly struct Equations(SetSolution solution) : IStateAnalysis<BitSet>, IStateAnalysis<Dual<BitSet>>
    {
        private readonly bool _hasRegions = !solution._body.Flow.Regions.IsEmpty;

        public Direction Direction => solution.Problem.Direction;

        public void Boundary(int node, ref BitSet state) => solution.Problem.Boundary(ref state);

        public void Transfer(int node, ref BitSet state)
        {
            solution.Bound(ref state);
            solution.Problem.Transfer(solution._body[new BlockId(node)], ref state);
        }

        public bool TransferEdge(int edge, ref BitSet state)
        {
            if (!_hasRegions)
                return true;
            solution.Problem.TransferEdge(edge, ref state);
            if (solution._finally.Exist)
                solution._finally.Filter(edge, ref state);
            return true;
        }

        public void Boundary(int node, ref Dual<BitSet> state) => Boundary(node, ref state.Value);

        public void Transfer(int node, ref Dual<BitSet> state) => Transfer(node, ref state.Value);

        public bool TransferEdge(int edge, ref Dual<BitSet> state) => TransferEdge(edge, ref state.Value);
    }
}
