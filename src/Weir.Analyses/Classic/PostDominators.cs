using System.Globalization;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The blocks that lie on every path from a block to an exit, as set equations: a block's set is itself and the intersection of
/// its successors' sets. Exceptions are not counted; a <c>throw</c> is an exit, and so is the head of an endless loop.
/// The sets take memory quadratic in the blocks; <see cref="PostDominatorTree"/> gives the same relation in linear memory.
/// </summary>
public sealed class PostDominators : Solution
{
    /// <summary>Past this many blocks, each is only said to post-dominate itself.</summary>
    private const int MaxBlocks = 50_000;

    private readonly States<Dual<BitSet>> _sets = new();
    private readonly ExitNodes _exits = new();

    internal PostDominators(Workspace workspace)
        : base(workspace)
    {
    }

    private WeakTopologicalOrder Order => Workspace.Body.Flow.Order;

    /// <summary>Whether every path from a reachable block to an exit passes <paramref name="postDominator"/>.</summary>
    public bool PostDominates(BlockId postDominator, BlockId block) =>
        postDominator == block || (!Effort.Exhausted && Order.Position(postDominator.Index) >= 0
            && _sets.Outflow(block.Index).Value.Contains(Member(Order, postDominator.Index)));

    /// <inheritdoc/>
    public override long CountFound()
    {
        long count = 0;
        foreach (int block in Order.Nodes)
            count += Effort.Exhausted ? 1 : _sets.Outflow(block).Value.Count;
        return count;
    }

    private protected override Effort Compute()
    {
        ControlFlow flow = Workspace.Body.Flow;
        if (flow.BlockCount > MaxBlocks)
            return new Effort(0, Widened: false, Exhausted: true);
        var equations = new Equations(flow.Order, flow.Order.HasCycles ? _exits.Compute(flow.NormalGraph) : null);
        return _sets.Solve(equations, flow.NormalGraph, flow.Order, Workspace.Solver).Effort;
    }

    /// <summary>The lines, or without source the instructions, of the statements that will start on every path onward.</summary>
    private protected override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points)
    {
        Body body = Workspace.Body;
        var reached = points.Where(point => Order.Position(body[point.Op].Block.Index) >= 0).ToList();
        return reached.Count == 0 ? null :
        [
            .. Workspace.Statements.All
                .Where(later => reached.TrueForAll(point => later.Entries.Any(entry => Follows(entry, point))))
                .Select(later => later.Span?.Line.ToString(CultureInfo.InvariantCulture) ?? Workspace.Source.LabelOf(later.Origin))
                .Distinct()
                .Select(place => new Fact(place)),
        ];
    }

    /// <summary>Later blocks get lower numbers, so that a set needs no more words than there are blocks after its own.</summary>
    private static int Member(WeakTopologicalOrder order, int block) => order.Search.Count - 1 - order.Position(block);

    private bool Follows(ProgramPoint entry, ProgramPoint point)
    {
        BlockId later = Workspace.Body[entry.Op].Block, block = Workspace.Body[point.Op].Block;
        return later == block ? entry.Next >= point.Next : PostDominates(later, block);
    }

    private readonly struct Equations(WeakTopologicalOrder order, ExitNodes? exits) : IStateAnalysis<Dual<BitSet>>
    {
        public Direction Direction => Direction.Backward;

        public void Boundary(int node, ref Dual<BitSet> state) => state.Value.Clear();

        public void Transfer(int node, ref Dual<BitSet> state)
        {
            if (exits?.Contains(node) == true)
                state.Value.Clear();
            state.Value.Add(Member(order, node));
        }

        public bool TransferEdge(int edge, ref Dual<BitSet> state) => true;
    }
}
