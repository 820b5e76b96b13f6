using Weir.Core;

namespace Weir.Reporting;

/// <summary>Prints the concepts of a table, the covering edges between them, and the implications.</summary>
internal static class ConceptsText
{
    public static void WriteConcepts(this TextReport text, ConceptLattice lattice, IReadOnlyList<Implication> implications)
    {
        int width = $"c{lattice.Concepts.Count - 1}".Length;
        text.WriteLine("Concepts: some attributes, and the objects that have them all", Style.Bold);
        foreach (var (index, concept) in lattice.Concepts.Index())
        {
            text.Write($"  c{index}".PadRight(width + 4), Style.Faint).Write(Set(concept.Attributes()), Style.Fact);
            text.WriteLine($"  {Set(concept.Objects())}");
        }

        if (lattice.Diagram.EdgeCount > 0)
            text.WriteLine().WriteLine("Covering edges: each concept, and those directly below it", Style.Bold);
        for (int upper = 0; upper < lattice.Concepts.Count; upper++)
        {
            if (lattice.Diagram.Successors(upper).ToArray() is [_, ..] lowers)
                text.Write($"  c{upper}".PadRight(width + 4), Style.Faint).WriteLine($"c{string.Join(", c", lowers.Order())}");
        }

        WriteList(text, "Implications", implications.Where(implication => implication.Support > 0), implication =>
            $"{Lead(implication.Premise)} {And(implication.Conclusion)}  ({TextReport.Count(implication.Support, "object")})");
        WriteList(text, "Implications without an example, whose premise implies every attribute",
            implications.Where(implication => implication.Support == 0),
            implication => implication.Premise.Count == 0 ? "there is no object" : $"no object has {And(implication.Premise)}");
    }

    private static void WriteList(
        TextReport text, string title, IEnumerable<Implication> implications, Func<Implication, string> spell)
    {
        foreach (var (index, implication) in implications.OrderBy(implication => implication.Premise.Count).Index())
        {
            if (index == 0)
                text.WriteLine().WriteLine(title, Style.Bold);
            text.WriteLine($"  {spell(implication)}");
        }
    }

    private static string Lead(IReadOnlyList<string> premise) =>
        premise.Count == 0 ? "every object has" : $"{And(premise)} {(premise.Count == 1 ? "implies" : "imply")}";

    private static string Set(string[] names) => Picture.Set(names.Select(name => name.Contains(',') ? $"\"{name}\"" : name));

    private static string And(IReadOnlyList<string> names) => $"\"{string.Join("\" and \"", names)}\"";
}
