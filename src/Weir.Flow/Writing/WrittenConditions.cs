namespace Weir.Flow;

/// <summary>
/// What branches no longer show of the way that conditions were written, and that decides how many operations they take.
/// </summary>
internal sealed class WrittenConditions(Procedure procedure)
{
    private readonly HashSet<Statement?> _withNot =
        [.. procedure.Origins.Where(site => site?.Node is Unary { Operator: Operator.Not }).Select(site => site!.Statement)];

    private readonly HashSet<int> _groupStarts =
        [.. procedure.Origins.Select(site => site?.Node).OfType<Link>().Where(IsGroup)
            .Select(link => FirstTestOf(link.Operand).Origin)];

    /// <summary>The test of a branch that has an origin.</summary>
    public Test TestAt(int origin, Term condition) =>
        new(condition, _withNot.Contains(procedure.Origins[origin]?.Statement)) { OpensGroup = _groupStarts.Contains(origin) };

    /// <summary>
    /// Whether the operand of an <c>and</c> or <c>or</c> is, by De Morgan's laws, a chain of the same operator.
    /// </summary>
    private static bool IsGroup(Link link)
    {
        var (operand, isDenied) = (link.Operand, false);
        while (operand is Unary { Operator: Operator.Not } denial)
            (operand, isDenied) = (denial.Operand, !isDenied);
        return link.Operator is Operator.And or Operator.Or && operand is Chain { ShortCircuits: true } chain
            && (chain.Links[0].Operator == link.Operator) != isDenied;
    }

    private static Expression FirstTestOf(Expression condition) => condition switch
    {
        Unary { Operator: Operator.Not } denial => FirstTestOf(denial.Operand),
        Chain { ShortCircuits: true } chain => FirstTestOf(chain.First),
        _ => condition,
    };
}
