using Weir.Ir;

namespace Weir.Reporting;

/// <summary>The lines of a program's source files, for excerpts.</summary>
internal sealed class SourceFiles(IProgram program)
{
    private const int TabWidth = 4;

    /// <summary>Results come file by file, so a few files are enough to keep.</summary>
    private const int MaxFiles = 16;

    private readonly Dictionary<string, string[]?> _files = [];

    /// <summary>A line as it was written; null if the file is not at hand.</summary>
    public string? Line(string file, int line)
    {
        if (!_files.TryGetValue(file, out string[]? lines))
        {
            if (_files.Count == MaxFiles)
                _files.Clear();
            _files[file] = lines =
                program.ReadSource(file)?.Split(["\r\n", "\n", "\r", "\u0085", "\u2028", "\u2029"], StringSplitOptions.None);
        }

        return lines is not null && line >= 1 && line <= lines.Length ? lines[line - 1] : null;
    }

    /// <summary>Source text as it is shown.</summary>
    public static string Display(string text) => Literals.Printable(text.Replace("\t", new string(' ', TabWidth)));
}
