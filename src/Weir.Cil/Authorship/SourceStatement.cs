using Weir.Ir;

namespace Weir.Cil;

/// <summary>The tokens from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct Phrase(int Start, int End)
{
    public int Length => End - Start;

    public IEnumerable<int> Tokens => Enumerable.Range(Start, Length);
}

/// <summary>A test in the text of a statement.</summary>
/// <param name="Kind">How it is put. <c>x is Name</c> counts as a type test, though the name may be a constant's.</param>
/// <param name="Whole">Its text.</param>
/// <param name="Left">What is tested.</param>
/// <param name="Comparison">The relation under which it holds.</param>
/// <param name="Right">What it is compared with; empty for zero, false or null.</param>
internal readonly record struct SourceTest(TestKind Kind, Phrase Whole, Phrase Left, Comparison Comparison, Phrase Right =
    default)
{
    /// <summary>
    /// Whether it is a pattern that declares a variable or looks inside, so that a test for null comes with it unasked.
    /// </summary>
    public bool HasSubpattern { get; init; }
}

/// <summary>
/// Finds the tests in the tokens of one statement. There is no parse: an operand reaches from its operator to the next
/// one that binds no tighter. The arms of a switch expression are passed over, as they are statements of their own.
/// </summary>
internal sealed class SourceStatement
{
    private const int Separator = 0, Coalescing = 1, Logical = 2, Equality = 3, Relational = 4, Arithmetic = 5, Primary = 6;

    private readonly List<Token> _tokens;
    private readonly int[] _partners;

    public SourceStatement(List<Token> tokens)
    {
        (_tokens, _partners) = (tokens, [.. Enumerable.Range(0, tokens.Count)]);
        Stack<int> open = [];
        for (int i = 0; i < tokens.Count; i++)
        {
            if (Opens(i))
                open.Push(i);
            else if (Closes(i) && open.TryPop(out int partner))
                (_partners[i], _partners[partner]) = (partner, i);
        }
    }

    /// <summary>The text of a token; past either end, a semicolon.</summary>
    public string this[int index] => (uint)index < (uint)_tokens.Count ? _tokens[index].Text : ";";

    public (int Start, int End) OffsetsOf(Phrase phrase) => (_tokens[phrase.Start].Start, _tokens[phrase.End - 1].End);

    /// <summary>A phrase without parentheses around it.</summary>
    public Phrase Bare(Phrase phrase)
    {
        while (phrase.Length > 2 && this[phrase.Start] == "(" && _partners[phrase.Start] == phrase.End - 1)
            phrase = new Phrase(phrase.Start + 1, phrase.End - 1);
        return phrase;
    }

    public bool IsName(int index) =>
        (uint)index < (uint)_tokens.Count && _tokens[index].IsWord && Precedence(index) == Primary
            && this[index] is not ("true" or "false" or "null");

    /// <summary>The tests, in the order of their code.</summary>
    public List<SourceTest> Tests()
    {
        List<SourceTest> tests = [];
        for (int i = 0; i < _tokens.Count && this[0] != "case"; i++)
        {
            if (this[i] == "switch" && this[i + 1] == "{")
                i = _partners[i + 1];
            else if (this[i] == "is")
                ReadPattern(i, tests);
            else if (ReadTest(i) is { Left.Length: > 0 } test)
                tests.Add(test);
        }

        int[] ranks = RankTokens();
        return [.. tests.OrderBy(test => ranks[test.Whole.End - 1])];
    }

    /// <summary>
    /// The place of each token in the order of the code, where the last operand of <c>?:</c> precedes the middle one.
    /// </summary>
    private int[] RankTokens()
    {
        int[] ranks = [.. Enumerable.Range(0, _tokens.Count)];
        for (int question = 0; question < _tokens.Count; question++)
        {
            int colon = this[question] == "?" ? EndOfAlternative(question) : -1;
            if (this[colon] != ":")
                continue;
            for (int end = EndOfAlternative(colon), i = question + 1; i < end; i++)
                ranks[i] += i <= colon ? end - colon - 1 : question - colon;
        }

        return ranks;
    }

    private int EndOfAlternative(int at)
    {
        for (int open = 0; !Closes(++at) && this[at] is not ("," or ";") && (this[at] != ":" || open-- > 0); at = _partners[at])
            open += this[at] == "?" ? 1 : 0;
        return at;
    }

    private SourceTest? ReadTest(int at)
    {
        if (ComparisonAt(at) is { } comparison)
        {
            Phrase left = Before(at, Precedence(at)), right = After(at, Precedence(at));
            return right.Length == 0 ? null : Compare(new Phrase(left.Start, right.End), left, comparison, right);
        }

        if (this[at] is "?." or "??" or "??=")
        {
            Phrase left = Before(at, this[at] == "?." ? Arithmetic : Coalescing);
            if (this[at] == "?." && this[left.Start] == "(" && IsName(_partners[left.Start] + 1))
                left = left with { Start = _partners[left.Start] + 1 }; // A cast applies to the whole access.
            TestKind kind = this[at] == "?." ? TestKind.ConditionalAccess : TestKind.Coalescing;
            return new SourceTest(kind, new(left.Start, at + 1), left, Comparison.NotEqual);
        }

        // Visual Basic's If(a, b).
        if (this[at] == "," && Before(at, Separator) is var first && this[first.Start - 2] == "if"
            && this[After(at, Separator).End] == ")")
            return new SourceTest(TestKind.Coalescing, new(first.Start - 2, at + 1), first, Comparison.NotEqual);
        return IsName(at) ? ReadBoolean(at) : null;
    }

    private SourceTest Compare(Phrase whole, Phrase left, Comparison comparison, Phrase right)
    {
        if (right.Length != 1 || this[right.Start] is not ("true" or "false"))
            return new SourceTest(TestKind.Comparison, whole, left, comparison, right);
        return new SourceTest(TestKind.Boolean, whole, left, Negate(comparison, this[right.Start] == "true"));
    }

    /// <summary>A variable, perhaps negated, that is a whole condition or an operand of a logical operator.</summary>
    private SourceTest? ReadBoolean(int at)
    {
        int start = this[at - 1] is "!" or "not" ? at - 1 : at, first = start, last = at;
        while (this[first - 1] == "(" && this[last + 1] == ")" && !IsName(first - 2))
            (first, last) = (first - (this[first - 2] == "!" ? 2 : 1), last + 1);
        bool isWhole = (Precedence(first - 1) <= Logical || Opens(first - 1))
            && (Precedence(last + 1) <= Logical || Closes(last + 1));
        bool isCondition = this[first - 1] is "&&" or "||" or "if" or "while" or "when" || this[last + 1] is "&&" or "||"
            || (this[last + 1] == "?" && this[last + 2] is not (")" or "," or "]"))
            || (first == 0 && last == _tokens.Count - 1);
        return isWhole && isCondition ? new SourceTest(TestKind.Boolean, new(start, at + 1), new(at, at + 1),
            Negate(Comparison.NotEqual, start < at)) : null;
    }

    /// <summary>A pattern of one or two parts has a test for each. In a longer one, the compiler chooses what to test.</summary>
    private void ReadPattern(int at, List<SourceTest> tests)
    {
        Phrase subject = Before(at, Relational);
        List<SourceTest> parts = [];
        for (int next = at; subject.Length > 0 && (next == at || this[next] is "and" or "or");)
        {
            bool isNegated = this[next + 1] == "not";
            int start = isNegated ? next + 2 : next + 1;
            Comparison? relation = ComparisonAt(start);
            Phrase operand = After(relation is null ? start - 1 : start, Relational), whole =
                new(subject.Start, next = operand.End);
            bool isAlone = parts.Count == 0 && this[next] is not ("and" or "or");
            if (operand.Length == 0 || parts.Count == 2
                || (relation is null && !isAlone && this[start] != "null" && parts.Count == 0))
                return;
            parts.Add(relation is not null || this[start] is "null" or "true" or "false"
                ? Compare(whole, subject, Negate(relation ?? Comparison.Equal, isNegated), operand)
                : new SourceTest(TestKind.Type, whole, subject, Negate(Comparison.NotEqual, isNegated), operand)
                {
                    HasSubpattern = !isAlone || !IsPlain(operand),
                });
        }

        tests.AddRange(parts);
    }

    /// <summary>Whether a pattern is only a type, a constant or <c>{ }</c>.</summary>
    private bool IsPlain(Phrase pattern) => (pattern.Length == 2 && this[pattern.Start] is "{" or "-")
        || pattern.Tokens.All(i => (i - pattern.Start) % 2 == 1 ? this[i] == "." : !Opens(i));

    private Phrase Before(int at, int precedence)
    {
        int start = at;
        while (!Opens(start - 1) && Precedence(start - 1) > precedence)
            start = _partners[start - 1];
        return new Phrase(start, at);
    }

    private Phrase After(int at, int precedence)
    {
        int end = at + 1;
        while (!Closes(end) && Precedence(end) > precedence)
            end = _partners[end] + 1;
        return new Phrase(at + 1, end);
    }

    private bool Opens(int index) => this[index] is "(" or "[" or "{";

    private bool Closes(int index) => this[index] is ")" or "]" or "}";

    private static Comparison Negate(Comparison comparison, bool negate) =>
        negate ? comparison ^ (Comparison.NotEqual | Comparison.Equal) : comparison;

    private Comparison? ComparisonAt(int index) => this[index] switch
    {
        "==" => Comparison.Equal,
        "!=" => Comparison.NotEqual,
        "<" => Comparison.Less,
        "<=" => Comparison.LessOrEqual,
        ">" => Comparison.Greater,
        ">=" => Comparison.GreaterOrEqual,
        _ => null,
    };

    private int Precedence(int index) => this[index] switch
    {
        "==" or "!=" => Equality,
        "<" or "<=" or ">" or ">=" or "is" => Relational,
        "," or ";" or "?" or ":" or "=>" or ".." or [.., '='] => Separator,
        "if" or "else" or "while" or "when" or "return" or "throw" or "case" or "ref" or "in" or "where" or "select" => Separator,
        "??" => Coalescing,
        "&&" or "||" or "&" or "|" or "^" or "and" or "or" or "not" => Logical,
        "+" or "-" or "*" or "/" or "%" or "<<" or ">>" or ">>>" or "!" or "~" or "as" or "await" => Arithmetic,
        _ => Primary,
    };
}
