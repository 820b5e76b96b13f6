namespace Weir.Core;

/// <summary>Every object that has all attributes of the premise has all those of the conclusion.</summary>
/// <param name="Premise">The attributes assumed, in the order of the table.</param>
/// <param name="Conclusion">All others that follow.</param>
/// <param name="Support">
/// The number of objects that have the premise. If it is 0, the premise is impossible and implies everything.
/// </param>
public sealed record Implication(IReadOnlyList<string> Premise, IReadOnlyList<string> Conclusion, int Support)
{
    /// <inheritdoc/>
    public override string ToString() => $"{{{string.Join(", ", Premise)}}} → {{{string.Join(", ", Conclusion)}}}";
}

/// <summary>
/// The canonical basis of Duquenne and Guigues (1986): the fewest implications from which all that hold in a context follow.
/// Its premises are the sets that are closed under the implications of smaller premises, but not in the context.
/// </summary>
/// <remarks>
/// Close-by-One visits each set that is closed under the implications found so far once, and after all its subsets (Janoštík,
/// Konečný and Krajča 2021). Each is an intent or the next premise, and costs at most one closure for each attribute. The
/// implications are kept in a trie, so a closure looks only at premises that it may contain.
/// </remarks>
public sealed class CanonicalBasis
{
    private readonly FormalContext _context;
    private readonly ConceptBudget _concepts;
    private readonly ConceptBudget _budget;
    private readonly ImplicationTrie _trie;
    private readonly List<Implication> _implications = [];
    private readonly Stack<Branch> _branches = new();

    private CanonicalBasis(FormalContext context, int limit)
    {
        (_context, _concepts, _budget) = (context, new(limit, "concepts"), new(limit, "implications"));
        _trie = new ImplicationTrie(_budget);
    }

    /// <summary>Computes the basis: short premises first, and among those, the best supported.</summary>
    /// <exception cref="SizeLimitException">
    /// There are more than <paramref name="limit"/> concepts or implications, or they take too many steps or bytes.
    /// </exception>
    public static IReadOnlyList<Implication> Of(FormalContext context, int limit = ConceptLattice.DefaultLimit)
    {
        ArgumentNullException.ThrowIfNull(context);
        var basis = new CanonicalBasis(context, limit);
        basis.Search();
        return [.. basis._implications.OrderBy(rule => rule.Premise.Count).ThenByDescending(rule => rule.Support)];
    }

    private static bool AddsBefore(int attribute, in BitSet larger, in BitSet smaller)
    {
        BitSet added = Lattice.Copy(larger);
        added.ExceptWith(smaller);
        return (uint)added.NextMember(0) < (uint)attribute;
    }

    private void Search()
    {
        Visit([], _context.AllObjects, -1);
        BitSet extent = default;
        while (_branches.TryPop(out Branch branch))
        {
            BitSet set = Lattice.Copy(branch.Intent);
            set.Add(branch.Attribute);
            _context.Restrict(branch.Extent, branch.Attribute, ref extent, _budget);
            Visit(set, extent, branch.Attribute);
        }
    }

    /// <summary>A closure that adds an attribute before the one added last belongs to another branch.</summary>
    private void Visit(BitSet set, in BitSet extent, int last)
    {
        BitSet intent = _context.Shared(extent, set, _budget);
        bool belongsHere = last < 0 || !AddsBefore(last, intent, set);
        if (set != intent)
        {
            if (!_trie.TryClose(ref set, last, intent))
                return;
            if (set != intent)
                AddImplication(set, intent, extent.Count);
        }

        if (!belongsHere)
            return;
        _concepts.CountResult();
        BitSet objects = Lattice.Copy(extent);
        for (int attribute = last + 1; attribute < _context.Attributes.Count; attribute++)
        {
            if (!intent.Contains(attribute))
                _branches.Push(new Branch(intent, objects, attribute));
        }
    }

    private void AddImplication(BitSet premise, BitSet intent, int support)
    {
        _budget.CountResult();
        _budget.Keep(intent.Count);
        _trie.Add(premise, intent);
        BitSet conclusion = Lattice.Copy(intent);
        conclusion.ExceptWith(premise);
        _implications.Add(new Implication(
            FormalContext.Names(premise, _context.Attributes), FormalContext.Names(conclusion, _context.Attributes), support));
    }

    private readonly record struct Branch(BitSet Intent, BitSet Extent, int Attribute);
}
