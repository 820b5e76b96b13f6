using System.Globalization;

namespace Weir.Testing;

/// <summary>What a node is, which says how it may be shrunk.</summary>
internal enum NodeKind
{
    /// <summary>Stays, though its parts may shrink.</summary>
    Fragment,

    /// <summary>May give way to any other of its type.</summary>
    Expression,

    /// <summary>May give way to a statement inside it.</summary>
    Statement,

    /// <summary>Its parts, one a line, may be deleted.</summary>
    List,
}

/// <summary>
/// A piece of C#: a format whose holes are filled by smaller pieces. Whatever makes a program end, or keeps a pointer in bounds,
/// is in a format and never a node of its own, so no shrinking can take it away. The generator bounds the depth of a tree.
/// </summary>
internal sealed class Node
{
    private readonly string _format;
    private readonly object?[] _parts;
    private string? _text;

    private Node(NodeKind kind, CSharpType? type, string format, object?[] parts) =>
        (Kind, Type, _format, _parts) = (kind, type, format, parts);

    public NodeKind Kind { get; }

    /// <summary>The type of an expression.</summary>
    public CSharpType? Type { get; }

    public IEnumerable<Node> Children => _parts.OfType<Node>();

    public IEnumerable<Node> Descendants => Children.SelectMany(child => child.Descendants.Prepend(child));

    public static Node Empty { get; } = Fragment($"");

    public static Node Fragment(FormattableString text) => new(NodeKind.Fragment, null, text.Format, text.GetArguments());

    public static Node Expression(CSharpType type, FormattableString text) =>
        new(NodeKind.Expression, type, text.Format, text.GetArguments());

    public static Node Statement(FormattableString text) => new(NodeKind.Statement, null, text.Format, text.GetArguments());

    public static Node List(IEnumerable<Node> items) => new(NodeKind.List, null, "", [.. items]);

    public static Node Block(IEnumerable<Node> statements) => Fragment($"{{\n{List(statements)}\n}}");

    public static Node CommaSeparated(IEnumerable<Node> items)
    {
        object?[] parts = [.. items];
        return new(NodeKind.Fragment, null, string.Join(", ", parts.Select((_, index) => $"{{{index}}}")), parts);
    }

    /// <summary>The tree with nodes replaced, outermost first. A subtree that does not change keeps its identity.</summary>
    public Node Replace(Func<Node, Node?> replacementOf)
    {
        if (replacementOf(this) is { } replacement)
            return replacement;

        object?[] parts = Array.ConvertAll(_parts, part => part is Node child ? child.Replace(replacementOf) : part);
        return parts.SequenceEqual(_parts) ? this : new(Kind, Type, _format, [.. parts.Where(part => !IsDeleted(part))]);
    }

    public override string ToString() => _text ??= Kind == NodeKind.List
        ? string.Join('\n', _parts)
        : string.Format(CultureInfo.InvariantCulture, _format, _parts);

    private bool IsDeleted(object? part) => Kind == NodeKind.List && part == Empty;
}
