using Weir.Analyses;
using Weir.Ir;

namespace Weir.Verification;

/// <summary>Puts assertions into the user's words.</summary>
internal static class ClaimText
{
    /// <summary>What is seen of a claim that a run never gets somewhere.</summary>
    public const string Reached = "the run got there";

    private const string NeverRuns = "this code never runs";

    /// <summary>How deep an expression is still spelled out.</summary>
    private const int MaxDepth = 6;

    public static string Spell(Workspace method, in OpAssertion assertion)
    {
        Body body = method.Body;
        ref readonly Op op = ref body[assertion.Op];
        if (assertion.Site != Site.Edge)
            return assertion.Site == Site.Block
                ? NeverRuns
                : Spell(SubjectOf(method, assertion.Op), assertion.Claim, op.Type, method.Program);
        int origin = body.Ops[body[new BlockId(body.Flow.Graph.Successors(op.Block.Index)[assertion.Successor])].Start].Origin;
        return NeverGoesTo(method.Source.StatementOf(origin) is { } span ? $"line {span.Line}" : method.Source.LabelOf(origin));
    }

    public static string Spell(Workspace method, StatementAssertion assertion) => assertion switch
    {
        { Moment: Moment.Leaving } => NeverGoesTo(assertion.Next?.Span is { } span ? $"line {span.Line}" : "the end"),
        { Slot.IsNone: true } => assertion.Moment == Moment.Before ? NeverRuns : "this statement never ends",
        _ => Spell(method.Source.NameOf(assertion.Slot, assertion.Statement.Origin)!, assertion.Claim,
            method.Body[assertion.Slot].Type, method.Program)
            + (assertion.Moment == Moment.Before ? " before this" : " after this"),
    };

    private static string NeverGoesTo(string target) => $"this test never leads straight to {target}";

    private static string Spell(string subject, in Claim claim, IrType type, IProgram program) => claim.Kind switch
    {
        ClaimKind.Never => $"{subject} never has a value here",
        ClaimKind.Undemanded => $"the bits {Literals.Hex((ulong)claim.Payload)} of {subject} do not matter",
        ClaimKind.NotNull => $"{subject} is not {program.Notation.Null}",
        ClaimKind.String => $"{subject} is {Literals.Quote(program.TextOf(new Symbol(claim.Payload)))}",
        ClaimKind.Equal =>
            $"{subject} is {(type.Kind == TypeKind.Float ? Literals.Spell(type, claim.Payload) : program.Notation.Null)}",
        _ => $"{subject} {string.Join(" and ", PartsOf(claim, type))}",
    };

    private static IEnumerable<string> PartsOf(Claim claim, IrType type)
    {
        bool isBounded = (claim.Min, claim.Max) != Claim.BoundsOf(type);
        if (type.IsInteger && type.IsUnsigned && claim.Min < 0 && claim.Max >= 0 && (isBounded || claim.HasGap))
            yield return $"is {string.Join(" or ", UnsignedPieces(claim).Select(Interval))}";
        else if (isBounded)
            yield return $"is {Interval((claim.Min, claim.Max))}{(claim.HasGap ? $" but not {Interval(claim.Gap)}" : "")}";
        else if (claim.HasGap)
            yield return $"is not {Interval(claim.Gap)}";
        if (claim.Zeros != 0)
            yield return $"has the bits {Literals.Hex(claim.Zeros)} clear";
        if (claim.Ones != 0)
            yield return $"has the bits {Literals.Hex(claim.Ones)} set";

        string Interval((long Min, long Max) bounds) => bounds.Min == bounds.Max
            ? Literals.Spell(type, bounds.Min)
            : $"between {Literals.Spell(type, bounds.Min)} and {Literals.Spell(type, bounds.Max)}";
    }

    /// <summary>The intervals of a claim, cut where the unsigned order starts again.</summary>
    private static IEnumerable<(long Min, long Max)> UnsignedPieces(Claim claim) =>
        from half in ((long Min, long Max)[])[(0, long.MaxValue), (long.MinValue, -1)]
        from piece in ((Int128 Min, Int128 Max)[])[(claim.Min, (Int128)claim.Gap.Min - 1), ((Int128)claim.Gap.Max + 1, claim.Max)]
        let cut = (Min: Int128.Max(half.Min, piece.Min), Max: Int128.Min(half.Max, piece.Max))
        where cut.Min <= cut.Max
        select ((long)cut.Min, (long)cut.Max);

    /// <summary>
    /// A variable that is read; else the expression; else the variable that it is assigned to; else the kind of op.
    /// </summary>
    private static string SubjectOf(Workspace method, ValueId value)
    {
        Body body = method.Body;
        Op op = body[value];
        if (op.Code == Opcode.LoadSlot)
            return method.Source.NameOf(op.Slot, op.Origin) ?? "the value read";
        if (IsFormula(body, value, MaxDepth) && new ExpressionText(method).Spell(value, op.Origin) is { } text)
            return text;
        ref readonly Op next = ref body.Ops[value.Index + 1];
        return (next.Code == Opcode.StoreSlot && body.Operand(next, 0) == value
            ? method.Source.NameOf(next.Slot, next.Origin)
            : null)
            ?? $"the result of {method.Program.Describe(op) ?? $"'{op.Code.ToString().ToLowerInvariant()}'"}";
    }

    private static bool IsFormula(Body body, ValueId value, int depth) =>
        body[value].Code is Opcode.LoadSlot or Opcode.Constant
        || (body[value].IsArithmetic && depth > 0
            && body.Operands(body[value]).ToArray().All(operand => IsFormula(body, operand, depth - 1)));
}
