using Weir.Analyses;
using Weir.Ir;

namespace Weir.Verification;

/// <summary>When an interpreter tests a <see cref="StatementAssertion"/>.</summary>
internal enum Moment
{
    Before,
    After,

    /// <summary>Once it is known what follows the statement.</summary>
    Leaving,
}

/// <summary>A claim about a variable at a statement; or, without a variable, that a run never gets there.</summary>
/// <param name="Analysis">The first analysis that makes it.</param>
/// <param name="Claim">The claim.</param>
/// <param name="Statement">The statement.</param>
/// <param name="Moment">When it is tested.</param>
/// <param name="Slot">The variable, if any.</param>
/// <param name="Next">When leaving: the statement that never follows, or null for the method's end.</param>
internal sealed record StatementAssertion(
    Analysis Analysis, Claim Claim, Statement Statement, Moment Moment, SlotId Slot, Statement? Next = null);

/// <summary>
/// Lists what to test in a method that is interpreted: the very facts that users read before and after each statement. A claim
/// is left out where it was just tested and its variable cannot have changed. The time is statements times variables.
/// </summary>
internal static class StatementAssertions
{
    public static List<StatementAssertion> Of(Workspace method, IReadOnlyList<Analysis> analyses) =>
    [
        .. analyses.SelectMany(analysis => Of(method, analysis, (IClaims)method.Solve(analysis)))
            .DistinctBy(assertion => assertion with { Analysis = analyses[0] })
            .OrderBy(assertion => (assertion.Statement.Index, assertion.Moment)),
    ];

    private static IEnumerable<StatementAssertion> Of(Workspace method, Analysis analysis, IClaims claims)
    {
        Claim[]? tested = null;
        foreach (Statement statement in method.Statements.All)
        {
            if (!FollowsItsNeighbour(method, statement))
                tested = null;
            foreach (Moment moment in (Moment[])[Moment.Before, Moment.After])
            {
                Claim[]? now = claims.ClaimsAt(statement, moment == Moment.Before ? statement.Entries : statement.Exits);
                for (var slot = new SlotId(0); slot.Index < now?.Length; slot = new SlotId(slot.Index + 1))
                {
                    Claim claim = now[slot.Index] = now[slot.Index].Beyond(method.Body[slot].Type);
                    bool isNews = claim != tested?[slot.Index] || (moment == Moment.After && statement.Assigned.Contains(slot));
                    if (isNews && claim.Kind != ClaimKind.None)
                        yield return new(analysis, claim, statement, moment, slot);
                }

                if ((tested = now) is null)
                {
                    if (!claims.IsBackward)
                        yield return new(analysis, Claim.Never, statement, moment, SlotId.None);
                    break;
                }
            }

            foreach (Statement? next in tested is null ? [] : NeverNext(method, claims, statement))
                yield return new(analysis, Claim.Never, statement, Moment.Leaving, SlotId.None, next);
        }
    }

    /// <summary>Whether a statement can only be reached from the one before it in the text.</summary>
    private static bool FollowsItsNeighbour(Workspace method, Statement statement) =>
        statement.Entries is [{ Op: var first }] && first.Index > method.Body[method.Body[first].Block].Start
        && method.Statements.Of(new ValueId(first.Index - 1))?.Index == statement.Index - 1;

    /// <summary>The statements that only infeasible edges lead to from a condition.</summary>
    private static IEnumerable<Statement?> NeverNext(Workspace method, IClaims claims, Statement statement)
    {
        List<Statement?> feasible = [], infeasible = [];
        Body body = method.Body;
        foreach (ProgramPoint exit in statement.Exits)
        {
            BlockId block = body[exit.Op].Block;
            ReadOnlySpan<int> successors = body[exit.Op].IsTerminator ? body.Flow.Graph.Successors(block.Index) : [];
            for (int i = 0; i < successors.Length; i++)
            {
                bool isFeasible = claims.IsFeasible(body.Flow.Graph.FirstEdge(block.Index) + i);
                Statement? next = FirstStatementOf(method, new BlockId(successors[i]));
                if (isFeasible || (next != statement && claims.IsReachable(new BlockId(successors[i]))))
                    (isFeasible ? feasible : infeasible).Add(next);
            }
        }

        return infeasible.Except(feasible);
    }

    private static Statement? FirstStatementOf(Workspace method, BlockId block) =>
        method.Statements.Of(new ValueId(method.Body[block].Start));
}
