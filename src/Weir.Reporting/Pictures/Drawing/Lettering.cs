using System.Globalization;
using System.Net;
using System.Text;
using Weir.Analyses;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Fits text into pictures. It is set in a fixed-width font, so its width is known without one.</summary>
internal static class Lettering
{
    private const int MaxCodeColumns = 56;
    private const int MaxWrappedColumns = 40;
    private const int MaxRoundColumns = 26;
    private const int MaxCaptionColumns = 28;
    private const int MaxLinesOfRow = 6;
    private const int MaxRows = 40;

    /// <summary>Text that stays text in XML.</summary>
    public static string Escape(string text) =>
        WebUtility.HtmlEncode(Literals.Printable(text).Replace('\uFFFE', '\uFFFD').Replace('\uFFFF', '\uFFFD'));

    /// <summary>East Asian scripts and emoji take two columns, and accents none.</summary>
    public static int Columns(string text) => text.EnumerateRunes().Sum(Columns);

    public static string Shorten(string text, int columns) =>
        Fitting(text, columns) == text.Length ? text : $"{text.AsSpan(0, Fitting(text, columns - 1))}…";

    /// <summary>
    /// Breaks text into lines, after a comma or else at a space where it can. What passes the last is an ellipsis.
    /// </summary>
    public static IEnumerable<string> Wrap(string text, int columns, int lines = MaxLinesOfRow)
    {
        text = Literals.Printable(text);
        for (int length; --lines > 0 && (length = Fitting(text, columns)) < text.Length;)
        {
            ReadOnlySpan<char> start = text.AsSpan(0, length + 1);
            int comma = Math.Max(start.LastIndexOf(", "), start.LastIndexOf("; ")), space = start.LastIndexOf(' ');
            int end = comma > length / 3 ? comma + 1 : space > length / 3 ? space : length;
            yield return text[..end];
            text = text[end..].TrimStart();
        }

        yield return Shorten(text, columns);
    }

    /// <summary>
    /// The rows of a node as they are drawn: code cut short, the rest wrapped, and the middle of a long node left out.
    /// </summary>
    public static List<Row> Rows(PictureNode node)
    {
        var rows = new List<Row>();
        foreach (Row row in node.Rows)
        {
            bool isCode = !node.IsRound && row.Kind is RowKind.Content or RowKind.Test;
            IEnumerable<string> lines =
                isCode ? Wrap(row.Text, MaxCodeColumns, 2) : Wrap(row.Text, node.IsRound ? MaxRoundColumns : MaxWrappedColumns);
            rows.AddRange(
                lines.Select((line, i) => i == 0 ? row with { Text = line } : new Row(row.Kind, isCode ? $"  {line}" : line)));
        }

        return rows.Count <= MaxRows + 1 ? rows
            : [.. rows[..(MaxRows / 2)], new Row(RowKind.Test, $"… {rows.Count - MaxRows} more rows …"),
                .. rows[^(MaxRows / 2)..]];
    }

    /// <summary>The notes of a drawing. Exceptions have many edges, so one note stands for their labels.</summary>
    public static IEnumerable<string> Notes(Picture picture) => picture.Edges.Exists(edge => edge.Stroke == Stroke.Exception)
        ? picture.Notes.Append("Exceptions take the dashed purple edges.")
        : picture.Notes;

    /// <summary>The lines beside an edge.</summary>
    public static string[] Caption(PictureEdge edge) =>
    [
        .. edge.Label is null or FlowEdge.Exception ? [] : Wrap(edge.Label, MaxCaptionColumns, 2),
        .. edge.Remarks.Count == 0 ? [] : Wrap(string.Join(", ", edge.Remarks), MaxCaptionColumns, 2),
    ];

    private static int Columns(Rune rune) =>
        Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.Format ? 0
        : rune.Value is (>= 0x1100 and <= 0x115F) or (>= 0x2E80 and <= 0xD7A3) or (>= 0xF900 and <= 0xFF60) or >= 0x1F300 ? 2
        : 1;

    /// <summary>The length of the longest start of a text that fits.</summary>
    private static int Fitting(string text, int columns)
    {
        int length = 0;
        foreach (Rune rune in text.EnumerateRunes())
        {
            if ((columns -= Columns(rune)) < 0)
                break;
            length += rune.Utf16SequenceLength;
        }

        return length;
    }
}
