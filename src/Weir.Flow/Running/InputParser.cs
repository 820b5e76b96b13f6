using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Turns the text of one input into its value: an integer, a list <c>[1, 2, 3]</c>, or a tree <c>[1, [2], [3, nil, [4]]]</c>,
/// whose cells each have their data and then their children. Data is a number, or <c>{key: 1, weight: 2}</c>. It does not
/// recurse.
/// </summary>
internal sealed class InputParser(SyntaxTree tree, Variable input, string text)
{
    private readonly List<Token> _tokens = Lexer.Tokenize(text);
    private int _position;

    private Token Current => _tokens[_position];

    /// <summary>A tree's cell whose children are being read.</summary>
    private sealed class OpenCell(Cell cell)
    {
        public Cell Cell { get; } = cell;

        public int Children { get; set; }
    }

    /// <summary>How the text of an input looks, to show in a message.</summary>
    public static string Example(Variable input) =>
        $"{input.Name}={(input.Shape is null ? "5" : input.Shape.IsTree ? "[2,[1],[3]]" : "[1,2,3]")}";

    /// <summary>An integer as a program may write it, or null.</summary>
    public static long? ParseInteger(string text)
    {
        List<Token> tokens = Lexer.Tokenize(text);
        int position = 0;
        return ParseInteger(text, tokens, ref position) is { } number && tokens[position].Kind == TokenKind.EndOfFile
            ? number
            : null;
    }

    /// <exception cref="InputException">The text is not of the kind that the input takes.</exception>
    public FlowValue Parse()
    {
        bool isHeap = input.Shape is { } shape
            && (shape.IsDeclared || Current.Kind == TokenKind.OpenBracket || Current.Keyword == Keyword.Nil);
        FlowValue value = !isHeap ? FlowValue.Of(ParseInteger())
            : input.Shape!.IsTree ? ParseTree(input.Shape.Links)
            : ParseList(input.Shape.Links[0]);
        Expect(TokenKind.EndOfFile, "nothing more");
        return value;
    }

    private static long? ParseInteger(string text, List<Token> tokens, ref int position)
    {
        if (tokens[position].Keyword is Keyword.True or Keyword.False)
            return tokens[position++].Keyword == Keyword.True ? 1 : 0;
        Operator sign = tokens[position].Kind == TokenKind.Operator ? tokens[position].Operator : Operator.None;
        int digits = sign is Operator.Add or Operator.Subtract ? position + 1 : position;
        long? number = tokens[digits].Kind == TokenKind.Number
            ? Lexer.ValueOf(text, tokens[digits], sign == Operator.Subtract)
            : null;
        position = number is null ? position : digits + 1;
        return number;
    }

    private long ParseInteger() => ParseInteger(text, _tokens, ref _position) ?? throw Expected("a 64-bit integer");

    private FlowValue ParseList(Selector link)
    {
        if (AcceptEmpty())
            return FlowValue.Nil;
        Expect(TokenKind.OpenBracket, "'['");
        Cell first = ParseData();
        for (Cell last = first; Accept(TokenKind.Comma); last = last.Fields[link.Index].Cell!)
            last.Fields[link.Index] = FlowValue.Of(ParseData());
        Expect(TokenKind.CloseBracket, "',' or ']'");
        return FlowValue.Of(first);
    }

    private FlowValue ParseTree(Selector[] links)
    {
        if (AcceptEmpty())
            return FlowValue.Nil;
        Expect(TokenKind.OpenBracket, "'['");
        Cell root = ParseData();
        var open = new Stack<OpenCell>([new OpenCell(root)]);
        while (open.TryPeek(out OpenCell? parent))
        {
            if (parent.Children == links.Length || !Accept(TokenKind.Comma))
            {
                Expect(TokenKind.CloseBracket,
                    parent.Children < links.Length ? "',' or ']'" : $"']', as a cell has at most {links.Length} children");
                open.Pop();
                continue;
            }

            Selector link = links[parent.Children++];
            if (AcceptEmpty())
                continue;
            bool hasChildren = Accept(TokenKind.OpenBracket);
            Cell child = ParseData();
            parent.Cell.Fields[link.Index] = FlowValue.Of(child);
            if (hasChildren)
                open.Push(new OpenCell(child));
        }

        return FlowValue.Of(root);
    }

    /// <summary>A new cell with its data. A bare number goes into every selector that can take one.</summary>
    private Cell ParseData()
    {
        var cell = new Cell(tree.Selectors);
        if (!Accept(TokenKind.OpenBrace))
        {
            long number = ParseInteger();
            foreach (Selector selector in tree.Selectors)
                cell.Fields[selector.Index] = selector.IsData ? FlowValue.Of(number) : FlowValue.Nil;
            return cell;
        }

        while (!Accept(TokenKind.CloseBrace))
        {
            Selector selector = tree.Selectors.Find(known => known.IsData && known.Name == Current.Text)
                ?? throw Expected("a selector that holds numbers "
                    + $"({string.Join(", ", tree.Selectors.Where(known => known.IsData).Select(known => known.Name))})");
            _position++;
            Expect(TokenKind.Colon, "':'");
            cell.Fields[selector.Index] = FlowValue.Of(ParseInteger());
            if (Current.Kind != TokenKind.CloseBrace)
                Expect(TokenKind.Comma, "',' or '}'");
        }

        return cell;
    }

    private bool AcceptEmpty()
    {
        int length = Current.Keyword == Keyword.Nil ? 1
            : Current.Kind == TokenKind.OpenBracket && _tokens[_position + 1].Kind == TokenKind.CloseBracket ? 2
            : 0;
        _position += length;
        return length > 0;
    }

    private bool Accept(TokenKind kind)
    {
        bool isThere = Current.Kind == kind;
        _position += isThere ? 1 : 0;
        return isThere;
    }

    private void Expect(TokenKind kind, string what)
    {
        if (!Accept(kind))
            throw Expected(what);
    }

    private InputException Expected(string what)
    {
        string found = Current.Kind == TokenKind.EndOfFile ? "its end" : Characters.Quote(text[Current.Start..]);
        string advice = input.Shape is null && Current.Kind == TokenKind.OpenBracket
            ? $"To pass a list, declare 'in {input.Name}: list(next);'."
            : $"Write it like {Example(input)}.";
        return new($"{tree.Source.Path}: in the input '{input.Name}', expected {what}, but found {found}. {advice}");
    }
}
