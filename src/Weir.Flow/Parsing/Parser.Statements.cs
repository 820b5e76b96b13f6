using Weir.Ir;

namespace Weir.Flow;

// Labels, and the statements that contain no others.
internal sealed partial class Parser
{
    private bool _isInProcedure;

    /// <summary>Adds the next statement with its labels. Labels at the end of a block stand on a <see cref="Skip"/>.</summary>
    private void ParseStatement(List<Statement> block)
    {
        Token first = Current;
        var labels = new List<Name>();
        while (TryParseLabel() is { } label)
            labels.Add(label);

        int index = block.Count;
        if (labels.Count > 0 && (AtCloser || Current.Kind == TokenKind.Semicolon))
        {
            block.Add(new Skip(From(first)));
        }
        else if (AtKeyword(Keyword.If) || AtKeyword(Keyword.IfFalse))
        {
            block.Add(ParseIf());
        }
        else if (AtKeyword(Keyword.While))
        {
            block.Add(ParseWhile());
        }
        else
        {
            bool isBracketed = Accept(TokenKind.OpenBracket);
            ParseSimple(block);
            if (isBracketed)
                CloseBracket();
            EndStatement("';' or a new line");
        }

        if (labels.Count > 0)
            block[index].Labels = [.. labels];
    }

    private void EndStatement(string expected)
    {
        if (!Accept(TokenKind.Semicolon) && !Current.StartsLine && !AtCloser)
            throw Expected(expected);
    }

    private bool AtNumberInParentheses =>
        Current.Kind == TokenKind.OpenParenthesis && Peek(1).Kind == TokenKind.Number
            && Peek(2).Kind == TokenKind.CloseParenthesis;

    /// <summary>
    /// <c>name:</c>, or a number as <c>1:</c>, <c>1.</c>, <c>1)</c>, <c>(1)</c> or a bare <c>1</c> before a word.
    /// </summary>
    private Name? TryParseLabel()
    {
        bool isLabel = Current.Kind == TokenKind.Number
            ? Peek(1).Kind is TokenKind.Colon or TokenKind.Dot or TokenKind.CloseParenthesis
                || (Current.StartsLine && !Peek(1).StartsLine && Peek(1).Kind is TokenKind.Word or TokenKind.CloseBrace)
            : AtNumberInParentheses || (Current.IsName && Peek(1).Kind == TokenKind.Colon);
        if (!isLabel)
            return null;
        Name label = ParseLabel();
        if (!Current.StartsLine && Current.Kind is TokenKind.Colon or TokenKind.Dot or TokenKind.CloseParenthesis)
            Advance();
        return label;
    }

    private Name ParseLabel()
    {
        bool isEnclosed = AtNumberInParentheses && Accept(TokenKind.OpenParenthesis);
        if (Current.Kind != TokenKind.Number)
            return ParseName("a label");
        Token number = Advance();
        if (isEnclosed)
            Advance();
        string digits = TextOf(number).TrimStart('0');
        return new Name(digits.Length > 0 ? digits : "0", number.Range);
    }

    private bool AcceptGoto()
    {
        bool isSpaced = Current.Text.Equals("go", StringComparison.OrdinalIgnoreCase)
            && Peek(1).Text.Equals("to", StringComparison.OrdinalIgnoreCase);
        _position += isSpaced ? 2 : 0;
        return isSpaced || Accept(Keyword.Goto);
    }

    private void ParseSimple(List<Statement> block)
    {
        Token first = Current;
        if (AtProcedure)
            throw Error(first.Start, "a procedure cannot be inside a block. Is a '}' missing above?");
        if (AtDeclaration)
            throw Error(first.Start, "declarations come before the statements.");
        if (AcceptGoto())
        {
            Name label = ParseLabel();
            block.Add(new Goto(From(first), label));
            return;
        }

        switch (AtKeyword(first.Keyword) && !CallsProcedureNamedLikeKeyword() ? first.Keyword : Keyword.None)
        {
            case Keyword.Skip:
                block.Add(new Skip(Advance().Range));
                break;
            case Keyword.Break:
                block.Add(new Break(Advance().Range));
                break;
            case Keyword.Continue:
                block.Add(new Continue(Advance().Range));
                break;
            case Keyword.Halt when _isInProcedure:
                throw Error(first.Start, $"only the main program can {Describe(first)}. To leave a procedure, write 'return'.");
            case Keyword.Halt or Keyword.Return:
                block.Add(ParseReturn());
                break;
            case Keyword.Print or Keyword.Read or Keyword.Malloc:
                ParseCommand(block);
                break;
            case Keyword.Call when Peek(1).IsName:
                Advance();
                block.Add(ParseCall(first));
                break;
            default:
                if (!first.IsName)
                    throw Error(first.Start, $"expected a statement, but found {Describe(first)}. {HintFor(first)}".TrimEnd());
                block.Add(Peek(1).Kind == TokenKind.OpenParenthesis ? ParseCall(first) : ParseAssignment());
                break;
        }
    }

    /// <summary>A program's own <c>proc write</c> or <c>proc stop</c> comes before the borrowed meaning of that word.</summary>
    private bool CallsProcedureNamedLikeKeyword() =>
        Current.Keyword != Keyword.None && Peek(1).Kind == TokenKind.OpenParenthesis && ProcedureNames.Contains(Current.Text);

    private HashSet<string> ProcedureNames
    {
        get
        {
            if (field is null)
            {
                field = [];
                for (int i = 1; i < tokens.Count; i++)
                {
                    if (tokens[i - 1].Keyword == Keyword.Proc && !tokens[i].StartsLine)
                        field.Add(tokens[i].Text);
                }
            }

            return field;
        }
    }

    /// <summary><c>print</c>, <c>read</c> or <c>malloc</c>. With a list of operands, each makes a statement.</summary>
    private void ParseCommand(List<Statement> block)
    {
        Token first = Advance();
        bool isEnclosed = Current.Kind == TokenKind.OpenParenthesis && (first.Keyword != Keyword.Print || EnclosesComma());
        _position += isEnclosed ? 1 : 0;
        for (Token start = first; ; start = Current)
        {
            Expression operand = first.Keyword == Keyword.Print ? ParseExpression() : ParsePlace();
            bool isLast = Current.Kind != TokenKind.Comma;
            if (isLast && isEnclosed)
                Expect(TokenKind.CloseParenthesis, "')'");
            TextRange range = From(start);
            block.Add(first.Keyword == Keyword.Print
                ? new Print(range, operand)
                : new Assignment(range, operand, first.Keyword == Keyword.Read ? new NextInput(range) : new NewCell(range)));
            if (!Accept(TokenKind.Comma))
                return;
        }
    }

    private bool EnclosesComma()
    {
        for (int ahead = 1, open = 1; open > 0 && Peek(ahead).Kind != TokenKind.EndOfFile; ahead++)
        {
            TokenKind kind = Peek(ahead).Kind;
            if (kind == TokenKind.Comma)
                return true;
            open += kind == TokenKind.OpenParenthesis ? 1 : kind == TokenKind.CloseParenthesis ? -1 : 0;
        }

        return false;
    }

    private Return ParseReturn()
    {
        Token first = Advance();
        var outputs = new List<VariableUse>();
        if (first.Keyword == Keyword.Return && !Current.StartsLine && Current.Kind != TokenKind.Semicolon && !AtCloser)
        {
            do
            {
                Expression value = ParseExpression();
                outputs.Add(value as VariableUse
                    ?? throw Error(value.Range.Start,
                        "expected a variable after 'return'. Assign this value to an 'out' variable first."));
            }
            while (Accept(TokenKind.Comma));
        }

        return new Return(From(first), [.. outputs]);
    }

    private Call ParseCall(Token first)
    {
        Name name = ParseName("a procedure's name");
        Expect(TokenKind.OpenParenthesis, "'('");
        var arguments = new List<Expression>();
        if (Current.Kind != TokenKind.CloseParenthesis)
        {
            do
                arguments.Add(ParseExpression());
            while (Accept(TokenKind.Comma) || Accept(TokenKind.Semicolon));
        }

        Expect(TokenKind.CloseParenthesis, "',' or ')'");
        return new Call(From(first), name, [.. arguments]);
    }

    /// <summary>
    /// The number of tokens in <c>:=</c>, <c>=</c>, <c>&lt;-</c>, <c>++</c> or <c>--</c>; 0 if none starts there.
    /// </summary>
    private int AssignmentLength(int ahead)
    {
        Token token = Peek(ahead), next = Peek(ahead + 1), after = Peek(ahead + 2);
        if (token.Kind == TokenKind.Assign || (token.Operator == Operator.Equal && token.End == token.Start + 1))
            return 1;
        if (token.Kind != TokenKind.Operator || next.Kind != TokenKind.Operator || token.End != next.Start)
            return 0;
        bool steps = token.Operator is Operator.Add or Operator.Subtract && next.Operator == token.Operator
            && after is { StartsLine: true } or { Kind: not (TokenKind.Word or TokenKind.Number or TokenKind.OpenParenthesis) };
        return steps || (token.Operator == Operator.Less && next.Operator == Operator.Subtract) ? 2 : 0;
    }

    private Assignment ParseAssignment()
    {
        Token first = Current;
        int start = _position;
        Expression place = ParsePlace();
        int length = AssignmentLength(0);
        if (length == 0)
            throw Expected($"':=' after {Describe(Previous)}",
                Current.Kind == TokenKind.OpenBracket ? null : HintForStatement(first));
        Operator op = Current.Operator;
        if (op is Operator.None or Operator.Equal or Operator.Less)
        {
            _position += length;
            Expression value = ParseExpression();
            return new Assignment(From(first), place, value);
        }

        // In x += 1 and x++ the place is also an operand, which needs a node of its own.
        _position = start;
        Expression left = ParsePlace();
        _position += length;
        Expression right = length == 2 ? new Literal(Previous.Range, 1) : ParseExpression();
        return new Assignment(From(first), place, new Chain(left, [new Link(From(first), op, right)]));
    }

    private static string? HintForStatement(Token first)
    {
        string word = first.Text.ToLowerInvariant();
        if (word is "for" or "repeat" or "until" or "loop")
            return "Loops are written with 'while' or 'goto'.";
        string? keyword =
            Spelling.Nearest(word, ["while", "if", "goto", "print", "read", "malloc", "else", "proc", "loc", "out", "in"]);
        return keyword is null ? null : $"Did you mean '{keyword}'?";
    }

    private Expression ParsePlace()
    {
        Token first = Current;
        Name name = ParseName("a variable");
        return ParseSelections(first, new VariableUse(name.Range, name.Text));
    }
}
