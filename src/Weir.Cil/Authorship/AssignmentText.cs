using Weir.Ir;

namespace Weir.Cil;

/// <summary>What the text of one method in one document says about its variables. Linear in that text.</summary>
internal sealed class AssignmentText
{
    private readonly SourceDocument _document;
    private readonly HashSet<string> _uncompiled = [];

    /// <summary>Reads the text around some statements, each with the variables that its code uses.</summary>
    public AssignmentText(SourceDocument document, IEnumerable<(SourceSpan Span, IEnumerable<string> Names)> statements)
    {
        _document = document;
        var code = statements.Select(statement => (Text: OffsetsOf(statement.Span), statement.Names))
            .OrderBy(each => each.Text).ToList();
        List<Token> tokens = new Tokenizer(document.Text, document.Language)
            .Read(code[0].Text.Start, code.Max(each => each.Text.End));
        Dictionary<string, int> compiledUpTo = [];
        for (int i = 1, next = 0, depth = 0; i < tokens.Count - 1; i++)
        {
            for (; next < code.Count && code[next].Text.Start <= tokens[i].Start; next++, depth = 0)
            {
                foreach (string name in code[next].Names)
                    compiledUpTo[name] = Math.Max(compiledUpTo.GetValueOrDefault(name), code[next].Text.End);
            }

            string before = tokens[i - 1].Text, text = tokens[i].Text, after = tokens[i + 1].Text;
            depth += text == "(" ? 1 : text == ")" && depth > 0 ? -1 : 0;
            bool isDeclared = after == "As" || (depth == 0 && after is ";" or ","
                && (before is "," or "]" or "?" || (tokens[i - 1].IsWord && before != "return")));
            bool isRead = !isDeclared && before != "." && after is not ("=" or "=>") && !(after == ":" && before is "(" or ",");
            if (tokens[i].IsWord && isRead && compiledUpTo.GetValueOrDefault(text) <= tokens[i].Start)
                _uncompiled.Add(text);
        }
    }

    /// <summary>
    /// Whether a name is read in text that left no code for it: a call of a conditional method such as <c>Debug.Assert</c>, an
    /// inactive <c>#if</c>, a branch that a constant rules out, or a discarded expression.
    /// </summary>
    public bool HasUncompiledUse(string name) => _uncompiled.Contains(name);

    /// <summary>Where a statement names a variable as an assignment's target; null if it binds it in another way.</summary>
    public SourceSpan? TargetIn(SourceSpan statement, string name)
    {
        var (start, end) = OffsetsOf(statement);
        List<Token> tokens = new Tokenizer(_document.Text, _document.Language).Read(start, end);
        for (int i = 0; i < tokens.Count; i++)
        {
            string before = i > 0 ? tokens[i - 1].Text : "", after = i + 1 < tokens.Count ? tokens[i + 1].Text : "";
            bool isTarget = _document.Language == Language.VisualBasic
                ? before is "" or "Dim" && after is not ("." or "(")
                    && tokens[i].Text.Equals(name, StringComparison.OrdinalIgnoreCase)
                : tokens[i].Text == name && before != "." && (before is "++" or "--" || Assigns(after, isStatement: i == 0));
            if (isTarget)
                return _document.SpanOf(tokens[i].Start, tokens[i].End);
        }

        return null;
    }

    /// <summary>A <c>??=</c> inside an expression is there for its value.</summary>
    private static bool Assigns(string symbol, bool isStatement) =>
        symbol == "??=" ? isStatement : symbol is "++" or "--" or ([.., '='] and not ("==" or "!=" or "<=" or ">="));

    private (int Start, int End) OffsetsOf(SourceSpan span) =>
        (_document.OffsetOf(span.Line, span.Column), _document.OffsetOf(span.EndLine, span.EndColumn));
}
