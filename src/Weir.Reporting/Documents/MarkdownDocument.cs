using System.Text;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>A document in GitHub's Markdown.</summary>
internal sealed class MarkdownDocument(TextReport text) : Document
{
    public override string ChangesLook => "A value in bold";

    public override void Title(string title) => text.WriteLine($"## {Escape(title)}").WriteLine();

    public override void Heading(string heading) => text.WriteLine($"### {Escape(heading)}").WriteLine();

    public override void Paragraph(string paragraph) => text.WriteLine(Escape(paragraph)).WriteLine();

    public override void Lines(IEnumerable<string> lines)
    {
        foreach (string line in lines)
            text.WriteLine(Code(line)).WriteLine();
    }

    public override void Table(string[] heading, IReadOnlyList<Cell[]> rows)
    {
        heading = heading.Length > 0 ? heading : Array.ConvertAll(rows[0], _ => "");
        WriteRow(heading.Select(Escape));
        WriteRow(heading.Select(_ => "---"));
        foreach (Cell[] row in rows)
            WriteRow(row.Select(cell => cell.IsMarked ? $"**{Code(cell.Text)}**" : Code(cell.Text)));
        text.WriteLine();
    }

    public override void Finish(Statistics statistics) => text.WriteStatistics(statistics);

    /// <summary>
    /// Readers disagree on bars and backticks in a code span within a table, so such code gets a tag, and entities.
    /// </summary>
    private static string Code(string code) =>
        string.IsNullOrWhiteSpace(code) ? "" : code.AsSpan().ContainsAny('|', '`') ? $"<code>{Escape(code)}</code>" : $"`{code}`";

    private static string Escape(string prose)
    {
        var escaped = new StringBuilder();
        foreach (char c in Literals.Printable(prose))
        {
            escaped.Append(c switch
            {
                '|' => "&#124;",
                '<' => "&lt;",
                '>' => "&gt;",
                '&' => "&amp;",
                '\\' or '`' or '*' or '_' or '[' or ']' or '~' or '#' or '$' => $"\\{c}",
                _ => $"{c}",
            });
        }

        return escaped.ToString();
    }

    private void WriteRow(IEnumerable<string> cells) => text.WriteLine($"| {string.Join(" | ", cells)} |");
}
