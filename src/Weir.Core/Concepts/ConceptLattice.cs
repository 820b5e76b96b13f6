using System.Runtime.InteropServices;

namespace Weir.Core;

/// <summary>All concepts of a context, ordered by their objects, with the Hasse diagram and its reduced labels.</summary>
/// <remarks>
/// From the top down, each concept's objects are restricted to each attribute that it lacks, and the result is looked up by hash.
/// That concept is directly below if and only if each attribute that it adds leads to it (Bordat 1986; Nourine and Raynaud 1999).
/// So a concept costs one vectorised intersection for each attribute and one closure, and the edges cost nothing more.
/// It ends because each concept is expanded once.
/// </remarks>
public sealed class ConceptLattice
{
    /// <summary>The most concepts that are computed unless the caller allows more.</summary>
    public const int DefaultLimit = 1_000_000;

    private ConceptLattice(FormalContext context, Concept[] concepts, Graph diagram) =>
        (Context, Concepts, Diagram) = (context, concepts, diagram);

    /// <summary>The table.</summary>
    public FormalContext Context { get; }

    /// <summary>The concepts by their number of attributes, so that the top is first and the bottom last.</summary>
    public IReadOnlyList<Concept> Concepts { get; }

    /// <summary>The covering edges, on the places in <see cref="Concepts"/>. They lead downwards, to fewer objects.</summary>
    public Graph Diagram { get; }

    /// <summary>Computes the lattice.</summary>
    /// <exception cref="SizeLimitException">
    /// It has more than <paramref name="limit"/> concepts, or takes too many steps or bytes.
    /// </exception>
    public static ConceptLattice Of(FormalContext context, int limit = DefaultLimit)
    {
        ArgumentNullException.ThrowIfNull(context);
        var search = new Search(context, new ConceptBudget(limit, "concepts"));
        for (int next = 0; next < search.Found.Count; next++)
            search.Expand(next);
        Label(context, search.Found);

        int[] order = [.. Enumerable.Range(0, search.Found.Count).OrderBy(i => search.Found[i].AttributeCount)];
        int[] places = new int[order.Length];
        for (int place = 0; place < order.Length; place++)
            places[order[place]] = place;
        var diagram = new Graph(order.Length, search.Edges.Select(edge => (places[edge.Upper], places[edge.Lower])));
        return new ConceptLattice(context, [.. order.Select(i => search.Found[i])], diagram);
    }

    /// <summary>
    /// An object labels the concept whose intent is its row, and an attribute the one whose extent is its column.
    /// </summary>
    private static void Label(FormalContext context, List<Concept> concepts)
    {
        Dictionary<BitSet, string[]> objects = Group(context.Rows, context.Objects);
        Dictionary<BitSet, string[]> attributes = Group(context.Columns, context.Attributes);
        foreach (Concept concept in concepts)
        {
            concept.OwnObjects = objects.GetValueOrDefault(concept.Intent, []);
            concept.OwnAttributes = attributes.GetValueOrDefault(concept.Extent, []);
        }
    }

    private static Dictionary<BitSet, string[]> Group(ReadOnlySpan<BitSet> sets, IReadOnlyList<string> names) =>
        sets.ToArray().Zip(names)
            .GroupBy(pair => pair.First, pair => pair.Second)
            .ToDictionary(group => group.Key, group => group.ToArray());

    private sealed class Search
    {
        private const int WordsOfAnEdge = 4;

        private readonly FormalContext _context;
        private readonly ConceptBudget _budget;
        private readonly Dictionary<BitSet, int> _byExtent = [];

        /// <summary>For each concept, the last one from which it was reached, and by how many attributes.</summary>
        private readonly List<(int From, int Count)> _arrivals = [];
        private BitSet _extent;

        public Search(FormalContext context, ConceptBudget budget)
        {
            (_context, _budget) = (context, budget);
            Add(context.AllObjects, []);
        }

        public List<Concept> Found { get; } = [];

        public List<(int Upper, int Lower)> Edges { get; } = [];

        public void Expand(int upper)
        {
            Concept concept = Found[upper];
            for (int attribute = 0; attribute < _context.Attributes.Count; attribute++)
            {
                if (concept.Intent.Contains(attribute))
                    continue;
                _context.Restrict(concept.Extent, attribute, ref _extent, _budget);
                if (!_byExtent.TryGetValue(_extent, out int lower))
                {
                    BitSet known = Lattice.Copy(concept.Intent);
                    known.Add(attribute);
                    lower = Add(Lattice.Copy(_extent), known);
                }

                ref (int From, int Count) arrivals = ref CollectionsMarshal.AsSpan(_arrivals)[lower];
                arrivals = (upper, arrivals.From == upper ? arrivals.Count + 1 : 1);
                if (arrivals.Count == Found[lower].AttributeCount - concept.AttributeCount)
                {
                    _budget.Keep(WordsOfAnEdge);
                    Edges.Add((upper, lower));
                }
            }
        }

        private int Add(BitSet extent, BitSet known)
        {
            _budget.CountResult();
            _budget.Keep(ConceptBudget.Words(_context.Objects.Count + _context.Attributes.Count));
            _byExtent.Add(extent, Found.Count);
            _arrivals.Add((-1, 0));
            Found.Add(new Concept(_context, extent, _context.Shared(extent, known, _budget)));
            return Found.Count - 1;
        }
    }
}
