using Weir.Ir;

namespace Weir.Flow;

// If and while, with their blocks in braces, in parentheses or between keywords.
internal sealed partial class Parser
{
    private bool _metKeywordBlock;

    /// <summary>How the last block of a statement was written.</summary>
    private enum BlockForm
    {
        Bracketed,
        OneLiner,
        Open,
    }

    private bool AtCloser =>
        Current.Kind is TokenKind.EndOfFile or TokenKind.CloseBrace or TokenKind.CloseParenthesis or TokenKind.CloseBracket
        || (Current.Keyword is Keyword.End or Keyword.EndIf or Keyword.EndWhile or Keyword.Else or Keyword.ElseIf
            && AtKeyword(Current.Keyword));

    private bool AtBracketedBlock =>
        Current.Kind == TokenKind.OpenBrace || AtKeyword(Keyword.Begin)
            || (Current.Kind == TokenKind.OpenParenthesis && !AtNumberInParentheses);

    private Statement[] ParseStatements()
    {
        Descend();
        var block = new List<Statement>();
        while (!AtCloser)
        {
            if (!Accept(TokenKind.Semicolon))
                ParseStatement(block);
        }

        _depth--;
        return [.. block];
    }

    private Statement[] ParseBracketedBlock()
    {
        Token open = Advance();
        Statement[] block = ParseStatements();
        Close(open);
        return block;
    }

    private void Close(Token open)
    {
        bool isClosed = open.Kind switch
        {
            TokenKind.OpenBrace => Accept(TokenKind.CloseBrace),
            TokenKind.OpenParenthesis => Accept(TokenKind.CloseParenthesis),
            _ => Accept(Keyword.End),
        };
        if (!isClosed)
            throw Unclosed(open);
    }

    private InputException Unclosed(Token open)
    {
        string closer = open.Kind == TokenKind.OpenBrace ? "}" : open.Kind == TokenKind.OpenParenthesis ? ")" : "end";
        return Error(Current.Start, $"expected '{closer}' to close the {Describe(open)} of line {source.LineOf(open.Start)}, "
            + $"but found {Describe(Current)}.");
    }

    private While ParseWhile()
    {
        Token first = Advance();
        Expression condition = ParseExpression();
        TextRange range = From(first);
        if (!Accept(Keyword.Do) && !AtBracketedBlock && !AtCStyleBody)
            throw Expected("'{' or 'do'");
        Statement[] body = ParseBody(first, Previous.Keyword != Keyword.Do, out BlockForm form);
        EndCompound(first, form, Keyword.EndWhile);
        return new While(range, condition, body);
    }

    /// <summary>Whether a statement follows a condition in parentheses on its line, as in <c>if (x) y = 1;</c>.</summary>
    private bool AtCStyleBody =>
        Previous.Kind == TokenKind.CloseParenthesis && Current.Kind == TokenKind.Word && !Current.StartsLine;

    private Statement ParseIf()
    {
        Token head = Current;
        If? chain = null, last = null;
        BlockForm form;
        while (true)
        {
            Token first = Advance();
            Expression condition = ParseExpression();
            TextRange range = From(first);
            if (first.Keyword == Keyword.IfFalse)
                condition = Checked(new Unary(range, Operator.Not, condition));

            Conditional arm;
            if (AcceptGoto())
            {
                arm = ParseIfGoto(range, condition);
                form = BlockForm.OneLiner;
            }
            else if (Accept(Keyword.Then) || AtBracketedBlock || AtCStyleBody)
            {
                arm = new If(range, condition, ParseBody(head, Previous.Keyword != Keyword.Then, out form));
            }
            else
            {
                throw Expected("'{', 'then' or 'goto'");
            }

            last?.Else = [arm];
            if (arm is not If next)
                return chain ?? (Statement)arm;
            (chain, last) = (chain ?? next, next);

            if (form == BlockForm.OneLiner && (AtKeyword(Keyword.Else) || AtKeyword(Keyword.ElseIf))
                && IndentOf(Current) < IndentOf(head))
                throw Error(Current.Start, "which 'if' does this belong to? Put the blocks in braces.");
            if (AtKeyword(Keyword.ElseIf))
                continue;
            if (!Accept(Keyword.Else))
                break;
            if (ContinuesChain(form))
                continue;
            last.Else = form == BlockForm.Open ? ParseOpenBlock() : ParseBody(head, form == BlockForm.OneLiner, out form);
            break;
        }

        EndCompound(head, form, Keyword.EndIf);

        // "if c then goto L" is the jump of three-address code, and not a block that holds one.
        return chain is { Then: [Goto { Labels: [] } jump], Else: [] } && form == BlockForm.OneLiner
            ? new IfGoto(chain.Range, chain.Condition, jump.Label)
            : chain;
    }

    private bool ContinuesChain(BlockForm form)
    {
        if (Current.Keyword != Keyword.If)
            return false;
        if (form != BlockForm.Open)
            return true;
        if (Current.StartsLine || dialect.HasFlag(Dialect.EveryIfEnds))
            return false;

        // A conditional jump has no block, so it cannot take over the chain's 'end'.
        int ahead = 1;
        while (Peek(ahead).Keyword is not (Keyword.Then or Keyword.Goto)
            && Peek(ahead).Kind is not (TokenKind.EndOfFile or TokenKind.OpenBrace))
            ahead++;
        return Peek(ahead).Keyword == Keyword.Then;
    }

    /// <summary>
    /// The rest of <c>if c goto L</c>, which <c>else goto M</c> on the same line turns into a two-way <see cref="If"/>.
    /// </summary>
    private Conditional ParseIfGoto(TextRange range, Expression condition)
    {
        Token keyword = Previous;
        Name label = ParseLabel();
        if (Current.Keyword == Keyword.Else && !Current.StartsLine && Peek(1).Keyword == Keyword.Goto)
            return new If(range, condition, [new Goto(From(keyword), label)]);
        EndStatement("';' or a new line");
        return new IfGoto(range, condition, label);
    }

    private Statement[] ParseOpenBlock()
    {
        _metKeywordBlock = true;
        return ParseStatements();
    }

    /// <summary>
    /// The block after a condition, <c>then</c>, <c>else</c> or <c>do</c> of the statement that starts at
    /// <paramref name="head"/>.
    /// </summary>
    private Statement[] ParseBody(Token head, bool needsNoEnd, out BlockForm form)
    {
        form = AtBracketedBlock ? BlockForm.Bracketed
            : Current.StartsLine || !(needsNoEnd || dialect.HasFlag(Dialect.OneLiners)) ? BlockForm.Open
            : BlockForm.OneLiner;
        if (form != BlockForm.OneLiner)
            return form == BlockForm.Open ? ParseOpenBlock() : ParseBracketedBlock();

        Descend();
        var block = new List<Statement>();
        ParseStatement(block);
        _depth--;

        // A further statement on the line, or indented under it, may be meant as part of the block. That is never guessed.
        if (!AtCloser && (!Current.StartsLine || IndentOf(Current) > IndentOf(head)))
            throw Error(Current.Start,
                $"is this statement part of the {Describe(head)} before it? Put that one's block in braces.");
        return [.. block];
    }

    private int IndentOf(Token token)
    {
        int start = token.Start - source.ColumnOf(token.Start) + 1, end = start;
        while (end < token.Start && Characters.IsSpace(source.Text[end]))
            end++;
        return end - start;
    }

    /// <summary>Takes the <c>end</c>, <c>end if</c> or <c>fi</c> that an open block needs and a one-liner may have.</summary>
    private void EndCompound(Token head, BlockForm form, Keyword ownCloser)
    {
        bool atEnd = AtKeyword(Keyword.End) || AtKeyword(ownCloser);
        if (form == BlockForm.Open && !atEnd)
            throw Unclosed(head);
        if (!atEnd || form == BlockForm.Bracketed || (form == BlockForm.OneLiner && Current.StartsLine))
            return;
        if (Advance().Keyword == Keyword.End && Current.Keyword == head.Keyword && !Current.StartsLine
            && IsLastOfStatement(Peek(1)))
            Advance();
    }

    private static bool IsLastOfStatement(Token next) =>
        next.StartsLine || next.Kind == TokenKind.Semicolon || next.Keyword is Keyword.End or Keyword.Else;
}
