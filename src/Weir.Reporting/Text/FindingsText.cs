using System.Globalization;
using Weir.Checks;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Prints each finding as a compiler would, followed by its source line and the steps that show why.</summary>
internal sealed class FindingsText(TextReport text, IProgram program)
{
    private const int MaxExcerptWidth = 160;

    private readonly SourceFiles _sources = new(program);

    /// <summary>A place as compilers name it.</summary>
    public static string Heading(string method, Place place) =>
        place.Span is { } at ? $"{TextReport.ShortPath(at.File)}({at.Line},{at.Column})" : $"{method}:{place.Label}";

    public void Write(IReadOnlyList<Finding> findings, Statistics statistics)
    {
        foreach (Finding finding in findings)
        {
            SourceSpan? place = finding.Place.Span;
            text.Write(Heading(finding.Method, finding.Place), Style.Bold);
            text.Write(": ").Write($"warning {finding.Rule.Id}", Style.Warning).Write($": {finding.Message} ");
            text.WriteLine($"[{finding.Rule.Name}]", Style.Faint);
            if (place is { } span && !WriteExcerpt(span))
                text.WriteLine($"    in {finding.Method}", Style.Faint);
            foreach (TraceStep step in finding.Trace)
                text.Write($"    {Name(step.Place, place?.File)}: ", Style.Faint).WriteLine(step.Message);
            text.WriteLine();
        }

        text.WriteStatistics(
            statistics, $"{(findings.Count == 0 ? "No findings" : TextReport.Count(findings.Count, "finding"))} in ");
    }

    private static string Name(Place place, string? currentFile) =>
        place.Span is not { } span ? place.Label
        : span.File == currentFile ? $"line {span.Line}"
        : $"{TextReport.ShortPath(span.File)}, line {span.Line}";

    private bool WriteExcerpt(SourceSpan span)
    {
        if (_sources.Line(span.File, span.Line)?.TrimEnd() is not { } line)
            return false;
        int start = Math.Clamp(span.Column - 1, 0, line.Length);
        int end = Math.Clamp(
            span.EndLine == span.Line ? span.EndColumn - 1 : line.Length, start, Math.Min(line.Length, start + MaxExcerptWidth));
        int first = Math.Min(start, Math.Max(line.Length - line.TrimStart().Length, start - MaxExcerptWidth / 2));
        string lead = SourceFiles.Display(line[first..start]), marked = SourceFiles.Display(line[start..end]);
        string rest = SourceFiles.Display(line[end..Math.Min(line.Length, end + MaxExcerptWidth / 2)]);
        string number = span.Line.ToString(CultureInfo.InvariantCulture);
        text.Write($"    {number} | ", Style.Faint).WriteLine(lead + marked + rest);
        text.Write($"    {new string(' ', number.Length)} | ", Style.Faint);
        text.WriteLine(new string(' ', lead.Length) + new string('^', Math.Max(1, marked.Length)), Style.Warning);
        return true;
    }
}
