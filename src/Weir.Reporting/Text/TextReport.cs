using System.Globalization;
using System.Text;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>How a piece of text stands out on a terminal. The values are ANSI codes.</summary>
internal enum Style
{
    Plain = 0,
    Bold = 1,
    Faint = 2,
    Bad = 31,
    Good = 32,
    Warning = 33,
    Fact = 36,
}

/// <summary>Text for people. Whatever is written stays text: characters that could steer a terminal are escaped.</summary>
internal sealed class TextReport(Stream stream, bool useColour) : IDisposable
{
    private readonly StreamWriter _writer = new(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);

    public static string Number(long value) => value.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>A count with its noun: "1 method", "1,200 methods".</summary>
    public static string Count(long count, string noun) => $"{Number(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>A path as short as it can be from the current folder, if it lies below that.</summary>
    public static string ShortPath(string path) =>
        Path.IsPathFullyQualified(path) && !path.Contains('\0') && Path.GetRelativePath(".", path) is var relative
            && !relative.StartsWith("..", StringComparison.Ordinal) ? relative : path;

    public TextReport Write(string text, Style style = Style.Plain)
    {
        text = Literals.Printable(text);
        _writer.Write(useColour && style != Style.Plain && text.Length > 0 ? $"\e[{(int)style}m{text}\e[0m" : text);
        return this;
    }

    public TextReport WriteLine(string text = "", Style style = Style.Plain)
    {
        Write(text, style)._writer.Write('\n');
        return this;
    }

    /// <summary>Writes text that has several lines.</summary>
    public void WriteLines(string text)
    {
        foreach (string line in text.TrimEnd('\n').Split('\n'))
            WriteLine(line);
    }

    /// <summary>
    /// Writes aligned columns under a heading row. <paramref name="isNumeric"/> says which are aligned to the right.
    /// </summary>
    public void WriteTable(IReadOnlyList<string[]> rows, Func<int, bool> isNumeric, Func<int, int, Style>? styleOf = null)
    {
        int[] widths =
            [.. rows[0].Select((_, column) => rows.Max(row => column < row.Length ? Literals.Printable(row[column]).Length : 0))];
        for (int row = 0; row < rows.Count; row++)
        {
            int last = Array.FindLastIndex(rows[row], cell => cell.Length > 0);
            for (int column = 0; column <= last; column++)
            {
                string cell = Literals.Printable(rows[row][column]);
                cell = isNumeric(column) ? cell.PadLeft(widths[column]) : column < last ? cell.PadRight(widths[column]) : cell;
                Write(column == 0 ? "" : "  ").Write(cell, row == 0 ? Style.Faint : styleOf?.Invoke(row, column) ?? Style.Plain);
            }

            WriteLine();
        }
    }

    /// <summary>The closing line: what the run covered, and what it did not.</summary>
    public void WriteStatistics(Statistics statistics, string prefix = "")
    {
        string gaps = statistics.Problems.Count == 0
            ? "" : $"; {Number(statistics.Skipped)} skipped, {Number(statistics.Degraded)} degraded";
        WriteLine($"{prefix}{Count(statistics.Methods, "method")}, {Count(statistics.Instructions, "instruction")}{gaps}",
            Style.Faint);
    }

    public void Flush() => _writer.Flush();

    public void Dispose() => _writer.Dispose();
}
