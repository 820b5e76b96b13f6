using System.Globalization;
using System.Text;

namespace Weir.Flow;

/// <summary>The classes of characters, wide enough for what word processors and slides put into text.</summary>
internal static class Characters
{
    /// <summary>White space, the invisible characters such as a zero-width space, and the end-of-file mark of DOS.</summary>
    public static bool IsSpace(char c) =>
        char.IsWhiteSpace(c) || c == '\u001A' || (c > 127 && char.GetUnicodeCategory(c) == UnicodeCategory.Format);

    /// <summary>Line ends, and the soft breaks that slides have in their place.</summary>
    public static bool IsBreak(char c) => c is (>= '\n' and <= '\r') or '\u0085' or '\u2028' or '\u2029';

    public static bool IsCombining(char c) =>
        c > 127 && char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    public static bool IsSuperscript(char c) => c is '¹' or '²' or '³' or '⁰' or (>= '⁴' and <= '⁹');

    public static bool StartsName(string text, int index) => char.IsLetter(text, index) || text[index] == '_';

    public static bool ContinuesName(string text, int index) =>
        StartsName(text, index) || text[index] is (>= '0' and <= '9') or (>= '₀' and <= '₉') or '\'' or '′' or '’' || IsCombining(text[index]);

    /// <summary>A user's text for a message: in quotes, short, and without characters that a terminal would obey.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(c => char.IsControl(c) || IsSpace(c) ? ' ' : c))}{(text.Length > 40 ? "..." : "")}'";

    /// <summary>One spelling for names that look alike: an accent may be part of its letter or follow it.</summary>
    public static string Normalize(string name) =>
        Ascii.IsValid(name) || name.AsSpan().ContainsAnyInRange('\uD800', '\uFFFF') ? name : name.Replace('′', '\'').Replace('’', '\'').Normalize();
}
