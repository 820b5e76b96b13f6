namespace Weir.Flow;

// Expressions, by precedence climbing.
internal sealed partial class Parser
{
    private Operator CurrentBinary =>
        Current.Kind == TokenKind.Assign || Current.Operator is Operator.Not or Operator.Complement
            || (Current.IsName && IsUsedAsName())
            ? Operator.None
            : Current.Operator;

    private Expression ParseExpression(int loosest = 1)
    {
        Descend();
        Token first = Current;
        Expression left = ParseUnary(loosest);
        while (CurrentBinary.Precedence() is int precedence && precedence >= loosest)
        {
            var links = new List<Link>();
            while (CurrentBinary.Precedence() == precedence)
            {
                Token symbol = Advance();
                if (symbol.Operator.IsComparison() && links.Count == 1)
                    _tree.Warnings.Add(source.Locate(symbol.Start, "this compares the 0 or 1 of the comparison before it. "
                        + "To test both, join them with 'and'."));
                Expression operand = ParseExpression(symbol.Operator == Operator.Power ? precedence : precedence + 1);
                links.Add(new Link(From(first), symbol.Operator, operand));
            }

            left = Checked(new Chain(left, [.. links]));
        }

        _depth--;
        return left;
    }

    private Expression ParseUnary(int loosest)
    {
        Token first = Current;
        if (first.Kind == TokenKind.Assign
            || first.Operator is not (Operator.Not or Operator.Subtract or Operator.Complement or Operator.Add))
            return ParseSuperscript(first, ParseSelections(first, ParsePrimary()));

        Advance();
        if (first.Operator == Operator.Subtract && Current.Kind == TokenKind.Number
            && Peek(1) is { Operator: not Operator.Power, Kind: not TokenKind.Superscript })
            return new Literal(new TextRange(first.Start, Current.End), ParseNumber(isNegated: true));

        // As in their own languages, 'not a = b' denies the comparison and '!a == b' only the a.
        bool isLoose = first.Operator == Operator.Not && source.Text[first.Start] != '!';
        Expression operand =
            ParseExpression(isLoose ? Math.Max(loosest, Operator.Not.Precedence()) : Operator.Negate.Precedence());
        return first.Operator == Operator.Add
            ? operand
            : Checked(new Unary(From(first), first.Operator == Operator.Subtract ? Operator.Negate : first.Operator, operand));
    }

    private Expression ParsePrimary()
    {
        Token first = Current;
        if (first.Kind is TokenKind.OpenParenthesis or TokenKind.OpenBracket)
        {
            Advance();
            Expression inner = ParseExpression();
            if (first.Kind == TokenKind.OpenBracket)
                CloseBracket();
            else
                Expect(TokenKind.CloseParenthesis, "')'");
            return inner;
        }

        // An operand left out at the end of a line must not be filled with the start of the next statement.
        if (first.StartsLine && LooksLikeStatement())
            throw Expected("an expression");
        if (first.Kind == TokenKind.Number)
            return new Literal(first.Range, ParseNumber(isNegated: false));
        return first.Keyword switch
        {
            Keyword.True or Keyword.False => new Literal(Advance().Range, first.Keyword == Keyword.True ? 1 : 0),
            Keyword.Nil => new Nil(Advance().Range),
            _ => first.IsName ? new VariableUse(Advance().Range, first.Text) : throw Expected("an expression"),
        };
    }

    private bool LooksLikeStatement() => !Peek(1).StartsLine && Peek(1).Kind switch
    {
        TokenKind.Assign or TokenKind.Colon => true,
        TokenKind.Dot => Current.Kind == TokenKind.Number,
        TokenKind.Word or TokenKind.Number or TokenKind.OpenParenthesis =>
            Current.Keyword is Keyword.Print or Keyword.Read or Keyword.Malloc,
        _ => false,
    };

    /// <summary>
    /// The end of <c>[x := 1]²</c>, as Nielson, Nielson and Hankin write statements and tests. The number is dropped.
    /// </summary>
    private void CloseBracket()
    {
        Expect(TokenKind.CloseBracket, "']'");
        if (Current.Operator == Operator.Xor && Peek(1).Kind == TokenKind.Number)
            Advance();
        if (!Current.StartsLine && Current.Kind is TokenKind.Number or TokenKind.Superscript)
            Advance();
    }

    private Expression ParseSelections(Token first, Expression cell)
    {
        while (cell is VariableUse or Selection && Accept(TokenKind.Dot))
        {
            string selector = ParseName("a selector").Text;
            cell = Checked(new Selection(From(first), cell, selector));
        }

        return cell;
    }

    /// <summary><c>x²</c> is <c>x ** 2</c>.</summary>
    private Expression ParseSuperscript(Token first, Expression value)
    {
        if (Current.Kind != TokenKind.Superscript)
            return value;
        if (Current.End - Current.Start > 18)
            throw Error(Current.Start, "this exponent does not fit in 64 bits.");
        long exponent = 0;
        foreach (char digit in TextOf(Current))
            exponent = (exponent * 10) + (long)char.GetNumericValue(digit);
        var operand = new Literal(Advance().Range, exponent);
        return Checked(new Chain(value, [new Link(From(first), Operator.Power, operand)]));
    }

    private long ParseNumber(bool isNegated)
    {
        long value = Lexer.ValueOf(source.Text, Current, isNegated)
            ?? throw Error(Current.Start, $"expected an integer that fits in 64 bits, but found {Describe(Current)}.");
        Advance();
        return value;
    }

    private Expression Checked(Expression expression) =>
        _depth + expression.Height > MaxNesting + 1 ? throw TooDeep() : expression;
}
