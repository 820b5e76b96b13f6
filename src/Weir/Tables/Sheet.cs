using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;
using Weir.Ir;

namespace Weir;

/// <summary>A row that is not empty, numbered as a spreadsheet shows it. Its last cell is not empty either.</summary>
internal sealed record SheetRow(int Number, string[] Cells)
{
    public string this[int column] => column < Cells.Length ? Cells[column] : "";

    /// <summary>The columns in which this row has something.</summary>
    public IEnumerable<int> Filled => Enumerable.Range(0, Cells.Length).Where(column => Cells[column].Length > 0);

    /// <summary>Where a cell is, such as "row 3, cell B3".</summary>
    public string Place(int column)
    {
        string letters = "";
        for (; column >= 0; column = column / 26 - 1)
            letters = (char)('A' + column % 26) + letters;
        return $"row {Number}, cell {letters}{Number}";
    }
}

/// <summary>Splits delimited text into rows of cells.</summary>
internal static class Sheet
{
    /// <summary>The number of rows from which the separator is told.</summary>
    private const int SampleRows = 200;

    private static readonly string[] Separators = [",", ";", "\t"];

    /// <summary>
    /// The rows that are not empty. The separator is the one that Excel's <c>sep=</c> line names, or else the one that uncovers
    /// the most marks, since names and titles may well contain the others.
    /// </summary>
    public static List<SheetRow> Parse(string text, string path)
    {
        string firstLine = new StringReader(text).ReadLine()?.Trim('"', ' ').ToUpperInvariant() ?? "";
        string? declared = firstLine is ['S', 'E', 'P', '=', _] ? firstLine[^1..] : null;
        string separator = declared ?? Separators.MaxBy(candidate => Fit(Rows(text, candidate, _ => { }).Take(SampleRows)))!;
        void Refuse(int row) =>
            throw new InputException($"{path}: row {row}: a quotation mark is not closed. Close or remove it.");
        return [.. Rows(text, separator, Refuse).Where(row => (declared is null || row.Number > 1) && !IsCodeFence(row))];
    }

    private static bool IsCodeFence(SheetRow row) => row.Cells is [['`', '`', '`', ..]];

    private static (int Marks, int SplitRows) Fit(IEnumerable<SheetRow> rows) => rows.Aggregate(
        (Marks: 0, SplitRows: 0),
        (fit, row) => (fit.Marks + row.Cells.Count(CellText.IsMark), fit.SplitRows + (row.Cells.Length > 1 ? 1 : 0)));

    private static IEnumerable<SheetRow> Rows(string text, string separator, Action<int> onOpenQuote)
    {
        // A stray quotation mark, as in 5" disk, is text; one that swallows a line end would silently lose rows.
        bool swallowsLines = false;
        var configuration = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
            BadDataFound = bad => swallowsLines |= bad.Field.Contains('\n'),
        };
        using var parser = new CsvParser(new StringReader(text.ReplaceLineEndings("\n") + "\n"), configuration);
        while (parser.Read())
        {
            string[] cells = Array.ConvertAll(parser.Record!, CellText.Clean);
            if (swallowsLines)
                onOpenQuote(parser.Row);
            if (Array.FindLastIndex(cells, cell => cell.Length > 0) is >= 0 and int last)
                yield return new SheetRow(parser.Row, cells[..(last + 1)]);
        }
    }
}
