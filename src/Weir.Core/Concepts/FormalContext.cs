namespace Weir.Core;

/// <summary>A table that says which objects have which attributes: the input of formal concept analysis (Wille 1982).</summary>
public sealed class FormalContext
{
    private readonly BitSet[] _rows;
    private readonly BitSet[] _columns;

    /// <summary>A context whose cells are given by a function of an object's and an attribute's place.</summary>
    public FormalContext(IEnumerable<string> objects, IEnumerable<string> attributes, Func<int, int, bool> has)
    {
        ArgumentNullException.ThrowIfNull(has);
        (Objects, Attributes) = ([.. objects], [.. attributes]);
        (_rows, _columns) = (new BitSet[Objects.Count], new BitSet[Attributes.Count]);
        for (int row = 0; row < _rows.Length; row++)
        {
            for (int column = 0; column < _columns.Length; column++)
            {
                if (!has(row, column))
                    continue;
                _rows[row].Add(column);
                _columns[column].Add(row);
            }
        }

        AllObjects = [.. Enumerable.Range(0, _rows.Length)];
        AllAttributes = [.. Enumerable.Range(0, _columns.Length)];
    }

    /// <summary>The names of the rows.</summary>
    public IReadOnlyList<string> Objects { get; }

    /// <summary>The names of the columns.</summary>
    public IReadOnlyList<string> Attributes { get; }

    internal BitSet AllObjects { get; }

    internal BitSet AllAttributes { get; }

    internal ReadOnlySpan<BitSet> Rows => _rows;

    internal ReadOnlySpan<BitSet> Columns => _columns;

    /// <summary>Whether the object in a row has the attribute in a column.</summary>
    public bool Has(int row, int column) => _rows[row].Contains(column);

    internal static string[] Names(BitSet places, IReadOnlyList<string> names) => [.. places.Select(place => names[place])];

    /// <summary>Keeps those objects of a set that have an attribute.</summary>
    internal void Restrict(in BitSet extent, int attribute, ref BitSet result, ConceptBudget budget)
    {
        budget.Spend(ConceptBudget.Words(Objects.Count));
        BitSet.Copy(extent, ref result);
        result.IntersectWith(_columns[attribute]);
    }

    /// <summary>
    /// The attributes that all objects of a set have. It stops early once only those <paramref name="known"/> are left.
    /// </summary>
    internal BitSet Shared(in BitSet extent, in BitSet known, ConceptBudget budget)
    {
        BitSet shared = Lattice.Copy(AllAttributes);
        foreach (int row in extent)
        {
            budget.Spend(ConceptBudget.Words(Attributes.Count));
            if (shared.IntersectWith(_rows[row]) && shared == known)
                break;
        }

        return shared;
    }
}
