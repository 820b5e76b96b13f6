namespace Weir.Analyses;

/// <summary>Searches the source text of statements. It keeps the lines of one file.</summary>
internal sealed class StatementText(Workspace method)
{
    private (string? Path, string[] Lines) _file = (null, []);

    /// <summary>Whether the lines of an origin's statement are at hand and contain some text, spaces aside.</summary>
    public bool Has(int origin, string text)
    {
        if (method.Source.StatementOf(origin) is not { } span)
            return false;
        if (_file.Path != span.File)
        {
            string source = method.Program.ReadSource(span.File) ?? "";
            _file = (span.File, source.Replace(" ", "").ReplaceLineEndings("\n").Split('\n'));
        }

        return _file.Lines.Skip(span.Line - 1).Take(span.EndLine - span.Line + 1)
            .Any(line => line.Contains(text.Replace(" ", ""), StringComparison.Ordinal));
    }
}
