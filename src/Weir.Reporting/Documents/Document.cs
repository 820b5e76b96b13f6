namespace Weir.Reporting;

/// <summary>A cell of a table: code or a formula, to be shown just as it is.</summary>
internal readonly record struct Cell(string Text, bool IsMarked = false)
{
    /// <summary>What stands before a marked cell where there is only plain text.</summary>
    public const string Mark = "* ";

    public static implicit operator Cell(string text) => new(text);

    /// <summary>The characters that a column takes, with its marks and the gap after it.</summary>
    public static int WidthOf(string title, IEnumerable<Cell> cells) =>
        cells.Select(cell => cell.Text.Length).Append(title.Length).Max() + 2 * Mark.Length;
}

/// <summary>Headings, paragraphs and tables in one of several notations. Whatever is written stays text.</summary>
internal abstract class Document
{
    /// <summary>The characters that fit on a line.</summary>
    public const int Width = FactsText.MaxTableWidth;

    /// <summary>How a sentence names a marked cell.</summary>
    public abstract string ChangesLook { get; }

    /// <summary>Starts a part.</summary>
    public abstract void Title(string title);

    public abstract void Heading(string heading);

    public abstract void Paragraph(string paragraph);

    /// <summary>Formulas, one to a line.</summary>
    public abstract void Lines(IEnumerable<string> lines);

    /// <summary>A table. With an empty heading, it only aligns its rows.</summary>
    public abstract void Table(string[] heading, IReadOnlyList<Cell[]> rows);

    /// <summary>Ends the document with what the run covered.</summary>
    public abstract void Finish(Statistics statistics);

    protected static int[] WidthsOf(string[] heading, IReadOnlyList<Cell[]> rows) =>
    [
        .. Enumerable.Range(0, heading.Length > 0 ? heading.Length : rows[0].Length)
            .Select(column => Cell.WidthOf(heading.ElementAtOrDefault(column) ?? "", rows.Select(row => row[column]))),
    ];

    /// <summary>Narrows the widest columns until all fit on a line.</summary>
    protected static int[] Fit(int[] widths)
    {
        int limit = Math.Min(widths.Max(), Width);
        while (widths.Sum(width => Math.Min(width, limit)) > Width)
            limit--;
        return Array.ConvertAll(widths, width => Math.Min(width, limit));
    }
}
