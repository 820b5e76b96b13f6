namespace Weir.Flow;

internal enum TokenKind : byte
{
    EndOfFile,
    Invalid,
    Word,
    Number,
    Superscript,
    Operator,

    /// <summary><c>:=</c>, or with an operator <c>+=</c> and its like.</summary>
    Assign,
    Colon,
    Semicolon,
    Comma,
    Dot,
    OpenParenthesis,
    CloseParenthesis,
    OpenBrace,
    CloseBrace,
    OpenBracket,
    CloseBracket,
}

/// <summary>What a word can mean. Only those from <see cref="If"/> on are reserved; the others also serve as names.</summary>
internal enum Keyword : byte
{
    None,
    Proc,
    In,
    Out,
    Loc,
    List,
    Tree,
    Malloc,
    Skip,
    Read,
    Print,
    Call,
    Break,
    Continue,
    Return,
    Halt,
    IfFalse,
    ElseIf,
    Begin,
    End,
    EndIf,
    EndWhile,
    If,
    Then,
    Else,
    While,
    Do,
    Goto,
    Logical,
    True,
    False,
    Nil,
}

internal sealed class Token(TokenKind kind, int start, int end)
{
    public TokenKind Kind { get; } = kind;

    public int Start { get; } = start;

    public int End { get; } = end;

    public TextRange Range => new(Start, End);

    /// <summary>The text of a word, in its normal form.</summary>
    public string Text { get; init; } = "";

    public Keyword Keyword { get; init; }

    /// <summary>The operator that a symbol or a word such as <c>mod</c> can stand for.</summary>
    public Operator Operator { get; init; }

    /// <summary>Whether it is the first on its line. The end of the file always is.</summary>
    public bool StartsLine { get; set; }

    public bool IsName => Kind == TokenKind.Word && Keyword < Keyword.If;
}
