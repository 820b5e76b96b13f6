using System.Globalization;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Pairs the tests in a statement's IL with those in its text. Both are in the order of evaluation, so this is the heaviest
/// common subsequence (Needleman and Wunsch 1970), weighted by how well operators, names and literals agree. The time is the
/// product of the two numbers, and a statement for which that exceeds <see cref="MaxPairs"/> has no tests.
/// </summary>
internal sealed class TestAlignment(CompiledMethod method, SourceDocument document, SourceSpan span)
{
    private const int MaxPairs = 1 << 22;

    // How well a value agrees with a phrase. One that does not makes any sum negative.
    private const int Impossible = -100, Possible = 1, Likely = 2, Named = 3, Same = 4;

    private readonly Body _body = method.Body;
    private readonly SourceStatement _text = new(new Tokenizer(document.Text, document.Language)
        .Read(document.OffsetOf(span.Line, span.Column), document.OffsetOf(span.EndLine, span.EndColumn)));

    private readonly StringComparer _names = document.Language == Language.VisualBasic
        ? StringComparer.OrdinalIgnoreCase
        : StringComparer.Ordinal;

    public List<WrittenTest> Pair(CompiledTest[] compiled)
    {
        List<WrittenTest> pairs = [];
        List<SourceTest> written = _text.Tests();
        if ((long)compiled.Length * written.Count > MaxPairs)
            return pairs;
        int[,] best = new int[compiled.Length + 1, written.Count + 1];
        for (int i = compiled.Length - 1; i >= 0; i--)
        {
            for (int j = written.Count - 1; j >= 0; j--)
                best[i, j] = Math.Max(Math.Max(best[i + 1, j], best[i, j + 1]),
                    best[i + 1, j + 1] + Match(compiled[i], written[j]).Weight);
        }

        for (int i = 0, j = 0; best[i, j] > 0;)
        {
            Pairing pairing = Match(compiled[i], written[j]);
            bool isPaired = best[i, j] == best[i + 1, j + 1] + pairing.Weight;
            if (isPaired && !IsLifted(compiled[i], pairing.Source))
                pairs.Add(Describe(compiled[i], pairing));
            (i, j) = isPaired ? (i + 1, j + 1) : best[i, j] == best[i + 1, j] ? (i + 1, j) : (i, j + 1);
        }

        return pairs;
    }

    private WrittenTest Describe(CompiledTest test, Pairing pairing)
    {
        SourceTest source = pairing.Source;
        var (start, end) = _text.OffsetsOf(source.Whole);
        ValueId cast = source.Kind == TestKind.Type ? test.CastObject(method) : ValueId.None;
        var left = new TestOperand(cast.IsNone ? test.Left : cast, TextOf(source.Left));
        return new WrittenTest(test.Op, source.Kind, left, new TestOperand(test.Right, TextOf(source.Right)))
        {
            Origin = test.Offset,
            Span = document.SpanOf(start, end),
            Text = source.Kind is TestKind.ConditionalAccess or TestKind.Coalescing ? OperatorOf(source) : ConditionOf(source),
            IsNegated = pairing.IsNegated,
        };
    }

    private string OperatorOf(SourceTest test) => _text[test.Whole.End - 1] is not "," and var symbol ? symbol : "If";

    /// <summary>The text of a test; of the second part of a pattern, without the first.</summary>
    private string? ConditionOf(SourceTest test)
    {
        int joint = test.Whole.End - 1;
        while (joint > test.Left.End && _text[joint] is not ("and" or "or"))
            joint--;
        return _text[test.Left.End] == "is" && joint > test.Left.End
            ? $"{TextOf(test.Left)} is {TextOf(new Phrase(joint + 1, test.Whole.End))}"
            : TextOf(test.Whole);
    }

    private string? TextOf(Phrase phrase) =>
        phrase.Length > 0 && _text.OffsetsOf(_text.Bare(phrase)) is var (start, end)
            ? Literals.Excerpt(document.Text.AsSpan(start..end))
            : null;

    /// <summary>Whether the IL compares only what a nullable operand holds, and leaves its being null to other code.</summary>
    private bool IsLifted(CompiledTest test, SourceTest source) =>
        _body[test.Left].Type.Kind != TypeKind.Reference
            && (test.UnwrapsNullable(method) || (Has(source.Whole, "?.") && !Has(source.Whole, "??")));

    private Pairing Match(CompiledTest test, SourceTest source)
    {
        bool isReference = _body[test.Left].Type.Kind is TypeKind.Reference or TypeKind.Opaque;
        if (source.Kind == TestKind.Type && !test.CastObject(method).IsNone)
            return Weigh(test, source, Math.Max(Agreement(test, test.CastObject(method), source.Left), Named), 0);
        if (source.Kind == TestKind.Type && !isReference && !source.HasSubpattern)
            source = source with { Kind = TestKind.Comparison, Comparison = ConditionIn(source).Negated.Comparison };
        if (source.Kind != TestKind.Comparison)
        {
            bool fits = test.IsZeroTest && isReference != (source.Kind == TestKind.Boolean) && !source.HasSubpattern;
            return Weigh(test, source, fits ? Agreement(test, test.Left, source.Left) : Impossible, Likely);
        }

        SourceTest swapped = source with
        {
            Left = source.Right,
            Comparison = ConditionIn(source).Swapped.Comparison,
            Right = source.Left,
        };
        Pairing straight =
            Weigh(test, source, Agreement(test, test.Left, source.Left), Agreement(test, test.Right, source.Right));
        Pairing crossed =
            Weigh(test, swapped, Agreement(test, test.Left, swapped.Left), Agreement(test, test.Right, swapped.Right));
        return crossed.Weight > straight.Weight ? crossed : straight;
    }

    private static Condition ConditionIn(SourceTest test) => new(test.Comparison, IrType.Void);

    private Pairing Weigh(CompiledTest test, SourceTest source, int left, int right)
    {
        // What cannot be negative is above zero exactly if it is not zero, and compilers use whichever is shorter.
        bool cannotBeLess = test.IsZeroTest && (_body[test.Left].Type.IsUnsigned || _body[test.Op].Has(OpFlags.Unsigned));
        Comparison outcomes = cannotBeLess ? Comparison.GreaterOrEqual : Comparison.NotEqual | Comparison.Equal;
        Comparison differences = (test.Comparison ^ source.Comparison) & outcomes;
        bool isSuspect = test.IsSuspect || document.Language == Language.FSharp;
        bool isVouchedFor = left >= Named || (left == Likely && right == Same && _body[test.Left].IsArithmetic);
        bool fits = (differences == Comparison.None || differences == outcomes) && (isVouchedFor || !isSuspect);
        int weight = fits ? left + right + (isSuspect ? 0 : 1) : Impossible;
        return new Pairing(source, weight, IsNegated: differences != Comparison.None);
    }

    /// <summary>How likely it is that a phrase was compiled to a value, where none stands for zero or null.</summary>
    private int Agreement(CompiledTest test, ValueId value, Phrase phrase)
    {
        phrase = _text.Bare(phrase);
        Op op = value.IsNone ? new Op { Code = Opcode.Constant, Origin = test.Offset } : _body[method.Unconverted(value)];
        string? word = phrase.Length == 1 && _text.IsName(phrase.Start) ? _text[phrase.Start] : null;
        bool isHere = method.InOneStatement(op.Origin, test.Offset), isNull = phrase.Length == 1 && _text[phrase.Start] == "null";
        long? number = NumberOf(phrase);
        if (op.Code == Opcode.Constant && isHere)
        {
            TypeKind kind = _body[test.Left].Type.Kind;
            if (isNull)
                return op.Immediate == 0 && kind is not (TypeKind.Integer or TypeKind.Float) ? Same : Impossible;
            if (number is null || kind == TypeKind.Float)
                return word is not null && method.HasVariable(word, test.Offset) ? Impossible : Possible;
            return (int)number == (int)op.Immediate && kind != TypeKind.Reference ? Same : Impossible;
        }

        if (isNull || number is not null)
            return Impossible;
        if (op.Code == Opcode.LoadSlot && isHere && method.NameOf(op.Slot, op.Origin) is { } name)
            return _names.Equals(word, name) ? Same : Yields(phrase, name) ? Likely : Impossible;

        // An optimised build keeps a variable on the stack if it can, and then has no name for it.
        if (op.Code == Opcode.LoadSlot || !isHere)
            return word is null ? Possible : method.HasVariable(word, test.Offset) ? Likely : Named;
        string member = method.MemberOf(method.Unconverted(value));
        if (member.Length == 0)
            return word is null ? Likely : Possible;
        return IsMember(member, phrase.End - 1) ? Same : phrase.Tokens.Any(i => IsMember(member, i)) ? Likely : Possible;
    }

    /// <summary>Whether a token names a field or method, or the property or captured parameter that it serves.</summary>
    private bool IsMember(string member, int token) => _names.Equals(member, _text[token])
        || _names.Equals(member, $"get_{_text[token]}") || member.StartsWith($"<{_text[token]}>", StringComparison.Ordinal);

    /// <summary>Whether a phrase could have a variable's value, as a cast of it or an assignment to it has.</summary>
    private bool Yields(Phrase phrase, string variable) => phrase.Tokens.Any(i =>
        _names.Equals(_text[i], variable) && _text[i - 1] is not ("." or "?.")
            && (i + 1 == phrase.End || _text[i + 1] is not ("." or "?." or "(" or "[")));

    private bool Has(Phrase phrase, string token) => phrase.Tokens.Any(i => _text[i] == token);

    /// <summary>
    /// The value of a decimal or hexadecimal integer. Other literals are rare enough to be taken for named constants.
    /// </summary>
    private long? NumberOf(Phrase phrase)
    {
        bool isNegative = phrase.Length == 2 && _text[phrase.Start] == "-";
        bool isHex = _text[phrase.End - 1] is ['0', 'x' or 'X', ..];
        ReadOnlySpan<char> digits =
            _text[phrase.End - 1].Replace("_", "", StringComparison.Ordinal).AsSpan(isHex ? 2 : 0).TrimEnd("uUlL");
        NumberStyles style = isHex ? NumberStyles.AllowHexSpecifier : NumberStyles.None;
        return (phrase.Length == 1 || isNegative) && !_text.IsName(phrase.End - 1)
            && ulong.TryParse(digits, style, CultureInfo.InvariantCulture, out ulong value)
            ? (isNegative ? -(long)value : (long)value)
            : null;
    }

    /// <summary>
    /// A test of the text, turned so that its operands are in the order of the IL's, and how well the two agree.
    /// </summary>
    private readonly record struct Pairing(SourceTest Source, int Weight, bool IsNegated);
}
