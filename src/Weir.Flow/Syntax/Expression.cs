namespace Weir.Flow;

/// <summary>A piece of the syntax tree. The parser makes it, and the <see cref="Binder"/> fills in what is settable.</summary>
internal abstract class Node(TextRange range)
{
    /// <summary>Its text, without parentheses around it, a label before it or a semicolon after it.</summary>
    public TextRange Range { get; } = range;

    /// <summary>Its place in <see cref="Procedure.Origins"/>, and the origin of its ops.</summary>
    public int Origin { get; set; }
}

/// <summary>A label, procedure or selector as it is written at one place.</summary>
internal sealed record Name(string Text, TextRange Range);

/// <summary>
/// An expression. It has no side effects, and is shallow enough to recurse on: see <see cref="Parser.MaxNesting"/>.
/// </summary>
internal abstract class Expression(TextRange range, int height) : Node(range)
{
    /// <summary>The number of expressions on the longest way down from this one.</summary>
    public int Height { get; } = height;
}

/// <summary>A number with its minus sign, <c>true</c> or <c>false</c>.</summary>
internal sealed class Literal(TextRange range, long value) : Expression(range, 1)
{
    public long Value { get; } = value;
}

internal sealed class Nil(TextRange range) : Expression(range, 1);

/// <summary>A new cell. It is only ever the whole value of an <see cref="Assignment"/>: <c>malloc x</c>.</summary>
internal sealed class NewCell(TextRange range) : Expression(range, 1);

/// <summary>
/// The next number of the input. It is only ever the whole value of an <see cref="Assignment"/>: <c>read x</c>.
/// </summary>
internal sealed class NextInput(TextRange range) : Expression(range, 1);

internal sealed class VariableUse(TextRange range, string name) : Expression(range, 1)
{
    public string Name { get; } = name;

    public Variable Variable { get; set; } = null!;
}

/// <summary><c>cell.selector</c>.</summary>
internal sealed class Selection(TextRange range, Expression cell, string name) : Expression(range, cell.Height + 1)
{
    public Expression Cell { get; } = cell;

    public string Name { get; } = name;

    public Selector Selector { get; set; } = null!;
}

internal sealed class Unary(TextRange range, Operator op, Expression operand) : Expression(range, operand.Height + 1)
{
    public Operator Operator { get; } = op;

    public Expression Operand { get; } = operand;
}

/// <summary>
/// Binary operators of one precedence, applied from left to right: <c>a + b - c</c>. It is a list and not a tree, so that
/// a sum of any length is shallow. <c>**</c> groups to the right, and so has one link.
/// </summary>
internal sealed class Chain(Expression first, Link[] links) : Expression(links[^1].Range, HeightOf(first, links))
{
    public Expression First { get; } = first;

    public Link[] Links { get; } = links;

    /// <summary>Whether its operators are all <c>and</c> or all <c>or</c>, which skip operands.</summary>
    public bool ShortCircuits => Links[0].Operator is Operator.And or Operator.Or;

    private static int HeightOf(Expression first, Link[] links)
    {
        int height = first.Height;
        foreach (Link link in links)
            height = Math.Max(height, link.Operand.Height);
        return height + 1;
    }
}

/// <summary>One operator of a <see cref="Chain"/> with its right operand. Its range starts where the chain does.</summary>
internal sealed class Link(TextRange range, Operator op, Expression operand) : Node(range)
{
    public Operator Operator { get; } = op;

    public Expression Operand { get; } = operand;
}
