using Weir.Core;
using static System.FormattableString;

namespace Weir.Reporting;

/// <summary>Writes pictures as one SVG document: one under another, each with those derived from it at its side.</summary>
internal sealed class SvgWriter
{
    /// <summary>
    /// The most nodes and edges of a graph, nodes in all, and <see cref="Span"/>. Layout takes seconds at these.
    /// </summary>
    public const int MaxNodes = 600, MaxEdges = 1500, MaxNodesInAll = 5000, MaxSpan = 15_000;

    private const double Margin = 20, Gap = 40;
    private const double FontSize = 16, LineHeight = 21, SmallFontSize = 14, SmallLineHeight = 17, TitleFontSize = 20;
    private const double PaddingX = 10, PaddingY = 6, DotSize = 16;

    /// <summary>The width of a column for each unit of font size, in the widest of the fonts that are named.</summary>
    private const double Advance = 0.61;
    private const int MinNoteColumns = 64;
    private const int MaxExceptionEdges = 20;

    private readonly List<string> _elements = [];

    /// <exception cref="SizeLimitException">There is too much to lay out.</exception>
    public static void Write(IReadOnlyList<Picture> pictures, TextWriter writer)
    {
        int nodes = 0;
        foreach (Picture picture in pictures)
            CheckSize(picture, ref nodes);

        var svg = new SvgWriter();
        double right = Margin, bottom = Margin, y = Margin;
        foreach (Picture picture in pictures)
        {
            double x = Margin;
            foreach (Picture panel in picture.Derived.Prepend(picture))
            {
                var (width, height) = svg.Draw(panel, x, y);
                (right, bottom) = (Math.Max(right, x + width), Math.Max(bottom, y + height));
                x += width + Gap;
            }

            y = bottom + Gap;
        }

        (right, bottom) = (Math.Ceiling(right + Margin), Math.Ceiling(bottom + Margin));
        writer.Write(Invariant($"""<svg xmlns="http://www.w3.org/2000/svg" width="{right}" height="{bottom}" """));
        writer.Write(Invariant($"""viewBox="0 0 {right} {bottom}" """));
        writer.Write(Invariant($"""font-family="'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="{FontSize}">"""));
        foreach (string element in svg._elements.Prepend($"""<rect width="100%" height="100%" fill="{Palette.Paper}"/>"""))
            writer.Write($"\n{element}");
        writer.Write("\n</svg>\n");
    }

    /// <summary>Adds a picture's nodes to a count.</summary>
    /// <exception cref="SizeLimitException">The picture or the count is too large.</exception>
    public static void CheckSize(Picture picture, ref int nodes)
    {
        string name = picture.Name.Length > 0 ? picture.Name : "The order";
        if (picture.Nodes.Count > MaxNodes || picture.Edges.Count > MaxEdges)
        {
            throw new SizeLimitException(
                Invariant($"{name} has {picture.Nodes.Count:N0} nodes and {picture.Edges.Count:N0} edges; ")
                + Invariant($"the limit for SVG is {MaxNodes:N0} and {MaxEdges:N0}."));
        }

        if (Span(picture) > MaxSpan)
            throw new SizeLimitException(
                Invariant($"The edges of {name} cross more than {MaxSpan:N0} layers, the limit for SVG."));
        if ((nodes += picture.Nodes.Count + picture.Derived.Sum(derived => derived.Nodes.Count)) > MaxNodesInAll)
            throw new SizeLimitException(Invariant($"The graphs pass the limit for SVG of {MaxNodesInAll:N0} nodes in all."));
    }

    private static double Width(string text, double size = FontSize) => Lettering.Columns(text) * size * Advance;

    private static double Indent(List<Row> rows) => rows.Max(row => row.Margin.Length == 0 ? 0 : Width(row.Margin + " "));

    private static Extent Measure(List<Row> rows, bool isRound)
    {
        if (rows.Count == 0)
            return new(DotSize, DotSize);
        double indent = Indent(rows), height = rows.Count * LineHeight + 2 * PaddingY;
        double text = rows.Max(row => Width(row.Text) + (row.Kind == RowKind.Heading ? 0 : indent));
        return new(Math.Max(text + 2 * PaddingX + (isRound ? 6 : 0), LineHeight + 2 * PaddingY), height);
    }

    private static Extent? Measure(string[] caption) =>
        caption.Length == 0
            ? null
            : new(caption.Max(line => Width(line, SmallFontSize)) + 2 * PaddingX, caption.Length * SmallLineHeight);

    /// <summary>
    /// In protected code nearly every node has an edge to the handler, and together they hide the rest. So where there are many,
    /// only the last into each node is drawn.
    /// </summary>
    private static HashSet<PictureEdge> ExceptionsToOmit(Picture picture)
    {
        List<PictureEdge> exceptions = picture.Edges.FindAll(edge => edge.Stroke == Stroke.Exception && edge.Remarks.Count == 0);
        if (exceptions.Count <= MaxExceptionEdges)
            return [];
        int[] order = ReversePostorder(picture);
        return [.. exceptions.GroupBy(edge => edge.To)
            .SelectMany(into => into.OrderBy(edge => order.IndexOf(edge.From)).SkipLast(1))];
    }

    private static int[] ReversePostorder(Picture picture) => new DepthFirstSearch()
        .Compute(new Graph(picture.Nodes.Count, picture.Edges.Select(edge => (edge.From, edge.To)))).ReversePostorder.ToArray();

    /// <summary>
    /// The layers that the edges cross in all, if each node lies as high as it can. Layout places a point for each.
    /// </summary>
    private static int Span(Picture picture)
    {
        int[] order = ReversePostorder(picture), layers = new int[order.Length];
        PictureEdge[] edges = [.. picture.Edges.Except(ExceptionsToOmit(picture)).OrderBy(edge => order.IndexOf(edge.From))];
        foreach (PictureEdge edge in edges.Where(edge => order.IndexOf(edge.From) < order.IndexOf(edge.To)))
            layers[edge.To] = Math.Max(layers[edge.To], layers[edge.From] + 1);
        return edges.Sum(edge => Math.Abs(layers[edge.To] - layers[edge.From]));
    }

    private static string Place(Box box) =>
        Invariant($"x=\"{box.X:0.#}\" y=\"{box.Y:0.#}\" width=\"{box.Width:0.#}\" height=\"{box.Height:0.#}\"");

    private static string Pen((string Colour, double Width, bool IsDashed) pen) =>
        Invariant($"stroke=\"{pen.Colour}\" stroke-width=\"{pen.Width}\"{(pen.IsDashed ? " stroke-dasharray=\"6 4\"" : "")}");

    private Extent Draw(Picture picture, double x, double y)
    {
        List<Row>[] rows = [.. picture.Nodes.Select(Lettering.Rows)];
        HashSet<PictureEdge> omitted = ExceptionsToOmit(picture);
        foreach (PictureEdge edge in picture.Edges.Where(omitted.Contains))
            rows[edge.From].Add(new Row(RowKind.Exception, $"exception → {picture.Nodes[edge.To].Id}"));
        PictureEdge[] edges = [.. picture.Edges.Except(omitted)];
        string[][] captions = [.. edges.Select(Lettering.Caption)];
        Extent[] sizes = [.. rows.Select((own, i) => Measure(own, picture.Nodes[i].IsRound))];
        var layout = new Layout(picture, sizes, edges, [.. captions.Select(Measure)]);

        double width = layout.Width, top = y;
        int columns = Math.Max(MinNoteColumns, (int)(width / (SmallFontSize * Advance)));
        int titleColumns = (int)(columns * SmallFontSize / TitleFontSize);
        foreach (string line in picture.Title.Length > 0 ? Lettering.Wrap(picture.Title, titleColumns) : [])
        {
            Text(line, x, (top += TitleFontSize + 4) - 6, Palette.Ink, isBold: true, TitleFontSize);
            width = Math.Max(width, Width(line, TitleFontSize));
        }

        foreach (string line in Lettering.Notes(picture).SelectMany(note => Lettering.Wrap(note, columns)))
        {
            Text(line, x, (top += SmallLineHeight + 2) - 3, Palette.Grey, isBold: false, SmallFontSize);
            width = Math.Max(width, Width(line, SmallFontSize));
        }

        top += top > y ? Margin * 0.75 : 0;
        _elements.Add(Invariant($"""<g transform="translate({x + (width - layout.Width) / 2:0.#} {top:0.#})">"""));
        foreach (var (edge, route) in edges.Zip(layout.Routes))
            Draw(edge, route);
        foreach (var (edge, route, caption) in edges.Zip(layout.Routes, captions))
            Draw(caption, route.Label, Palette.Line(edge.Stroke).Colour);
        foreach (var (node, box, own) in picture.Nodes.Zip(layout.Nodes, rows))
            Draw(node, box, own);
        _elements.Add("</g>");
        return new(width, top - y + layout.Height);
    }

    private void Draw(PictureEdge edge, Route route)
    {
        var pen = Palette.Line(edge.Stroke);
        _elements.Add($"""<path class="edge" d="{route.Path}" fill="none" {Pen(pen)}/>""");
        if (route.Arrowhead is not null)
            _elements.Add($"""<path d="{route.Arrowhead}" fill="{pen.Colour}"/>""");
    }

    /// <summary>A caption has paper behind it, in case a line passes there.</summary>
    private void Draw(string[] caption, Box? place, string colour)
    {
        for (int i = 0; place is { } box && i < caption.Length; i++)
        {
            double width = Width(caption[i], SmallFontSize), middle = box.X + box.Width / 2, top = box.Y + i * SmallLineHeight;
            _elements.Add($"<rect {Place(new Box(middle - width / 2, top, width, SmallLineHeight))} fill=\"{Palette.Paper}\"/>");
            Text(caption[i], middle, top + 0.78 * SmallLineHeight, colour, isBold: false, SmallFontSize, "middle");
        }
    }

    private void Draw(PictureNode node, Box box, List<Row> rows)
    {
        _elements.Add(Invariant($"""<rect class="node" {Place(box)} rx="{Layout.Radius(node, box.Height):0.#}" """)
            + $"""fill="{Palette.Fill(node)}" {Pen(Palette.Outline(node))}/>""");
        double indent = rows.Count == 0 ? 0 : Indent(rows), left = box.X + PaddingX;
        foreach (var (i, row) in rows.Index())
        {
            var (colour, isBold) = Palette.Text(row.Kind);
            double baseline = box.Y + PaddingY + (i + 0.76) * LineHeight;
            string marginColour = row.Kind == RowKind.Content ? Palette.Grey : colour;
            if (row.Margin.Length > 0)
                Text(row.Margin, left + indent - Width(" "), baseline, marginColour, isBold, anchor: "end");
            if (node.IsRound && indent == 0)
                Text(row.Text, box.X + box.Width / 2, baseline, colour, isBold, anchor: "middle");
            else
                Text(row.Text, left + (row.Kind == RowKind.Heading ? 0 : indent), baseline, colour, isBold);
        }
    }

    private void Text(
        string text, double x, double y, string colour, bool isBold, double size = FontSize, string? anchor = null) =>
        _elements.Add(Invariant($"<text x=\"{x:0.#}\" y=\"{y:0.#}\" fill=\"{colour}\"")
            + (isBold ? " font-weight=\"bold\"" : "")
            + (size == FontSize ? "" : Invariant($" font-size=\"{size}\""))
            + (anchor is null ? "" : $" text-anchor=\"{anchor}\"")
            + (text.StartsWith(' ') || text.Contains("  ") ? " xml:space=\"preserve\"" : "")
            + $">{Lettering.Escape(text)}</text>");
}
