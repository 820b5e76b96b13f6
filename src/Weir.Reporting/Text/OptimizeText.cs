using Weir.Checks;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Prints what the passes did: each change with its source where they are few, and the totals of each pass.</summary>
internal sealed class OptimizeText(TextReport text, IProgram program)
{
    private const int MaxChangesListed = 200;

    private readonly SourceFiles _sources = new(program);

    public void Write(OptimizeResult result)
    {
        bool listsAll = result.Passes.Sum(pass => pass.Changes) <= MaxChangesListed;
        foreach (OptimizedMethod method in result.Methods)
        {
            foreach (var (pass, code) in method.Stages)
            {
                text.WriteLine($"{method.Name} {(pass is null ? "at first" : $"after {pass}")}", Style.Bold).WriteLines(code);
                text.WriteLine();
            }

            if (listsAll)
                WriteChanges(method);
        }

        if (!listsAll)
        {
            text.WriteTable(
                [["pass", "changes", "methods"], .. result.Passes.Select(pass =>
                    new[] { pass.Pass, TextReport.Number(pass.Changes), TextReport.Number(pass.Methods) })],
                column => column > 0);
            text.WriteLine(
                "Each change and its line are in --format json, and are listed for a few methods that --method selects.",
                Style.Faint).WriteLine();
        }

        text.WriteRewrite(result.Rewrite);
    }

    /// <summary>Code that the compiler added has no line, and is left out where the rest has lines.</summary>
    private void WriteChanges(OptimizedMethod method)
    {
        bool hasLines = method.Changes.Any(change => change.Place.Span is not null);
        var rows = method.Changes.Where(change => !hasLines || change.Place.Span is not null).Distinct()
            .Select(change =>
                new[] { change.Place.Span is { } span ? $"{span.Line}" : change.Place.Label, change.Pass, Excerpt(change.Place), change.What });
        text.WriteLine(method.Name, Style.Bold);
        text.WriteTable([["line", "pass", "code", "change"], .. rows], column => column == 0,
            (_, column) => column == 1 ? Style.Fact : Style.Plain);
        text.WriteLine();
    }

    private string Excerpt(Place place) =>
        place.Span is { } span && _sources.Line(span.File, span.Line) is { } line && span.Column - 1 is var start and >= 0
            && start <= line.Length
        ? Literals.Excerpt(
            line.AsSpan(start..Math.Clamp(span.EndLine == span.Line ? span.EndColumn - 1 : line.Length, start, line.Length)))
        : "";
}
