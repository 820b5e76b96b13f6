using System.Text;
using Weir.Ir;

namespace Weir.Flow;

/// <summary>The characters from <paramref name="Start"/> up to, but without, <paramref name="End"/>.</summary>
internal readonly record struct TextRange(int Start, int End);

/// <summary>A program's text, which turns offsets into lines and columns, and into errors that show the place.</summary>
internal sealed class SourceText
{
    private const int ShownAroundCaret = 100;

    private readonly List<int> _lineStarts = [0];

    public SourceText(string text, string path)
    {
        (Text, Path) = (text, path);
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == '\n' || (text[i] == '\r' && (i + 1 == text.Length || text[i + 1] != '\n')))
                _lineStarts.Add(i + 1);
        }
    }

    public string Text { get; }

    public string Path { get; }

    public int LineOf(int offset)
    {
        int found = _lineStarts.BinarySearch(offset);
        return found >= 0 ? found + 1 : ~found;
    }

    public int ColumnOf(int offset) => offset - _lineStarts[LineOf(offset) - 1] + 1;

    public SourceSpan SpanOf(TextRange range) =>
        new(Path, LineOf(range.Start), ColumnOf(range.Start), LineOf(range.End), ColumnOf(range.End));

    /// <summary>A message behind its place, in the form that editors follow: <c>file:line:column: message</c>.</summary>
    public string Locate(int offset, string message) => $"{Path}:{LineOf(offset)}:{ColumnOf(offset)}: {message}";

    /// <summary>An error that shows the line, or the part of a long one that matters, with a caret under the place.</summary>
    public InputException Error(int offset, string message)
    {
        int start = offset - ColumnOf(offset) + 1, end = offset;
        while (end < Text.Length && Text[end] is not ('\r' or '\n'))
            end++;
        int first = Math.Max(start, offset - ShownAroundCaret), last = Math.Min(end, offset + ShownAroundCaret);

        var line = new StringBuilder(first > start ? "  ..." : "  ");
        var caret = new StringBuilder().Append(' ', line.Length);
        for (int i = first; i < last; i++)
        {
            char c = Text[i];
            line.Append(c == '\t' ? c : Characters.Printable(c));
            if (i < offset && !Characters.IsCombining(c))
                caret.Append(c == '\t' ? '\t' : ' ');
        }

        return new InputException($"{Locate(offset, message)}\n{line}{(last < end ? "..." : "")}\n{caret}^");
    }
}
