namespace Weir.Flow;

/// <summary>
/// Forward substitution: the value of a fresh variable that is read once, by the very next statement, takes the place of that
/// read, unless that would change the order of effects or skip one.
/// </summary>
internal static class Inlining
{
    /// <summary>Puts a statement before those of a node, or into the first of them.</summary>
    public static void Prepend(this CodeNode node, SimpleCode code)
    {
        if (code is not { Kind: SimpleKind.Assignment, Targets: [{ IsFresh: true, Reads: 1 } variable], Operands: [var value] }
            || !TryInline(node, variable, value))
            node.Statements.Push(code);
    }

    private static bool TryInline(CodeNode node, Local variable, Term value)
    {
        if (!node.Statements.TryPeek(out SimpleCode? user))
        {
            if (node.Test is null || value.Kind == TermKind.Command
                || Into([node.Test.Term], variable, value, 0) is not [var term])
                return false;
            node.Test = node.Test with { Term = term };
            return true;
        }

        bool fits = value.Kind != TermKind.Command
            || (user.Kind is SimpleKind.Assignment or SimpleKind.Store && user.Operands[^1].Local == variable);
        if (!fits || Into(user.Operands, variable, value, 0) is not { } operands
            || (user.Kind == SimpleKind.Store && !operands[0].IsPlace))
            return false;
        node.Statements.Push(node.Statements.Pop() with { Operands = operands });
        return true;
    }

    /// <summary>Operands, which are evaluated in order, with the value for the variable; null if that cannot be.</summary>
    private static Term[]? Into(Term[] operands, Local variable, Term value, int depth)
    {
        for (int i = 0; i < operands.Length && depth + value.Height <= Term.MaxHeight; i++)
        {
            Term operand = operands[i];
            if ((operand.Local == variable ? value : Into(operand, variable, value, depth)) is { } inlined)
                return [.. operands[..i], inlined, .. operands[(i + 1)..]];
            if (operand.HasEffect && value.HasEffect)
                break;
        }

        return null;
    }

    private static Term? Into(Term term, Local variable, Term value, int depth)
    {
        int alwaysEvaluated = term.Operator is Operator.And or Operator.Or ? 1 : term.Operands.Length;
        return Into(term.Operands[..alwaysEvaluated], variable, value, depth + 1) is { } operands
            && (term.Kind != TermKind.Selection || operands[0].IsPlace)
                ? term.On([.. operands, .. term.Operands[alwaysEvaluated..]])
                : null;
    }
}
