using System.Globalization;

namespace Weir.Flow;

/// <summary>
/// Cuts text into tokens. It never fails: what it does not know is a token too, and the parser says what it expected.
/// </summary>
internal static class Lexer
{
    public static List<Token> Tokenize(string text)
    {
        var tokens = new List<Token>();
        bool startsLine = true;
        for (int at = SkipSpace(text, 0, ref startsLine); at < text.Length; at = SkipSpace(text, at, ref startsLine))
        {
            Token token = Characters.StartsName(text, at) ? Word(text, at)
                : char.IsAsciiDigit(text[at]) ? Number(text, at)
                : Characters.IsSuperscript(text[at]) ? Superscript(text, at)
                : Symbol(text, at);
            token.StartsLine = startsLine;
            tokens.Add(token);
            (at, startsLine) = (token.End, false);
        }

        int end = tokens.Count > 0 ? tokens[^1].End : 0;
        tokens.Add(new Token(TokenKind.EndOfFile, end, end) { StartsLine = true });
        return tokens;
    }

    /// <summary>
    /// The value of a number, or null: a decimal one must fit a signed integer, while the others give any 64 bits.
    /// </summary>
    public static long? ValueOf(string text, Token number, bool isNegated)
    {
        ReadOnlySpan<char> digits = text.AsSpan(number.Start, number.End - number.Start);
        NumberStyles style = digits switch
        {
            ['0', 'x' or 'X', ..] => NumberStyles.AllowHexSpecifier,
            ['0', 'b' or 'B', ..] => NumberStyles.AllowBinarySpecifier,
            _ => NumberStyles.None,
        };
        bool isDecimal = style == NumberStyles.None;
        bool fits = ulong.TryParse(isDecimal ? digits : digits[2..], style, CultureInfo.InvariantCulture, out ulong value)
            && (!isDecimal || value <= (isNegated ? 1UL << 63 : long.MaxValue));
        return !fits ? null : isNegated ? -(long)value : (long)value;
    }

    private static int SkipSpace(string text, int at, ref bool startsLine)
    {
        while (at < text.Length)
        {
            char c = text[at], next = CharAt(text, at + 1);
            int end = at + 1;
            if (c == '#' || (c == '/' && next == '/'))
            {
                while (end < text.Length && !Characters.IsBreak(text[end]))
                    end++;
            }
            else if (c == '/' && next == '*' && text.IndexOf("*/", at + 2, StringComparison.Ordinal) is >= 0 and int close)
            {
                end = close + 2;
            }
            else if (!Characters.IsSpace(c) && !(startsLine && c is '•' or '◦' or '▪' or '‣'))
            {
                break;
            }

            for (; at < end; at++)
                startsLine |= Characters.IsBreak(text[at]);
        }

        return at;
    }

    private static Token Word(string text, int start)
    {
        int end = start;
        while (end < text.Length && Characters.ContinuesName(text, end))
            end += char.IsHighSurrogate(text[end]) ? 2 : 1;
        string word = Characters.Normalize(text[start..end]), lower = word.ToLowerInvariant();
        Operator op = lower switch
        {
            "or" => Operator.Or,
            "and" => Operator.And,
            "not" => Operator.Not,
            "xor" => Operator.Xor,
            "div" => Operator.Divide,
            "mod" => Operator.Remainder,
            _ => Operator.None,
        };
        return new Token(TokenKind.Word, start, end) { Text = word, Keyword = KeywordOf(lower), Operator = op };
    }

    private static Keyword KeywordOf(string word) => word switch
    {
        "proc" or "procedure" => Keyword.Proc,
        "in" => Keyword.In,
        "out" => Keyword.Out,
        "loc" or "var" => Keyword.Loc,
        "list" => Keyword.List,
        "tree" => Keyword.Tree,
        "malloc" => Keyword.Malloc,
        "skip" or "nop" => Keyword.Skip,
        "read" => Keyword.Read,
        "print" or "write" => Keyword.Print,
        "call" => Keyword.Call,
        "break" => Keyword.Break,
        "continue" => Keyword.Continue,
        "return" => Keyword.Return,
        "halt" or "stop" => Keyword.Halt,
        "iffalse" => Keyword.IfFalse,
        "elif" or "elsif" or "elseif" => Keyword.ElseIf,
        "begin" => Keyword.Begin,
        "end" => Keyword.End,
        "fi" or "endif" => Keyword.EndIf,
        "od" or "done" or "endwhile" => Keyword.EndWhile,
        "if" => Keyword.If,
        "then" => Keyword.Then,
        "else" => Keyword.Else,
        "while" => Keyword.While,
        "do" => Keyword.Do,
        "goto" => Keyword.Goto,
        "and" or "or" or "not" => Keyword.Logical,
        "true" => Keyword.True,
        "false" => Keyword.False,
        "nil" or "null" => Keyword.Nil,
        _ => Keyword.None,
    };

    private static Token Number(string text, int start)
    {
        bool hasBase = text[start] == '0' && CharAt(text, start + 1) is 'x' or 'X' or 'b' or 'B'
            && char.IsAsciiHexDigit(CharAt(text, start + 2));
        int end = hasBase ? start + 2 : start;
        while (hasBase ? char.IsAsciiHexDigit(CharAt(text, end)) : char.IsAsciiDigit(CharAt(text, end)))
            end++;
        return new Token(TokenKind.Number, start, end);
    }

    private static Token Superscript(string text, int start)
    {
        int end = start;
        while (Characters.IsSuperscript(CharAt(text, end)))
            end++;
        return new Token(TokenKind.Superscript, start, end);
    }

    private static Token Symbol(string text, int at)
    {
        char c = Plain(text[at]), next = Plain(CharAt(text, at + 1));
        Operator op = Pair(c, next);
        int end = at + (op == Operator.None ? 1 : 2);
        if (op == Operator.None)
        {
            if ((c, next) is (':', '=') or ('-', '>') or ('/', '*'))
                return new Token(c == ':' ? TokenKind.Assign : c == '-' ? TokenKind.Dot : TokenKind.Invalid, at, at + 2);
            op = Single(c);
        }

        if (op == Operator.None)
            return new Token(Punctuation(c), at, char.IsSurrogatePair(text, at) ? at + 2 : end);
        bool updates = op is >= Operator.BitwiseOr and not Operator.Complement && CharAt(text, end) == '=';
        return new Token(updates ? TokenKind.Assign : TokenKind.Operator, at, updates ? end + 1 : end) { Operator = op };
    }

    /// <summary>The ASCII character that a typographic or full-width one stands for.</summary>
    private static char Plain(char c) => c switch
    {
        '−' or '–' or '—' or '‐' or '‑' or '‒' => '-',
        '×' or '·' or '⋅' or '∗' or '∙' => '*',
        '÷' or '∕' => '/',
        '∶' => ':',
        >= '！' and <= '～' => (char)(c - '！' + '!'),
        _ => c,
    };

    private static Operator Pair(char first, char second) => (first, second) switch
    {
        ('|', '|') => Operator.Or,
        ('&', '&') => Operator.And,
        ('=', '=') => Operator.Equal,
        ('!', '=') or ('<', '>') or ('=', '\u0338') => Operator.NotEqual,
        ('<', '=') => Operator.LessOrEqual,
        ('>', '=') => Operator.GreaterOrEqual,
        ('<', '<') => Operator.ShiftLeft,
        ('>', '>') => Operator.ShiftRight,
        ('*', '*') => Operator.Power,
        _ => Operator.None,
    };

    private static Operator Single(char c) => c switch
    {
        '∨' => Operator.Or,
        '∧' => Operator.And,
        '!' or '¬' => Operator.Not,
        '=' => Operator.Equal,
        '≠' => Operator.NotEqual,
        '<' => Operator.Less,
        '≤' or '⩽' or '≦' => Operator.LessOrEqual,
        '>' => Operator.Greater,
        '≥' or '⩾' or '≧' => Operator.GreaterOrEqual,
        '|' => Operator.BitwiseOr,
        '^' or '⊕' => Operator.Xor,
        '&' => Operator.BitwiseAnd,
        '≪' => Operator.ShiftLeft,
        '≫' => Operator.ShiftRight,
        '+' => Operator.Add,
        '-' => Operator.Subtract,
        '*' => Operator.Multiply,
        '/' => Operator.Divide,
        '%' => Operator.Remainder,
        '~' => Operator.Complement,
        _ => Operator.None,
    };

    private static TokenKind Punctuation(char c) => c switch
    {
        '←' or '⟵' or '⇐' or '≔' => TokenKind.Assign,
        ':' => TokenKind.Colon,
        ';' => TokenKind.Semicolon,
        ',' => TokenKind.Comma,
        '.' or '→' => TokenKind.Dot,
        '(' => TokenKind.OpenParenthesis,
        ')' => TokenKind.CloseParenthesis,
        '{' => TokenKind.OpenBrace,
        '}' => TokenKind.CloseBrace,
        '[' => TokenKind.OpenBracket,
        ']' => TokenKind.CloseBracket,
        _ => TokenKind.Invalid,
    };

    private static char CharAt(string text, int index) => index < text.Length ? text[index] : '\0';
}
