using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The sets where statements start and end. Those of a block are replayed in one pass, when the first is asked for.
/// </summary>
internal sealed class SetListing(Workspace method, SetSolution solution)
{
    private Dictionary<ProgramPoint, int[]>? _members;
    private ILookup<BlockId, ProgramPoint> _points = null!;

    private SetProblem Problem => solution.Problem;

    public void Forget() => _members = null;

    /// <summary>The join of the sets at some points of a statement; null if no path leads to any.</summary>
    public IReadOnlyList<Fact>? FactsAt(IReadOnlyList<ProgramPoint> points)
    {
        Body body = method.Body;
        List<ProgramPoint> reached = [.. points.Where(point => body.Flow.Order.Position(body[point.Op].Block.Index) >= 0)];
        if (reached.Count == 0)
            return null;
        HashSet<int> joined = [.. MembersAt(reached[0])];
        foreach (ProgramPoint point in reached.Skip(1))
        {
            if (Problem.IsMust)
                joined.IntersectWith(MembersAt(point));
            else
                joined.UnionWith(MembersAt(point));
        }

        return Problem.Universe.Describe(joined, body[reached[0].Op].Origin);
    }

    private int[] MembersAt(ProgramPoint wanted)
    {
        if (_members is null)
        {
            _members = [];
            _points = method.Statements.All.SelectMany(statement => statement.Entries.Concat(statement.Exits))
                .ToLookup(point => method.Body[point.Op].Block);
        }

        if (_members.TryGetValue(wanted, out int[]? members))
            return members;
        bool isForward = Problem.Direction == Direction.Forward;
        BitSet set = default;
        BlockId block = method.Body[wanted.Op].Block;
        foreach (ProgramPoint point in _points[block].OrderBy(point => isForward ? point.Next : -point.Next))
        {
            if (isForward || !point.IsAfter || !TryLeave(point.Op, ref set))
                BitSet.Copy(solution.At(point), ref set);
            set.ExceptWith(Problem.Universe.Artificial);
            _members[point] = [.. set];
        }

        return _members[wanted];
    }

    /// <summary>
    /// What flows back into a statement that ends at a branch. In <c>a and b</c> one edge from the first test stays within the
    /// statement, and from a guard one leaves it by an exception: neither counts.
    /// </summary>
    private bool TryLeave(ValueId last, ref BitSet set)
    {
        Body body = method.Body;
        if (body[last].Code is not (Opcode.Branch or Opcode.Switch or Opcode.Guard))
            return false;
        Statement statement = method.Statements.Of(last)!;
        ReadOnlySpan<int> successors = body.Flow.NormalGraph.Successors(body[last].Block.Index);
        BitSet next = default;
        bool leaves = false;
        foreach (int successor in successors)
        {
            var first = new ProgramPoint(new ValueId(body[new BlockId(successor)].Start), IsAfter: false);
            if (method.Statements.Of(first.Op) == statement && !statement.Entries.Contains(first))
                continue;
            solution.Outflow(new BlockId(successor), ref leaves ? ref next : ref set);
            if (leaves)
                Problem.Meet(ref set, next);
            leaves = true;
        }

        return leaves;
    }
}
