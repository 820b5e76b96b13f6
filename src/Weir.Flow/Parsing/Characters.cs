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
        StartsName(text, index) || text[index] is (>= '0' and <= '9') or (>= '₀' and <= '₉') or '\'' or '′' or '’'
            || IsCombining(text[index]);

    /// <summary>A user's text for a message: in quotes, short, and without characters that a terminal would obey.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(Printable))}{(text.Length > 40 ? "..." : "")}'";

    public static char Printable(char c) => char.IsControl(c) || IsSpace(c) ? ' ' : c;

    /// <summary>
    /// One spelling for names that look alike: an accent may be part of its letter or follow it, as in text copied from a PDF.
    /// <see cref="string.Normalize()"/> does nothing in a process with invariant globalization, so European letters are joined
    /// here.
    /// </summary>
    public static string Normalize(string name) => Ascii.IsValid(name) ? name : JoinAccents(name);

    private static string JoinAccents(string name)
    {
        var joined = new StringBuilder();
        foreach (char c in name)
        {
            string pairs = LettersWith(c);
            int found = joined.Length > 0 ? pairs.IndexOf(joined[^1], StringComparison.Ordinal) : -1;
            if (found % 2 == 0)
                joined[^1] = pairs[found + 1];
            else
                joined.Append(c is '′' or '’' ? '\'' : c);
        }

        return joined.ToString();
    }

    /// <summary>Each letter that takes a combining accent, followed by the letter that has it.</summary>
    private static string LettersWith(char accent) => accent switch
    {
        '\u0300' => "AÀEÈIÌOÒUÙaàeèiìoòuùЕЀИЍеѐиѝ",
        '\u0301' => "AÁEÉIÍOÓUÚYÝaáeéiíoóuúyýCĆcćLĹlĺNŃnńRŔrŕSŚsśZŹzźΑΆΕΈΗΉΙΊΟΌΥΎΩΏαάεέηήιίοόυύωώГЃКЌгѓкќ",
        '\u0302' => "AÂEÊIÎOÔUÛaâeêiîoôuûCĈcĉGĜgĝHĤhĥJĴjĵSŜsŝWŴwŵYŶyŷ",
        '\u0303' => "AÃNÑOÕaãnñoõIĨiĩUŨuũ",
        '\u0304' => "AĀaāEĒeēIĪiīOŌoōUŪuū",
        '\u0306' => "AĂaăEĔeĕGĞgğIĬiĭOŎoŏUŬuŭУЎИЙийуў",
        '\u0307' => "CĊcċEĖeėGĠgġIİZŻzż",
        '\u0308' => "AÄEËIÏOÖUÜaäeëiïoöuüyÿYŸΙΪΥΫιϊυϋЕЁІЇеёії",
        '\u030A' => "AÅaåUŮuů",
        '\u030B' => "OŐoőUŰuű",
        '\u030C' => "CČcčDĎdďEĚeěLĽlľNŇnňRŘrřSŠsšTŤtťZŽzž",
        '\u0327' => "CÇcçGĢgģKĶkķLĻlļNŅnņRŖrŗSŞsşTŢtţ",
        '\u0328' => "AĄaąEĘeęIĮiįUŲuų",
        _ => "",
    };
}
