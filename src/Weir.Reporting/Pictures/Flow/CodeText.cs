using System.Globalization;
using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>
/// The code of a flow graph's nodes: statements as the person wrote them, or without source as their ops spell them.
/// </summary>
/// <param name="method">The method.</param>
/// <param name="sources">Its program's files, which this locks while it reads.</param>
internal sealed partial class CodeText(Workspace method, SourceFiles sources)
{
    private const int MaxLength = 200;
    private const int MaxLengthOfRest = 28;
    private const int MaxLinesOfStatement = 10;

    private readonly OpText _ops = new(method);

    /// <summary>
    /// The rows of a node. A compiler splits and inverts conditions, so unless the statement reads just as the node's branch
    /// does, or just as its opposite (<paramref name="isInverted"/>), a last row says what the branch asks.
    /// </summary>
    public List<Row> Rows(FlowNode node, out bool isInverted)
    {
        isInverted = false;
        if (node.Kind != FlowNodeKind.Code)
            return [];
        string?[] texts = [.. node.Statements.Select(statement => statement.Span is { } span ? Read(span) : null)];
        if (texts.Length == 0 || texts.Contains(null))
            return SpellOps(node);

        HashSet<ValueId> ops = [.. node.Ops];
        var rows = new List<Row>();
        foreach (var (statement, text) in node.Statements.Zip(texts))
        {
            bool begins =
                statement.Entries.Any(entry => ops.Contains(entry.Op) && method.Body[entry.Op].Origin == statement.Origin);
            string shown = begins ? WithLabels(statement.Span!.Value, text!) : $"… {Lettering.Shorten(text!, MaxLengthOfRest)}";
            rows.Add(new Row(RowKind.Content, shown, Margin(statement)));
        }

        Op end = method.Body.Ops[node.Runs[^1].End - 1];
        if (end.Code == Opcode.Switch)
            rows.Add(new Row(RowKind.Test, $"{_ops.Expression(method.Body.Operand(end, 0))} ?"));
        if (end.Code is not (Opcode.Branch or Opcode.EndFilter))
            return rows;

        var (holds, fails) = Test(end);
        string written = Keywords().Replace(texts[^1]!, "");
        isInverted = Reads(written, fails) || (Denied(written) is { } denied && Reads(denied, holds));
        if (!isInverted && !Reads(written, holds))
            rows.Add(new Row(RowKind.Test, $"{holds} ?"));
        return rows;
    }

    /// <summary>A stretch of source on one line; null if its file is not at hand.</summary>
    public string? Read(SourceSpan span)
    {
        var parts = new List<string>();
        for (int number = span.Line; number <= Math.Min(span.EndLine, span.Line + MaxLinesOfStatement); number++)
        {
            if (Line(span.File, number) is not { } line)
                return null;
            int start = number == span.Line ? Math.Clamp(span.Column - 1, 0, line.Length) : 0;
            int end = number == span.EndLine ? Math.Clamp(span.EndColumn - 1, start, line.Length) : line.Length;
            parts.Add(line[start..Math.Min(end, start + 2 * MaxLength)].Trim().Replace('\t', ' '));
        }

        string text = string.Join(' ', parts) + (span.EndLine > span.Line + MaxLinesOfStatement ? " …" : "");
        return Lettering.Shorten(text, MaxLength);
    }

    /// <summary>A condition without spaces, and without the parentheses around it.</summary>
    private static string Bare(string condition)
    {
        string bare = string.Concat(condition.Where(c => !char.IsWhiteSpace(c)));
        return bare is ['(', .. var inner, ')'] && !inner.Contains('(') ? inner : bare;
    }

    /// <summary>A truth value is written without the comparison that tests it.</summary>
    private static bool Reads(string written, string test) =>
        Bare(test) == Bare(written) || Bare(test) == $"{Bare(written)}!=0" || Bare(test) == $"{Denied(written)}==0";

    /// <summary>What a condition denies, if that is one word or stands in parentheses.</summary>
    private static string? Denied(string written) =>
        Negation().Match(written) is { Success: true } not ? not.Groups["all"].Value : null;

    [GeneratedRegex(@"^(if|while)\b|;$", RegexOptions.IgnoreCase)]
    private static partial Regex Keywords();

    [GeneratedRegex(@"^\s*\(?(!|not\b)\s*((?<all>\w+)|\((?<all>[^()]+)\))\)?\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Negation();

    [GeneratedRegex(@"^\s*(\w+:|\d+\.)\s*$")]
    private static partial Regex Label();

    [GeneratedRegex(@"^\s*(then\s+)?goto\s+\w+", RegexOptions.IgnoreCase)]
    private static partial Regex Goto();

    private string? Line(string file, int number)
    {
        lock (sources)
            return sources.Line(file, number);
    }

    /// <summary>A statement with its label, and a condition with the label that it jumps to.</summary>
    private string WithLabels(SourceSpan span, string text)
    {
        string first = Line(span.File, span.Line) ?? "", last = Line(span.File, span.EndLine) ?? "";
        int end = Math.Clamp(span.EndColumn - 1, 0, last.Length);
        if (span.Column <= MaxLength
            && Label().Match(first, 0, Math.Clamp(span.Column - 1, 0, first.Length)) is { Success: true } label)
            text = $"{label.Groups[1].Value} {text}";
        return !text.EndsWith(';') && Goto().Match(last, end, last.Length - end) is { Success: true } jump
            ? $"{text} {jump.Value.Trim()}"
            : text;
    }

    private (string Holds, string Fails) Test(in Op branch) =>
        method.Source.SpanOf(branch.Origin) is { } span && span != method.Source.StatementOf(branch.Origin)
            && Read(span) is { } text
            ? (text, $"!({text})")
            : _ops.Test(_ops.Unwrap(method.Body.Operand(branch, 0)));

    private string Margin(Statement? statement) =>
        statement is null
            ? ""
            : statement.Span?.Line.ToString(CultureInfo.InvariantCulture) ?? method.Source.LabelOf(statement.Origin);

    private List<Row> SpellOps(FlowNode node)
    {
        var rows = new List<Row>();
        Statement? previous = null;
        foreach (var (op, text) in _ops.Lines(node.Ops))
        {
            Statement? statement = method.Statements.Of(op);
            rows.Add(
                new Row(RowKind.Content, Lettering.Shorten(text, MaxLength), statement == previous ? "" : Margin(statement)));
            previous = statement;
        }

        return rows;
    }
}
