using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Dominance in either direction as set equations (Allen 1970): a block's set is itself and the intersection of the sets that
/// flow into it. The sets take memory quadratic in the blocks; <see cref="DominatorTree"/> gives the relation in linear memory.
/// </summary>
public abstract class DominanceSets : Solution
{
    /// <summary>Past this many blocks, each is only said to dominate itself.</summary>
    private const int MaxBlocks = 50_000;

    private readonly States<Dual<BitSet>> _sets = new();
    private readonly ExitNodes _exits = new();
    private readonly Direction _direction;
    private StatementDominance? _problem;

    private protected DominanceSets(Workspace workspace, Direction direction)
        : base(workspace) => _direction = direction;

    /// <summary>The same equations with statements for members, which is how they are shown.</summary>
    internal override SetProblem Problem
    {
        get
        {
            _problem ??= new StatementDominance(Workspace, _direction);
            _problem.Prepare();
            return _problem;
        }
    }

    private WeakTopologicalOrder Order => Workspace.Body.Flow.Order;

    /// <inheritdoc/>
    public override long CountFound()
    {
        long count = 0;
        foreach (int block in Order.Nodes)
            count += Effort.Exhausted ? 1 : _sets.Outflow(block).Value.Count;
        return count;
    }

    private protected bool Holds(BlockId dominator, BlockId block) =>
        dominator == block || (!Effort.Exhausted && Order.Position(dominator.Index) >= 0
            && _sets.Outflow(block.Index).Value.Contains(Member(Order, _direction, dominator.Index)));

    private protected override Effort Compute()
    {
        ControlFlow flow = Workspace.Body.Flow;
        if (flow.BlockCount > MaxBlocks)
            return new Effort(0, Widened: false, Exhausted: true);
        bool isForward = _direction == Direction.Forward;
        var equations =
            new Equations(flow.Order, _direction, !isForward && flow.Order.HasCycles ? _exits.Compute(flow.NormalGraph) : null);
        return _sets.Solve(equations, isForward ? flow.Graph : flow.NormalGraph, flow.Order, Workspace.Solver).Effort;
    }

    /// <summary>
    /// The lines, or without source the instructions, of the statements that start on every path to the points, or from them.
    /// </summary>
    private protected override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points)
    {
        Body body = Workspace.Body;
        var reached = points.Where(point => Order.Position(body[point.Op].Block.Index) >= 0).ToList();
        return reached.Count == 0 ? null :
        [
            .. Workspace.Statements.All
                .Where(other => reached.TrueForAll(point => other.Entries.Any(entry => IsPassed(entry, point))))
                .Select(other => Statements.NameOf(other, Workspace.Source))
                .Distinct()
                .Select(place => new Fact(place)),
        ];
    }

    /// <summary>Numbers rise along the flow, so that a set needs no more words than there are blocks before its own.</summary>
    private static int Member(WeakTopologicalOrder order, Direction direction, int block) =>
        direction == Direction.Forward ? order.Position(block) : order.Search.Count - 1 - order.Position(block);

    private bool IsPassed(ProgramPoint entry, ProgramPoint point)
    {
        BlockId other = Workspace.Body[entry.Op].Block, block = Workspace.Body[point.Op].Block;
        return other == block ? entry.Next < point.Next == (_direction == Direction.Forward) : Holds(other, block);
    }

    private readonly struct Equations(WeakTopologicalOrder order, Direction direction, ExitNodes? exits)
        : IStateAnalysis<Dual<BitSet>>
    {
        public Direction Direction => direction;

        public void Boundary(int node, ref Dual<BitSet> state) => state.Value.Clear();

        public void Transfer(int node, ref Dual<BitSet> state)
        {
            if (exits?.Contains(node) == true)
                state.Value.Clear();
            state.Value.Add(Member(order, direction, node));
        }

        public bool TransferEdge(int edge, ref Dual<BitSet> state) => true;
    }
}
