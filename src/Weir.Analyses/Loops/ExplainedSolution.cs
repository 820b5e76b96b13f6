using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A solution whose facts are about statements themselves, not about the state around them. They stand as their "before".
/// </summary>
internal abstract class ExplainedSolution(Workspace workspace) : Solution(workspace)
{
    private readonly ExpressionText _text = new(workspace);
    private ILookup<Statement?, Fact>? _facts;
    private long _factsVersion;

    protected Body Body { get; } = workspace.Body;

    /// <summary>What there is to say, each with an op of its statement.</summary>
    protected abstract IEnumerable<(ValueId Op, Fact Fact)> Explain();

    protected string? NameOf(SlotId slot, ValueId at) => Workspace.Source.NameOf(slot, Body[at].Origin);

    /// <summary>The text of a tree of arithmetic on named variables and literals; null for anything else.</summary>
    protected string? TextOf(ValueId value)
    {
        Expressions expressions = Workspace.Universes.Expressions;
        expressions.Refresh();
        while (Expressions.IsInvisible(Body[value]))
            value = Body.Operand(Body[value], 0);
        bool isLeaf = Body[value].Code == Opcode.LoadSlot || Expressions.IsLiteral(Body, Body[value], out _);
        return isLeaf || (Body[value].IsArithmetic && expressions.EstablishedBy(value) >= 0)
            ? _text.Spell(value, Body[value].Origin)
            : null;
    }

    private protected sealed override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points)
    {
        if (!points.Any(point => Body.Flow.Order.Position(Body[point.Op].Block.Index) >= 0))
            return null;
        if (_facts is null || _factsVersion != Version)
            (_facts, _factsVersion) = (Explain().ToLookup(item => Workspace.Statements.Of(item.Op), item => item.Fact), Version);

        // A line shows only what stands before its first statement, so that speaks for the others too.
        var line = Workspace.Statements.All.Skip(statement.Index)
            .TakeWhile(other => other == statement || (other.Span?.Line == statement.Span?.Line && other.Span is not null));
        return points[0].IsAfter ? [] :
            [.. line.SelectMany(part => _facts[part]).GroupBy(fact => fact.Subject,
                (subject, facts) => new Fact(subject, string.Join("; ", facts.Select(fact => fact.Value).Distinct())))];
    }
}
