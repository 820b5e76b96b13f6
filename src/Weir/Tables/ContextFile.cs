using Weir.Core;
using Weir.Ir;

namespace Weir;

/// <summary>Reads a table of objects and attributes: CSV as spreadsheets save it, or Burmeister's <c>.cxt</c>.</summary>
public static class ContextFile
{
    /// <summary>The size of the largest file that is read.</summary>
    public const int MaxBytes = 64 << 20;

    /// <summary>Reads a file. Its content tells its encoding, format and separator.</summary>
    /// <exception cref="InputException">The file cannot be read, or is no such table.</exception>
    public static FormalContext Read(string path) => Parse(TextFile.Read(path, MaxBytes), path);

    /// <summary>Reads the text of a file, which errors call <paramref name="path"/>.</summary>
    /// <exception cref="InputException">The text is no such table.</exception>
    public static FormalContext Parse(string text, string path)
    {
        ArgumentNullException.ThrowIfNull(text);
        return BurmeisterFormat.Recognizes(text, path)
            ? BurmeisterFormat.Parse(text, path)
            : new CrossTable(Sheet.Parse(text, path), path).Context();
    }
}
