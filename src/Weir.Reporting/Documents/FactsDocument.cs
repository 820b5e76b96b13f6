using System.Globalization;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>
/// The results of <c>analyze</c> as text, Markdown or LaTeX: traces, facts, and where the meet over all paths beats the fixpoint.
/// </summary>
internal sealed class FactsDocument(TextReport text, string format, IProgram program, bool showsBits)
{
    private readonly FactsText _facts = new(text, program);

    public Document Document { get; } = format switch
    {
        "markdown" => new MarkdownDocument(text),
        "latex" => new LatexDocument(text),
        _ => new TextDocument(text),
    };

    public void Write(MethodFacts method)
    {
        foreach (AnalysisFacts facts in method.Analyses)
        {
            if (facts.Trace is { } trace)
            {
                Document.Title($"{method.Name}: {facts.Analysis.Name}, step by step");
                new TraceDocument(Document, trace, showsBits).Write();
            }

            if (facts.Trace is null || facts.Improvements is not null)
                WriteFacts(method.Name, facts);
            if (facts.Improvements is { } improvements)
                WriteImprovements(facts, improvements);
        }
    }

    public void WriteSummary(Statistics statistics)
    {
        foreach (string total in statistics.Found.Select(found => $"{found.Analysis}: {TextReport.Number(found.Count)} found")
            .Concat(statistics.Totals.Select(total => $"{total.Name}: {TextReport.Number(total.Count)}")))
        {
            if (Document is TextDocument)
                text.WriteLine(total);
            else
                Document.Paragraph(total);
        }
    }

    private static Cell Unmark(string cell) =>
        cell.StartsWith(Cell.Mark, StringComparison.Ordinal) ? new Cell(cell[Cell.Mark.Length..], IsMarked: true) : cell;

    private void WriteFacts(string method, AnalysisFacts facts)
    {
        if (Document is TextDocument)
        {
            _facts.Write(new MethodFacts(method, [facts]));
            return;
        }

        Document.Title($"{method}: {facts.Analysis.Name}");
        if (facts.Blocks is [_, ..] blocks && BlocksText.Rows(facts.Analysis, blocks) is [var heading, .. var rows])
            Document.Table(heading, [.. rows.Select(row => Array.ConvertAll(row, cell => new Cell(cell)))]);
        foreach (var file in facts.Blocks is null ? facts.Lines.GroupBy(line => line.Place.Span?.File) : [])
            Document.Table(["line", "code", "before", "after"], [.. _facts.Rows(facts, file)
                .Select(row => (Cell[])[row[0], row[1], Unmark(row[2]), Unmark(row[3])])]);
    }

    private void WriteImprovements(AnalysisFacts facts, IReadOnlyList<Improvement> improvements)
    {
        if (improvements.Count == 0)
        {
            Document.Paragraph("This is the meet over all paths. It equals the fixpoint.");
            return;
        }

        Document.Paragraph(
            $"This is the meet over all paths. It beats the fixpoint in {TextReport.Count(improvements.Count, "place")}:");
        Document.Table(
            ["where", "fixpoint", "meet over all paths"],
            [.. improvements.Select(gain => (Cell[])
            [
                (gain.IsAfter ? "after " : "before ")
                    + (gain.Place.Span?.Line.ToString(CultureInfo.InvariantCulture) ?? gain.Place.Label),
                FactsText.Spell(facts.Analysis, gain.Fixpoint),
                FactsText.Spell(facts.Analysis, gain.Paths),
            ])]);
    }
}
