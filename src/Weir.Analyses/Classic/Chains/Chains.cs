using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Links between the reads and the definitions of variables. They belong to a statement or block as a whole, so its facts are the
/// same at both of its ends. Past the budget, each read is linked to every definition of its variable.
/// </summary>
public abstract class Chains : Solution
{
    private (long Version, ILookup<Statement?, int>? Accesses) _byStatement;

    private protected Chains(Workspace workspace)
        : base(workspace)
    {
    }

    internal Definitions Definitions => Workspace.Universes.Definitions;

    private protected Accesses Accesses => Workspace.Universes.Accesses;

    internal sealed override BlockFacts FactsOf(ValueId first, ValueId last)
    {
        var (start, end) = Workspace.Body[Workspace.Body[first].Block];
        IReadOnlyList<Fact>? facts = IsReached(first)
            ? Describe(Enumerable.Range(Accesses.FirstOf(start), Accesses.In(new OpRange(start, end)).Length))
            : null;
        return new BlockFacts(facts, facts);
    }

    private protected sealed override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points)
    {
        if (_byStatement.Accesses is null || _byStatement.Version != Version)
            _byStatement =
                (Version, Enumerable.Range(0, Accesses.All.Length).ToLookup(access => StatementOf(Accesses.All[access].Op)));
        return points.Any(point => IsReached(point.Op)) ? Describe(_byStatement.Accesses[statement]) : null;
    }

    /// <summary>The other ends of the links of some of <see cref="Accesses.All"/>.</summary>
    private protected abstract IReadOnlyList<Fact> Describe(IEnumerable<int> accesses);

    private protected bool IsReached(ValueId op) => Workspace.Body.Flow.Order.Position(Workspace.Body[op].Block.Index) >= 0;

    /// <summary>
    /// The statement that an op is shown with; null for the reads of the results, which stand in a block of no statement.
    /// </summary>
    private protected Statement? StatementOf(int op)
    {
        Body body = Workspace.Body;
        BlockId block = body.Ops[op].Block;
        bool isExit = body[body.Terminator(block)].Code == Opcode.Return
            && Workspace.Statements.Of(body.Terminator(block)) is null
            && Workspace.Statements.Of(new ValueId(body[block].Start)) is null;
        return Workspace.Statements.Of(new ValueId(op)) ?? (isExit ? null : Definitions.StatementNear(op));
    }
}
