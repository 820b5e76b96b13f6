using Microsoft.Msagl.Core.Geometry;
using Microsoft.Msagl.Core.Geometry.Curves;
using Microsoft.Msagl.Core.Layout;
using Microsoft.Msagl.Layout.Layered;
using Weir.Core;
using static System.FormattableString;

namespace Weir.Reporting;

internal readonly record struct Extent(double Width, double Height);

/// <summary>A rectangle, in coordinates that grow to the right and downwards.</summary>
internal readonly record struct Box(double X, double Y, double Width, double Height);

/// <summary>Where an edge runs.</summary>
/// <param name="Path">The line, as SVG path data.</param>
/// <param name="Arrowhead">Its arrowhead, likewise, if it has one.</param>
/// <param name="Label">The place of its caption, if it has one.</param>
internal sealed record Route(string Path, string? Arrowhead, Box? Label);

/// <summary>
/// The places of a picture's nodes and edges, by MSAGL's layered layout (Sugiyama, Tagawa and Toda 1981). It is given each edge
/// that closes a cycle the other way round, so that the entry is on top. No other file knows the library, which loads only when
/// this runs.
/// </summary>
internal sealed class Layout
{
    private const double ArrowLength = 11;
    private const double Padding = 4;

    private readonly GeometryGraph _graph = new();
    private readonly Rectangle _bounds;

    /// <summary>
    /// Lays out a picture's nodes, whose sizes are given, with some of its edges and the sizes of their captions.
    /// </summary>
    public Layout(Picture picture, Extent[] nodes, PictureEdge[] edges, Extent?[] labels)
    {
        foreach (var (index, (width, height)) in nodes.Index())
        {
            double radius = Radius(picture.Nodes[index], height) * 0.99;
            _graph.Nodes.Add(
                new Node(CurveFactory.CreateRectangleWithRoundedCorners(width, height, radius, radius, default), index));
        }

        var search = new DepthFirstSearch().Compute(new Graph(nodes.Length, edges.Select(edge => (edge.From, edge.To))));
        bool ClosesCycle(PictureEdge edge) => edge.From != edge.To && search.IsAncestor(edge.To, edge.From);
        Edge[] added = [.. edges.Select((edge, i) => Add(picture, edge, ClosesCycle(edge), labels[i]))];
        if (nodes.Length > 0)
            new LayeredLayout(_graph, Settings(picture)).Run();

        _bounds = nodes.Length > 0 ? _graph.PumpTheBoxToTheGraphWithMargins() : default;
        _bounds.Pad(Padding);
        Nodes = [.. _graph.Nodes.Select(node => BoxOf(node.BoundingBox))];
        Routes = [.. added.Select(edge => RouteOf(edge, picture.Form))];
    }

    public double Width => _bounds.Width;

    public double Height => _bounds.Height;

    public IReadOnlyList<Box> Nodes { get; }

    public IReadOnlyList<Route> Routes { get; }

    /// <summary>The radius of a node's corners.</summary>
    public static double Radius(PictureNode node, double height) => node.IsRound ? Math.Min(height / 2, 16) : 4;

    private static SugiyamaLayoutSettings Settings(Picture picture) => new()
    {
        NodeSeparation = 24,
        LayerSeparation = picture.Form == PictureForm.Hasse ? Math.Clamp(40 + picture.Edges.Count, 56, 160) : 34,
        MinNodeWidth = 1,
        MinNodeHeight = 1,
        RandomSeedForOrdering = 1,
    };

    private Edge Add(Picture picture, PictureEdge source, bool isReversed, Extent? label)
    {
        Node from = _graph.Nodes[source.From], to = _graph.Nodes[source.To];
        Edge edge = isReversed ? new(to, from) : new(from, to);
        Arrowhead? arrowhead = picture.Form == PictureForm.Hasse ? null : new() { Length = ArrowLength };
        if (isReversed)
            edge.EdgeGeometry.SourceArrowhead = arrowhead;
        else
            edge.EdgeGeometry.TargetArrowhead = arrowhead;
        if (label is var (width, height))
            edge.Label = new Label(width, height, edge);

        // The normal way through the code is kept short and straight.
        edge.Weight = source.Stroke == Stroke.Plain ? 3 : 1;
        _graph.Edges.Add(edge);
        return edge;
    }

    private Box BoxOf(Rectangle box) => new(box.Left - _bounds.Left, _bounds.Top - box.Top, box.Width, box.Height);

    private string At(Point point) => Invariant($"{point.X - _bounds.Left:0.#} {_bounds.Top - point.Y:0.#}");

    private Route RouteOf(Edge edge, PictureForm form)
    {
        ICurve curve = (form == PictureForm.Hasse ? Straight(edge) : null) ?? edge.Curve;
        string? arrowhead = edge.EdgeGeometry switch
        {
            { TargetArrowhead: { } head } => Arrow(curve.End, head.TipPosition),
            { SourceArrowhead: { } head } => Arrow(curve.Start, head.TipPosition),
            _ => null,
        };
        Box? label = edge.Label is null ? null : BoxOf(edge.Label.BoundingBox);
        return new Route($"M{At(curve.Start)}{Trace(curve)}", arrowhead, label);
    }

    /// <summary>
    /// A line from centre to centre, or else from the bottom of one node to the top of the other, if one is free.
    /// </summary>
    private LineSegment? Straight(Edge edge)
    {
        Point from = edge.Source.Center, to = edge.Target.Center;
        LineSegment[] lines =
            [new(from, to), new(from - new Point(0, edge.Source.Height / 2), to + new Point(0, edge.Target.Height / 2))];
        return Array.Find(lines, line => IsFree(line, edge));
    }

    /// <summary>Whether a line passes no node but its own two.</summary>
    private bool IsFree(LineSegment line, Edge edge) => !_graph.Nodes.Any(node =>
        node != edge.Source && node != edge.Target && node.BoundingBox.Intersects(line.BoundingBox)
            && Curve.CurveCurveIntersectionOne(line, node.BoundaryCurve, liftIntersection: false) is not null);

    private string Trace(ICurve curve) => curve switch
    {
        Curve parts => string.Concat(parts.Segments.Select(Trace)),
        CubicBezierSegment bezier => $"C{At(bezier.B(1))} {At(bezier.B(2))} {At(bezier.B(3))}",
        Polyline polyline => string.Concat(polyline.Skip(1).Select(point => $"L{At(point)}")),
        _ => $"L{At(curve.End)}",
    };

    private string Arrow(Point start, Point tip)
    {
        Point along = (tip - start).Length > 0.01 ? (tip - start).Normalize() * ArrowLength : new Point(0, -ArrowLength);
        Point across = along.Rotate90Ccw() * 0.42;
        return $"M{At(tip)}L{At(tip - along + across)}L{At(tip - along - across)}Z";
    }
}
