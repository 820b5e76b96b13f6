using Weir.Core;

namespace Weir.Reporting;

/// <summary>The JSON of <c>concepts</c>.</summary>
internal static class ConceptsJson
{
    public static void WriteConcepts(this JsonReport json, ConceptLattice lattice, IReadOnlyList<Implication> implications)
    {
        json.WriteObjects("concepts", lattice.Concepts.Index(), concept =>
        {
            json.Writer.WriteNumber("id", concept.Index);
            json.WriteStrings("objects", concept.Item.Objects());
            json.WriteStrings("attributes", concept.Item.Attributes());
        });
        var edges = Enumerable.Range(0, lattice.Concepts.Count)
            .SelectMany(upper => lattice.Diagram.Successors(upper).ToArray(), (upper, lower) => (Upper: upper, Lower: lower));
        json.WriteObjects("edges", edges, edge =>
        {
            json.Writer.WriteNumber("from", edge.Upper);
            json.Writer.WriteNumber("to", edge.Lower);
        });
        json.WriteObjects("implications", implications, implication =>
        {
            json.WriteStrings("premise", implication.Premise);
            json.WriteStrings("conclusion", implication.Conclusion);
            json.Writer.WriteNumber("support", implication.Support);
        });
    }
}
