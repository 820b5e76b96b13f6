namespace Weir.Flow;

/// <summary>A statement that is being written.</summary>
internal abstract record Code;

internal enum SimpleKind
{
    /// <summary>One operand and one target.</summary>
    Assignment,

    /// <summary>The operands are a cell and a value; the name is a selector.</summary>
    Store,
    Print,
    Call,
}

/// <summary>
/// A statement that goes on to the next. Its operands are evaluated in order, and then its targets are assigned.
/// </summary>
internal sealed record SimpleCode(SimpleKind Kind, string Name, Term[] Operands, Local[] Targets) : Code
{
    public static SimpleCode Assign(Local target, Term value) => new(SimpleKind.Assignment, "", [value], [target]);
}

/// <summary>A condition, and whether its opposite may be written even if that takes another <c>not</c>.</summary>
internal sealed record Test(Term Term, bool AllowsNot)
{
    /// <summary>
    /// Whether it starts the parentheses of an <c>a and (b and c)</c>, which save an operation when <c>a</c> fails.
    /// </summary>
    public bool OpensGroup { get; init; }

    /// <summary>The opposite, or null if that would cost an operation that the person did not write.</summary>
    public Test? Opposite() =>
        Term.Negated() is var negated && (AllowsNot || negated.Nots <= Term.Nots) ? this with { Term = negated } : null;
}

internal sealed record IfCode(Test Test, List<Code> Then, List<Code> Else) : Code;

internal sealed record WhileCode(Term Condition, List<Code> Body) : Code;

/// <summary><c>break</c>, <c>continue</c>, or a <c>goto</c> with its target.</summary>
internal sealed record JumpCode(string Word, CodeNode? Target = null) : Code
{
    public static JumpCode Break { get; } = new("break");

    public static JumpCode Continue { get; } = new("continue");
}

/// <summary>The label of the statement after it.</summary>
internal sealed record LabelCode(CodeNode Node) : Code;

/// <summary>A statement of which it is known only when all else is laid out whether it is needed.</summary>
internal sealed record DeferredCode(Func<Code?> Resolve) : Code;
