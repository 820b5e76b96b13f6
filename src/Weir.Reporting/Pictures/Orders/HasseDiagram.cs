using System.Globalization;
using Weir.Analyses;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>Draws finite orders and concept lattices, with greater elements above.</summary>
public static class HasseDiagram
{
    /// <summary>
    /// An order as an SVG document. Elements are written by <paramref name="label"/>, or as they write themselves.
    /// </summary>
    /// <exception cref="SizeLimitException">It is too large to lay out.</exception>
    public static string ToSvg<T>(this FiniteOrder<T> order, Func<T, string>? label = null)
        where T : notnull => Write(Of(order, label), SvgWriter.Write);

    /// <summary>
    /// An order in Graphviz's DOT. Elements are written by <paramref name="label"/>, or as they write themselves.
    /// </summary>
    public static string ToDot<T>(this FiniteOrder<T> order, Func<T, string>? label = null)
        where T : notnull => Write(Of(order, label), DotWriter.Write);

    /// <summary>A concept lattice with reduced labels, as an SVG document.</summary>
    /// <exception cref="SizeLimitException">It is too large to lay out.</exception>
    public static string ToSvg(this ConceptLattice lattice) => Write(Of(lattice, ""), SvgWriter.Write);

    /// <summary>A concept lattice with reduced labels, in Graphviz's DOT.</summary>
    public static string ToDot(this ConceptLattice lattice) => Write(Of(lattice, ""), DotWriter.Write);

    internal static Picture Of<T>(FiniteOrder<T> order, Func<T, string>? label = null, string name = "")
        where T : notnull
    {
        ArgumentNullException.ThrowIfNull(order);
        return Of(LatticeSketch.Of(order, label ?? (element => Lattice.Text(element)), [], ""), name, "");
    }

    internal static Picture Of(LatticeSketch lattice, string name, string subject)
    {
        var picture = new Picture(name, subject, PictureForm.Hasse) { Fields = { ["truncated"] = lattice.IsTruncated } };
        int last = lattice.Elements.Count - 1;
        int[] ranks = new int[last + 1];
        for (int lower = 0; lower <= last; lower++)
        {
            foreach (int upper in lattice.Diagram.Successors(lower))
                ranks[upper] = Math.Max(ranks[upper], ranks[lower] + 1);
        }

        for (int upper = last; upper >= 0; upper--)
        {
            var (label, occurs) = lattice.Elements[upper];
            picture.Nodes.Add(new PictureNode($"e{upper}")
            {
                IsRound = true,
                Group = occurs ? 0 : null,
                Rows = { new Row(RowKind.Content, label) },
                Fields = { ["rank"] = ranks[upper], ["occurs"] = occurs },
            });
            foreach (int lower in lattice.Diagram.Predecessors(upper))
                picture.Edges.Add(new PictureEdge(last - upper, last - lower, "covers"));
        }

        int height = ranks.DefaultIfEmpty().Max();
        picture.Fields["height"] = height;
        if (lattice.Description.Length > 0)
            picture.Notes.Add(lattice.Description);
        if (name.Length > 0)
        {
            picture.Notes.Add($"{TextReport.Count(last + 1, "element")}, height {height}."
                + (lattice.Elements.Any(element => element.Occurs) ? " Those that occur are marked." : ""));
        }

        return picture;
    }

    internal static Picture Of(ConceptLattice lattice, string name)
    {
        ArgumentNullException.ThrowIfNull(lattice);
        var picture = new Picture(name, name.Length > 0 ? "concepts" : "", PictureForm.Hasse);
        foreach (var (index, concept) in lattice.Concepts.Index())
        {
            var node = new PictureNode(index.ToString(CultureInfo.InvariantCulture)) { IsRound = true };
            if (concept.OwnAttributes.Count > 0)
                node.Rows.Add(new Row(RowKind.Remark, string.Join(", ", concept.OwnAttributes)));
            if (concept.OwnObjects.Count > 0)
                node.Rows.Add(new Row(RowKind.Content, string.Join(", ", concept.OwnObjects)));
            picture.Nodes.Add(node);
            foreach (int lower in lattice.Diagram.Successors(index))
                picture.Edges.Add(new PictureEdge(index, lower, "covers"));
        }

        picture.Notes.Add("An object (black) has the attributes (blue) at its node and at all nodes above it.");
        return picture;
    }

    private static string Write(Picture picture, Action<IReadOnlyList<Picture>, TextWriter> write)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        write([picture], text);
        return text.ToString();
    }
}
