using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>Dominance as a gen/kill problem: a statement generates itself. Backward, a block where paths end kills all.</summary>
internal sealed class StatementDominance(Workspace method, Direction direction)
    : SetProblem(method, new Statements(method), direction, isMust: true)
{
    private readonly Workspace _method = method;
    private readonly ExitNodes _exits = new();

    public override void Prepare()
    {
        if (Universe.Refresh() && Direction == Direction.Backward)
            _exits.Compute(Body.Flow.NormalGraph);
    }

    public override void Transfer(OpRange ops, ref BitSet set)
    {
        if (Direction == Direction.Backward && !ops.IsEmpty && Body.Ops[ops.End - 1] is { IsTerminator: true } last
            && _exits.Contains(last.Block.Index))
            set.Clear();
        for (var op = new ValueId(ops.Start); op.Index < ops.End; op = new ValueId(op.Index + 1))
        {
            if (_method.Statements.Of(op) is { } statement && statement.Entries.Contains(new ProgramPoint(op, IsAfter: false)))
                set.Add(statement.Index);
        }
    }

    public override void TransferEdge(int edge, ref BitSet set)
    {
        if (Direction == Direction.Backward && _exits.Contains(Body.Flow.Graph.Source(edge)))
            set.Clear();
        else if (Direction == Direction.Backward && Body.Flow.KindOf(edge) != EdgeKind.Normal)
            set.UnionWith(Universe.All);
    }
}
