using Weir.Ir;

namespace Weir.Reporting;

/// <summary>A document for a terminal. Long lines and wide cells are broken at spaces.</summary>
internal sealed class TextDocument(TextReport text) : Document
{
    private const int ProseWidth = 120;
    private const int MaxWaste = 20;

    public override string ChangesLook => "A value with *";

    public override void Title(string title) => text.WriteLine(title, Style.Bold).WriteLine();

    public override void Heading(string heading) =>
        text.WriteLine(heading, Style.Bold).WriteLine(new string('-', heading.Length), Style.Faint);

    public override void Paragraph(string paragraph) => Lines([paragraph]);

    public override void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines.SelectMany(line => Break(line, ProseWidth)))
            text.WriteLine(line);
        text.WriteLine();
    }

    public override void Table(string[] heading, IReadOnlyList<Cell[]> rows)
    {
        rows = [.. rows.Select(row => Array.ConvertAll(row, cell => cell with { Text = Literals.Printable(cell.Text) }))];
        int[] widths = Array.ConvertAll(Fit(WidthsOf(heading, rows)), width => width - 2 * Cell.Mark.Length);
        bool[] hasMarks = [.. widths.Select((_, column) => rows.Any(row => row[column].IsMarked))];
        if (heading.Length > 0)
            WriteRow(Array.ConvertAll(heading, title => new Cell(title)), widths, hasMarks, Style.Faint);
        foreach (Cell[] row in rows)
            WriteRow(row, widths, hasMarks, Style.Plain);
        text.WriteLine();
    }

    public override void Finish(Statistics statistics) => text.WriteStatistics(statistics);

    /// <summary>Breaks after a comma if that wastes little, else at a space, else anywhere.</summary>
    private static List<string> Break(string line, int width)
    {
        var pieces = new List<string>();
        int start = 0;
        while (line.Length - start > width)
        {
            ReadOnlySpan<char> window = line.AsSpan(start, width + 1);
            int space =
                window.LastIndexOf(", ") + 1 is > 0 and var comma && comma > width - MaxWaste ? comma : window.LastIndexOf(' ');
            int length = space > 0 ? space : char.IsLowSurrogate(window[width]) ? width + 1 : width;
            pieces.Add(line.Substring(start, length));
            start += space > 0 ? length + 1 : length;
        }

        pieces.Add(line[start..]);
        return pieces;
    }

    private void WriteRow(Cell[] row, int[] widths, bool[] hasMarks, Style style)
    {
        List<string>[] cells = [.. row.Select((cell, column) => Break(cell.Text, widths[column]))];
        for (int line = 0; cells.Any(pieces => line < pieces.Count); line++)
        {
            int indent = 0;
            for (int column = 0; column < row.Length; column++)
            {
                string mark = row[column].IsMarked && line == 0 ? Cell.Mark : "", piece =
                    cells[column].ElementAtOrDefault(line) ?? "";
                indent += hasMarks[column] ? Cell.Mark.Length - mark.Length : 0;
                if (piece.Length > 0)
                {
                    text.Write(new string(' ', indent)).Write(mark + piece, row[column].IsMarked ? Style.Warning : style);
                    indent = 0;
                }

                indent += widths[column] - piece.Length + 2;
            }

            text.WriteLine();
        }
    }
}
