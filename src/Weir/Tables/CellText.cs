using System.Collections.Frozen;
using System.Text;

namespace Weir;

/// <summary>What the text of a cell says about an object and an attribute.</summary>
internal enum Mark
{
    Blank,
    Yes,
    No,

    /// <summary>A check mark, which always means yes.</summary>
    Tick,

    /// <summary>The letter x or its like, which means yes.</summary>
    Cross,

    /// <summary>A ballot cross: no in a table with ticks, yes in any other.</summary>
    BallotCross,

    /// <summary>Not a mark.</summary>
    Text,
}

/// <summary>The names and marks that people type into cells.</summary>
internal static class CellText
{
    private const int MaxQuoted = 40;

    /// <summary>A spreadsheet writes its truth values in the user's language.</summary>
    private static readonly FrozenDictionary<string, Mark> Marks = new (Mark Mark, string Spellings)[]
    {
        (Mark.Yes, "1 1.0 1,0 1.00 1,00 yes y true t + * • ●"),
        (Mark.Yes, "ja wahr waar oui vrai sí si sì verdadero vero sim verdadeiro да истина"),
        (Mark.No, "0 0.0 0,0 0.00 0,00 no n false f - – — . ☐"),
        (Mark.No, "nein falsch nee onwaar non faux falso não нет ложь"),
        (Mark.Tick, "✓ ✔ ✅ ☑ √"),
        (Mark.Cross, "x × х ☒"),
        (Mark.BallotCross, "✗ ✘ ✕ ✖ ❌"),
    }
    .SelectMany(group => group.Spellings.Split(' '), (group, spelling) => KeyValuePair.Create(spelling, group.Mark))
    .ToFrozenDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The mark in a cell. An emoji may carry a variation selector.</summary>
    public static Mark MarkOf(string cell) =>
        cell.Length == 0 ? Mark.Blank : Marks.GetValueOrDefault(cell.TrimEnd('\uFE0E', '\uFE0F'), Mark.Text);

    /// <summary>Whether a cell says yes or no.</summary>
    public static bool IsMark(string cell) => MarkOf(cell) is not (Mark.Blank or Mark.Text);

    /// <summary>
    /// A cell without the space around it, and with its accents composed. Normalising refuses the non-character U+FFFE.
    /// </summary>
    public static string Clean(string cell) => cell.Trim().Replace('\uFFFE', '\uFFFD').Normalize();

    /// <summary>A cell for an error message: short, on one line, and without control characters.</summary>
    public static string Quote(string cell)
    {
        string shown =
            string.Concat(cell.EnumerateRunes().Take(MaxQuoted).Select(rune => Rune.IsControl(rune) ? " " : rune.ToString()));
        return $"\"{shown}{(shown.Length < cell.Length ? "…" : "")}\"";
    }
}
