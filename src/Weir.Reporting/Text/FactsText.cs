using System.Globalization;
using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Prints a method's source with the facts beside it, or under each line where they are too wide for that.</summary>
internal sealed class FactsText(TextReport text, IProgram program)
{
    public const int MaxTableWidth = 150;
    private const int MaxSourceWidth = 100;

    /// <summary>Lines without a statement, such as <c>} else {</c>, are shown in gaps up to this long.</summary>
    private const int MaxContextLines = 3;

    private readonly SourceFiles _sources = new(program);

    public static string Spell(Analysis analysis, IReadOnlyList<Fact>? facts) =>
        facts is null ? "unreachable"
        : analysis.IsSet ? $"{{{string.Join(", ", facts.Select(fact => fact.Subject))}}}"
        : facts.Count == 0 ? "-"
        : string.Join("; ", facts.Select(fact => $"{fact.Subject}: {fact.Value}"));

    public void Write(MethodFacts method)
    {
        foreach (AnalysisFacts facts in method.Analyses)
        {
            if (facts.Blocks is { } blocks)
            {
                text.WriteBlocks(method.Name, facts.Analysis, blocks);
                continue;
            }

            foreach (var file in facts.Lines.GroupBy(line => line.Place.Span?.File))
            {
                text.Write(method.Name, Style.Bold).Write($": {facts.Analysis.Name}");
                text.WriteLine(file.Key is null ? "" : $"  ({TextReport.ShortPath(file.Key)})", Style.Faint);
                WriteRows(Rows(facts, file));
                text.WriteLine();
            }
        }
    }

    /// <summary>
    /// The number, source and facts of some lines of one file. Where the meet over all paths beats the fixpoint, they are marked.
    /// </summary>
    public List<string[]> Rows(AnalysisFacts facts, IEnumerable<LineFacts> lines)
    {
        HashSet<(Place, bool)> improved = [.. (facts.Improvements ?? []).Select(gain => (gain.Place, gain.IsAfter))];
        var rows = new List<string[]>();
        int previous = -MaxContextLines - 1;
        foreach (LineFacts line in lines)
        {
            string before = (improved.Contains((line.Place, false)) ? Cell.Mark : "") + Spell(facts.Analysis, line.Before);
            string after = (improved.Contains((line.Place, true)) ? Cell.Mark : "") + Spell(facts.Analysis, line.After);
            if (line.Place.Span is not { } span)
            {
                rows.Add([line.Place.Label, "", before, after]);
                continue;
            }

            for (int context =
                previous + 1; previous > 0 && span.Line - previous <= MaxContextLines + 1 && context < span.Line; context++)
            {
                if (Source(span.File, context) is { Length: > 0 } source)
                    rows.Add([context.ToString(CultureInfo.InvariantCulture), source, "", ""]);
            }

            rows.Add([(previous = span.Line).ToString(CultureInfo.InvariantCulture), Source(span.File, span.Line), before,
                after]);
        }

        int indent = rows.Min(row => row[1].Length == 0 ? int.MaxValue : row[1].Length - row[1].TrimStart().Length);
        foreach (string[] row in rows.Where(row => row[1].Length > 0))
            row[1] = row[1].Length - indent > MaxSourceWidth ? $"{row[1].AsSpan(indent, MaxSourceWidth)}..." : row[1][indent..];
        return rows;
    }

    private string Source(string file, int line) => SourceFiles.Display(_sources.Line(file, line) ?? "").TrimEnd();

    private void WriteRows(List<string[]> rows)
    {
        if (Enumerable.Range(0, 4).Sum(column => rows.Max(row => row[column].Length) + 2) <= MaxTableWidth)
        {
            text.WriteTable([["line", "", "before", "after"], .. rows], column => column == 0, (_, column) => column switch
            {
                0 => Style.Faint,
                1 => Style.Plain,
                _ => Style.Fact,
            });
            return;
        }

        int width = rows.Max(row => row[0].Length);
        string margin = new(' ', width + 6);
        foreach (string[] row in rows)
        {
            text.Write(row[0].PadLeft(width), Style.Faint).WriteLine(row[1].Length > 0 ? $"  {row[1]}" : "");
            if (row[2].Length == 0)
                continue;
            text.Write($"{margin}before  ", Style.Faint).WriteLine(row[2], Style.Fact);
            text.Write($"{margin}after   ", Style.Faint)
                .WriteLine(row[3] == row[2] ? "the same" : row[3], row[3] == row[2] ? Style.Faint : Style.Fact);
        }
    }
}
