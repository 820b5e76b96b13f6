namespace Weir.Core;

/// <summary>Some objects and some attributes, such that each side is exactly what goes with all of the other.</summary>
public sealed class Concept
{
    private readonly FormalContext _context;

    internal Concept(FormalContext context, BitSet extent, BitSet intent) =>
        (_context, Extent, Intent, AttributeCount) = (context, extent, intent, intent.Count);

    /// <summary>The reduced label below the node: the objects that no lower concept has.</summary>
    public IReadOnlyList<string> OwnObjects { get; internal set; } = [];

    /// <summary>The reduced label above the node: the attributes that no higher concept has.</summary>
    public IReadOnlyList<string> OwnAttributes { get; internal set; } = [];

    /// <summary>The size of the extent.</summary>
    public int ObjectCount => Extent.Count;

    /// <summary>The size of the intent.</summary>
    public int AttributeCount { get; }

    internal BitSet Extent { get; }

    internal BitSet Intent { get; }

    /// <summary>Lists the extent, in the order of the table.</summary>
    public string[] Objects() => FormalContext.Names(Extent, _context.Objects);

    /// <summary>Lists the intent, in the order of the table.</summary>
    public string[] Attributes() => FormalContext.Names(Intent, _context.Attributes);

    /// <inheritdoc/>
    public override string ToString() => $"({{{string.Join(", ", Objects())}}}, {{{string.Join(", ", Attributes())}}})";
}
