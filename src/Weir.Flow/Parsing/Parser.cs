using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Recursive descent over tokens, in linear time; it stops at the first error. This part reads programs and declarations.
/// Slides disagree on how many <c>end</c>s a program needs, so a text that fails is tried in each other <see cref="Dialect"/>.
/// </summary>
internal sealed partial class Parser(SourceText source, List<Token> tokens, Parser.Dialect dialect)
{
    /// <summary>How deep blocks and expressions may lie in each other. It bounds every recursion on the tree.</summary>
    public const int MaxNesting = 500;

    private readonly SyntaxTree _tree = new(source);
    private int _position;
    private int _depth;

    [Flags]
    internal enum Dialect
    {
        /// <summary>Each <c>then</c> and <c>do</c> has an <c>end</c>, which a chain of <c>else if</c> shares.</summary>
        Standard = 0,

        /// <summary>The <c>if</c> of an <c>else if</c> has an <c>end</c> of its own.</summary>
        EveryIfEnds = 1,

        /// <summary>One statement on the line of its <c>then</c>, <c>else</c> or <c>do</c> needs no <c>end</c>.</summary>
        OneLiners = 2,
    }

    private Token Current => tokens[_position];

    private Token Previous => tokens[Math.Max(_position - 1, 0)];

    /// <exception cref="InputException">The text is no program. The error is that of the dialect that read the most.</exception>
    public static SyntaxTree Parse(SourceText source)
    {
        List<Token> tokens = Lexer.Tokenize(source.Text);
        InputException? error = null;
        int furthest = -1;
        for (var dialect = Dialect.Standard; dialect <= (Dialect.EveryIfEnds | Dialect.OneLiners); dialect++)
        {
            var parser = new Parser(source, tokens, dialect);
            try
            {
                return parser.ParseProgram();
            }
            catch (InputException e)
            {
                if (parser._position > furthest)
                    (error, furthest) = (e, parser._position);
                if (!parser._metKeywordBlock)
                    break;
            }
        }

        throw error!;
    }

    private SyntaxTree ParseProgram()
    {
        var main = new Procedure(new Name("main", default));
        while (Current.Kind != TokenKind.EndOfFile)
        {
            if (AtProcedure)
                _tree.Procedures.Add(ParseProcedure());
            else if (AtDeclaration)
                ParseDeclarations(main);
            else if (!Accept(TokenKind.Semicolon))
                ParseOutermost(main.Body);
        }

        _tree.Procedures.Add(main);
        return _tree;
    }

    /// <summary>
    /// A statement of the main program, which may be a <c>begin … end</c> around many, or a last line <c>7: end</c>.
    /// </summary>
    private void ParseOutermost(List<Statement> body)
    {
        if (AtKeyword(Keyword.Begin))
        {
            body.AddRange(ParseBracketedBlock());
            Accept(TokenKind.Dot);
            return;
        }

        int start = _position;
        if (!AtCloser)
            ParseStatement(body);
        if (_position == start)
            throw Error(Current.Start, $"expected a statement, but found {Describe(Current)}, and no block is open here.");
        if (body[^1] is Skip { Labels.Length: > 0 } && AtKeyword(Keyword.End) && !Current.StartsLine)
            Advance();
    }

    private bool AtProcedure => AtKeyword(Keyword.Proc) && Peek(1).Kind == TokenKind.Word;

    private bool AtDeclaration =>
        Current.Keyword is Keyword.In or Keyword.Out or Keyword.Loc && AtKeyword(Current.Keyword)
            && Peek(1).Kind != TokenKind.OpenParenthesis;

    private Procedure ParseProcedure()
    {
        Token first = Advance();
        var procedure = new Procedure(ParseName("the procedure's name"));
        if (Accept(TokenKind.OpenParenthesis))
        {
            if (Current.Kind != TokenKind.CloseParenthesis)
                ParseDeclared(procedure, Keyword.In);
            Expect(TokenKind.CloseParenthesis, "',' or ')'");
        }

        Token open = Current;
        if (open.Kind != TokenKind.OpenBrace && open.Keyword != Keyword.Begin)
            throw Expected("'{'");
        Advance();
        _isInProcedure = true;
        while (AtDeclaration)
            ParseDeclarations(procedure);
        procedure.Body.AddRange(ParseStatements());
        _isInProcedure = false;
        Close(open);
        procedure.Range = From(first);
        return procedure;
    }

    private void ParseDeclarations(Procedure procedure)
    {
        Keyword role = Advance().Keyword;
        if (Current.Kind != TokenKind.Semicolon)
            ParseDeclared(procedure, role);
        EndStatement("',' or ';'");
    }

    private void ParseDeclared(Procedure procedure, Keyword role)
    {
        do
        {
            Name name = ParseName("a variable's name");
            var links = new List<Name>();
            bool isTree = false;
            if (role == Keyword.In && Accept(TokenKind.Colon))
            {
                isTree = Current.Keyword == Keyword.Tree;
                if (!isTree && Current.Keyword != Keyword.List)
                    throw Expected("'list' or 'tree'", "An integer needs no type.");
                Advance();
                Expect(TokenKind.OpenParenthesis, "'(' and the selectors that link the cells");
                do
                    links.Add(ParseName("a selector"));
                while (Accept(TokenKind.Comma));
                Expect(TokenKind.CloseParenthesis, "',' or ')'");
            }

            procedure.Declarations.Add(new Declaration(role, name, isTree, [.. links]));
        }
        while (Accept(TokenKind.Comma));
    }

    private Name ParseName(string what) => Current.IsName
        ? new Name(Current.Text, Advance().Range)
        : throw Expected(what, Current.Kind == TokenKind.Word ? "That word is reserved." : null);

    private Token Peek(int ahead) => tokens[Math.Min(_position + ahead, tokens.Count - 1)];

    private Token Advance() => tokens[_position++];

    private bool Accept(TokenKind kind)
    {
        if (Current.Kind != kind)
            return false;
        _position++;
        return true;
    }

    private bool Accept(Keyword keyword)
    {
        if (!AtKeyword(keyword))
            return false;
        _position++;
        return true;
    }

    /// <summary>Whether a word that starts a statement is that keyword, and not a label or a variable being assigned.</summary>
    private bool AtKeyword(Keyword keyword) => Current.Keyword == keyword && !(Current.IsName && IsUsedAsName());

    private bool IsUsedAsName() =>
        Peek(1).Kind == TokenKind.Colon || (Peek(1).Kind == TokenKind.Dot && Peek(2).Kind == TokenKind.Word)
            || AssignmentLength(1) > 0;

    private void Expect(TokenKind kind, string what)
    {
        if (!Accept(kind))
            throw Expected(what);
    }

    private TextRange From(Token first) => new(first.Start, Previous.End);

    private string TextOf(Token token) => source.Text[token.Start..token.End];

    private void Descend()
    {
        if (++_depth > MaxNesting)
            throw TooDeep();
    }

    private InputException TooDeep() =>
        Error(Previous.Start,
            $"blocks and expressions are nested deeper than the limit of {MaxNesting}. Move a part to a variable or procedure.");

    private InputException Error(int offset, string message) => source.Error(offset, message);

    /// <summary>
    /// Something is missing. If the line ends there, the caret stays on that line, which is where the cause is.
    /// </summary>
    private InputException Expected(string what, string? hint = null)
    {
        bool lineEnded = Current.StartsLine && Current.Kind != TokenKind.Invalid && _position > 0;
        string found = lineEnded && Current.Kind != TokenKind.EndOfFile ? "the end of the line" : Describe(Current);
        hint = lineEnded ? null : hint ?? HintFor(Current);
        return Error(lineEnded ? Previous.End : Current.Start,
            $"expected {what}, but found {found}.{(hint is null ? "" : " " + hint)}");
    }

    private string? HintFor(Token token) => TextOf(token) switch
    {
        "[" => "There are no arrays; use variables or cells.",
        "\"" or "'" or "“" or "‘" or "„" => "There are no strings; values are integers and pointers.",
        "." when Previous.Kind == TokenKind.Number => "Numbers are integers.",
        "(" when Previous.IsName => "A call is a statement, with its result variables last: f(x, result).",
        "/*" => "This comment has no '*/'.",
        _ => null,
    };

    private string Describe(Token token)
    {
        string text = TextOf(token);
        if (token.Kind == TokenKind.EndOfFile)
            return "the end of the file";
        if (token.Kind == TokenKind.Invalid && text[0] is < ' ' or > '~')
            return $"the character U+{(text.Length > 1 ? char.ConvertToUtf32(text, 0) : text[0]):X4}";
        return Characters.Quote(text);
    }
}
