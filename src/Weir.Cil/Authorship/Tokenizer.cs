namespace Weir.Cil;

/// <summary>A word, literal or operator.</summary>
/// <param name="Text">Its text; for a keyword or operator of Visual Basic or F#, that of the C# one that does its job.</param>
/// <param name="Start">The offset of its first character.</param>
/// <param name="End">The offset just past its last.</param>
internal readonly record struct Token(string Text, int Start, int End)
{
    public bool IsWord => Text is [var first, ..] && (char.IsLetter(first) || first == '_');
}

/// <summary>
/// Splits C#, Visual Basic or F# into tokens, just well enough to find its tests. The holes of an interpolated string come out
/// between parentheses, and type arguments stay part of their name. Any text gives some tokens, in linear time.
/// </summary>
internal sealed class Tokenizer(string text, Language language)
{
    private const int MaxTypeArgumentsLength = 256;

    private static readonly string[] Operators =
    [
        ">>>=", "??=", "<<=", ">>=", ">>>", "<<<", "&&&", "|||", "^^^",
        "==", "!=", "<>", "<=", ">=", "&&", "||", "??", "?.", "=>", "->", "<-",
        "<<", ">>", "++", "--", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", ":=", "|>", "<|", ":>", "..",
    ];

    private static readonly Dictionary<string, string> VisualBasic = new(StringComparer.OrdinalIgnoreCase)
    {
        ["="] = "==",
        ["<>"] = "!=",
        ["Is"] = "==",
        ["IsNot"] = "!=",
        ["&"] = "+",
        ["^"] = "*",
        [":="] = "=",
        ["AndAlso"] = "&&",
        ["And"] = "&&",
        ["OrElse"] = "||",
        ["Or"] = "||",
        ["Xor"] = "^",
        ["Not"] = "not",
        ["Nothing"] = "null",
        ["True"] = "true",
        ["False"] = "false",
        ["Return"] = "return",
        ["Then"] = "?",
        ["Else"] = ":",
        ["If"] = "if",
        ["ElseIf"] = "if",
        ["While"] = "while",
        ["Until"] = "while",
        ["When"] = "when",
        ["Case"] = "case",
    };

    private static readonly Dictionary<string, string> FSharp = new(StringComparer.Ordinal)
    {
        ["="] = "==",
        ["<>"] = "!=",
        ["<-"] = "=",
        ["->"] = "=>",
        ["then"] = "?",
        ["do"] = "?",
        ["elif"] = "if",
        ["let"] = ";",
    };

    private readonly List<Token> _tokens = [];

    /// <summary>The interpolated strings whose holes are open, with the number of brackets that were open outside each.</summary>
    private readonly Stack<(Quoting Quoting, int Depth)> _strings = [];
    private int _depth;

    public List<Token> Read(int start, int end)
    {
        for (int at = SkipTrivia(start); at < end; at = SkipTrivia(at))
            at = ReadToken(at, end);
        return _tokens;
    }

    /// <summary>The offset after any white space and comments.</summary>
    public int SkipTrivia(int at)
    {
        while (at < text.Length)
        {
            ReadOnlySpan<char> rest = text.AsSpan(at);
            if (char.IsWhiteSpace(rest[0]) || (language == Language.VisualBasic && rest is ['_', ' ' or '\r' or '\n', ..]))
                at++;
            else if (language == Language.VisualBasic ? rest[0] == '\'' : rest is ['/', '/', ..] or ['#', ..])
                at = rest.IndexOfAny('\r', '\n') is >= 0 and int length ? at + length : text.Length;
            else if (language == Language.FSharp ? rest is ['(', '*', not ')', ..] : rest is ['/', '*', ..])
                at = rest[2..].IndexOf(language == Language.FSharp ? "*)" : "*/") is >= 0 and int size
                    ? at + size + 4
                    : text.Length;
            else
                break;
        }

        return at;
    }

    private int ReadToken(int at, int end)
    {
        ReadOnlySpan<char> rest = text.AsSpan(at, end - at);
        if (_depth == 0 && _strings.Count > 0 && rest[0] is '}' or ':')
        {
            // The hole ends, perhaps with a format. A conditional expression in a hole must be in parentheses.
            (Quoting quoting, _depth) = _strings.Pop();
            Add(")", at, at + 1);
            return ReadString(at, rest.IndexOf('}') is >= 0 and int format ? at + format + 1 : end, end, quoting);
        }

        if (rest[0] is '"' or '$' or '@' && rest.IndexOfAnyExcept('$', '@') is >= 0 and int prefix && rest[prefix] == '"')
        {
            int quotes = language != Language.VisualBasic && rest[prefix..].StartsWith("\"\"\"") ? Run(rest[prefix..], '"') : 1;
            bool hasEscapes = quotes == 1 && language != Language.VisualBasic && !rest[..prefix].Contains('@');
            return ReadString(at, at + prefix + quotes, end, new Quoting(quotes, rest[..prefix].Count('$'), hasEscapes));
        }

        int length = LengthOfToken(rest);
        _depth += rest[0] is '(' or '[' or '{' ? 1 : rest[0] is ')' or ']' or '}' ? -1 : 0;
        string spelled = rest is ['?', '[', ..] ? "?." : rest[(rest is ['@', _, ..] && length > 1 ? 1 : 0)..length].ToString();
        Dictionary<string, string>? translations =
            language == Language.VisualBasic ? VisualBasic : language == Language.FSharp ? FSharp : null;
        return Add(translations?.GetValueOrDefault(spelled) ?? spelled, at, at + length);
    }

    private int LengthOfToken(ReadOnlySpan<char> rest)
    {
        if (rest is ['\'', not '\\', '\'', ..])
            return 3;
        if (rest is ['\'', '\\', _, ..])
            return rest[3..].IndexOf('\'') + 4;
        if (!IsPartOfWord(rest[0]) && rest[0] != '@')
        {
            foreach (string symbol in Operators)
            {
                if (rest.StartsWith(symbol) && (symbol != "<-" || language == Language.FSharp))
                    return symbol.Length;
            }

            return 1;
        }

        int length = 1;
        while (length < rest.Length
            && (IsPartOfWord(rest[length]) || (char.IsDigit(rest[0]) && rest[length..] is ['.', >= '0' and <= '9', ..])))
            length++;
        return length + LengthOfTypeArguments(rest[length..]);
    }

    private static int LengthOfTypeArguments(ReadOnlySpan<char> rest)
    {
        for (int i = 0, angles = 0, parentheses = 0; rest is ['<', ..] && i < Math.Min(rest.Length, MaxTypeArgumentsLength); i++)
        {
            angles += rest[i] == '<' ? 1 : rest[i] == '>' ? -1 : 0;
            parentheses += rest[i] == '(' ? 1 : rest[i] == ')' ? -1 : 0;
            if (parentheses < 0 || !(IsPartOfWord(rest[i]) || "<>()[],.?' ".Contains(rest[i])))
                break;
            if (angles == 0)
                return i + 1;
        }

        return 0;
    }

    /// <summary>Reads on in a string, up to its end or into its next hole.</summary>
    private int ReadString(int start, int at, int end, Quoting quoting)
    {
        while (at < end)
        {
            ReadOnlySpan<char> rest = text.AsSpan(at, end - at);
            int run = rest[0] is '"' or '{' ? Run(rest, rest[0]) : 1;
            at += rest[0] == '\\' && quoting.HasEscapes ? 2 : run;

            // Except in a raw string, a quote or brace that is doubled stands for itself.
            bool isRaw = quoting.Quotes > 1;
            if (rest[0] == '"' && (isRaw ? run >= quoting.Quotes : run % 2 == 1))
                break;
            if (rest[0] == '{' && quoting.Dollars > 0 && (isRaw ? run >= quoting.Dollars : run % 2 == 1))
            {
                _strings.Push((quoting, _depth));
                _depth = 0;
                Add("\"", start, at - 1);
                return Add("(", at - 1, at);
            }
        }

        return Add("\"", start, Math.Min(at, end));
    }

    private int Add(string spelled, int start, int end)
    {
        _tokens.Add(new Token(spelled, start, end));
        return end;
    }

    private static bool IsPartOfWord(char c) => char.IsLetterOrDigit(c) || c == '_';

    private static int Run(ReadOnlySpan<char> rest, char c) =>
        rest.IndexOfAnyExcept(c) is >= 0 and int length ? length : rest.Length;

    private readonly record struct Quoting(int Quotes, int Dollars, bool HasEscapes);
}
