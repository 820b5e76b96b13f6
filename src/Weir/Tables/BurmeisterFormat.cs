using System.Globalization;
using Weir.Core;
using Weir.Ir;

namespace Weir;

/// <summary>
/// The <c>.cxt</c> format of Burmeister's ConImp. Line by line: <c>B</c>, a title that may be empty, the numbers of objects and
/// of attributes, their names, and for each object a row of <c>X</c> and <c>.</c>. Programs differ in where they leave empty
/// lines.
/// </summary>
internal static class BurmeisterFormat
{
    public static bool Recognizes(string text, string path)
    {
        Line[] start = [.. Lines(text).Take(3)];
        return start is [{ Text: "B" }, _, var third] && Count(third) >= 0
            || (Path.GetExtension(path).Equals(".cxt", StringComparison.OrdinalIgnoreCase) && start.Length > 0);
    }

    public static FormalContext Parse(string text, string path)
    {
        Line[] lines = [.. Lines(text)];
        if (lines[0].Text is not ("B" or "b"))
            throw Error(path, lines[0], "a .cxt file starts with the line B. Add it, or rename a spreadsheet to .csv");

        // A title may be a number too, and so may a name: the right reading is the one that accounts for all lines.
        int[] readings =
            [.. Enumerable.Range(1, 2).Where(at => at + 1 < lines.Length && Count(lines[at]) >= 0 && Count(lines[at + 1]) >= 0)];
        if (readings.Length == 0)
        {
            throw Error(path, lines[Math.Min(2, lines.Length - 1)], "the numbers of objects and of attributes are missing. "
                + "Put each on a line, after B and the title");
        }

        int counts = readings.FirstOrDefault(at => Length(lines, at) == lines.Length, readings[0]);
        int objects = Count(lines[counts]), attributes = Count(lines[counts + 1]), names = counts + 2;
        if (Length(lines, counts) != lines.Length)
        {
            throw Error(path, lines[counts], $"{objects} objects and {attributes} attributes take "
                + $"{Length(lines, counts) - names} lines, but {lines.Length - names} follow. Correct the numbers or the lines");
        }

        string[] Names(int start, int count) => [.. lines.Skip(start).Take(count).Select(line => line.Text)];
        string[] rows = [.. lines.Skip(names + objects + attributes).Select(line => Marks(line, attributes, path))];
        return new FormalContext(
            Names(names, objects),
            Names(names + objects, attributes),
            (row, column) => rows[row][column] is 'X' or 'x' or '1');
    }

    private static IEnumerable<Line> Lines(string text)
    {
        using var reader = new StringReader(text);
        for (int number = 1; reader.ReadLine() is { } line; number++)
        {
            if (!string.IsNullOrWhiteSpace(line))
                yield return new Line(number, CellText.Clean(line));
        }
    }

    private static int Count(Line line) =>
        int.TryParse(line.Text, NumberStyles.None, CultureInfo.InvariantCulture, out int count) ? count : -1;

    /// <summary>The number of lines in the file if the counts are at a place. Rows without attributes are empty lines.</summary>
    private static long Length(Line[] lines, int counts)
    {
        long objects = Count(lines[counts]), attributes = Count(lines[counts + 1]);
        return counts + 2 + objects + attributes + (attributes > 0 ? objects : 0);
    }

    private static string Marks(Line line, int attributes, string path)
    {
        if (line.Text.AsSpan().IndexOfAnyExcept("Xx1.0") is >= 0 and int column)
        {
            string mark = CellText.Quote(line.Text[column..(column + 1)]);
            throw new InputException($"{path}: line {line.Number}, cell {column + 1}: {mark} is not a mark. Write X or a dot.");
        }

        return line.Text.Length == attributes
            ? line.Text
            : throw Error(
                path,
                line,
                $"the row has {line.Text.Length} marks for {attributes} attributes. Write X or a dot for each");
    }

    private static InputException Error(string path, Line line, string message) => new($"{path}: line {line.Number}: {message}.");

    private readonly record struct Line(int Number, string Text);
}
