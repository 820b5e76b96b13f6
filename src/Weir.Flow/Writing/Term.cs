using System.Globalization;

namespace Weir.Flow;

/// <summary>A variable of the text that is being written.</summary>
/// <param name="stem">Its name if the person gave it one; else what a fresh name starts with.</param>
/// <param name="isFresh">Whether it gets its name only when it is printed.</param>
internal sealed class Local(string stem, bool isFresh)
{
    public string Stem { get; } = stem;

    public bool IsFresh { get; } = isFresh;

    public bool HoldsPointers { get; init; }

    /// <summary>The number of terms that read it.</summary>
    public int Reads { get; set; }

    public static Local Of(Variable variable) =>
        new(variable.Name, isFresh: false) { HoldsPointers = variable.Kinds == ValueKinds.Pointer };
}

internal enum TermKind
{
    Literal,
    Variable,
    Selection,
    Operation,

    /// <summary><c>read</c> or <c>malloc</c>, which can only be the whole value of an assignment.</summary>
    Command,
}

/// <summary>An expression that is being written. It never changes.</summary>
internal sealed record Term(TermKind Kind, string Text, Term[] Operands)
{
    /// <summary>
    /// Terms are put together up to this height, which leaves most of <see cref="Parser.MaxNesting"/> to blocks.
    /// </summary>
    public const int MaxHeight = 40;

    public static Term Nil { get; } = new(TermKind.Literal, "nil", []);

    public static Term True { get; } = new(TermKind.Literal, "true", []);

    public static Term False { get; } = new(TermKind.Literal, "false", []);

    public static Term NextInput { get; } = new(TermKind.Command, "read", []) { HasEffect = true };

    public static Term NewCell { get; } = new(TermKind.Command, "malloc", []) { HasEffect = true };

    public Operator Operator { get; private init; }

    public Local? Local { get; private init; }

    /// <summary>
    /// Whether it may stop the run, or depends on more than variables, so that it must keep its place among such terms.
    /// </summary>
    public bool HasEffect { get; private init; }

    public int Height { get; private init; } = 1;

    /// <summary>How often <c>not</c> stands in it, each of which is an operation.</summary>
    public int Nots { get; private init; }

    public bool IsPlace => Kind is TermKind.Variable or TermKind.Selection;

    /// <summary>Whether its value is always 1 or 0.</summary>
    public bool IsTruth => Operator is >= Operator.Or and <= Operator.GreaterOrEqual;

    public int Precedence => Kind == TermKind.Operation ? Operator.Precedence()
        : Text.StartsWith('-') ? Operator.Negate.Precedence()
        : int.MaxValue;

    public static Term Of(long number) => new(TermKind.Literal, number.ToString(CultureInfo.InvariantCulture), []);

    public static Term Of(Local variable)
    {
        variable.Reads++;
        return new(TermKind.Variable, "", []) { Local = variable };
    }

    public static Term Of(Operator op, params Term[] operands) => Of(op, mayTrap: false, operands);

    public static Term Of(Operator op, bool mayTrap, params Term[] operands) =>
        new Term(TermKind.Operation, op.Symbol(), []) { Operator = op, HasEffect = mayTrap }.On(operands);

    public Term Select(string selector) => new Term(TermKind.Selection, selector, []) { HasEffect = true }.On([this]);

    /// <summary>The same operator on other operands, which have at least the effects of its own.</summary>
    public Term On(Term[] operands) => this with
    {
        Operands = operands,
        Height = 1 + Math.Max(operands[0].Height, operands[^1].Height),
        HasEffect = HasEffect || operands[0].HasEffect || operands[^1].HasEffect,
        Nots = operands.Sum(operand => operand.Nots) + (Operator == Operator.Not ? 1 : 0),
    };

    /// <summary>A condition that holds when this does not, with as few <c>not</c>s as De Morgan's laws allow.</summary>
    public Term Negated()
    {
        if (Operator == Operator.Not)
            return Operands[0];
        if (Operator.IsComparison())
            return Of(Opposite(Operator), HasEffect, Operands);
        if (Operator is Operator.And or Operator.Or && Height <= MaxHeight
            && Of(Opposite(Operator), Operands[0].Negated(), Operands[1].Negated()) is var dual && dual.Nots <= Nots + 1)
            return dual;
        return Of(Operator.Not, this);
    }

    private static Operator Opposite(Operator op) => op switch
    {
        Operator.And => Operator.Or,
        Operator.Or => Operator.And,
        Operator.Equal => Operator.NotEqual,
        Operator.NotEqual => Operator.Equal,
        Operator.Less => Operator.GreaterOrEqual,
        Operator.LessOrEqual => Operator.Greater,
        Operator.Greater => Operator.LessOrEqual,
        _ => Operator.Less,
    };
}
