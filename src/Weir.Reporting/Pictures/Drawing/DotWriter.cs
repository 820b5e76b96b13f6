using Weir.Ir;
using static System.FormattableString;

namespace Weir.Reporting;

/// <summary>Writes pictures as one Graphviz graph, with a cluster for each if there are several.</summary>
internal static class DotWriter
{
    private const int NoteColumns = 80;

    public static void Write(IReadOnlyList<Picture> pictures, TextWriter writer)
    {
        Picture[] panels = [.. pictures.SelectMany(picture => picture.Derived.Prepend(picture))];
        writer.Write("digraph {\n  graph [fontname=\"Helvetica\", labelloc=t, labeljust=l, ranksep=0.4];\n");
        writer.Write("  node [fontname=\"Courier\", shape=box, height=0.2, width=0.2];\n");
        writer.Write("  edge [fontname=\"Courier\", fontsize=12];\n");
        foreach (var (number, panel) in panels.Index())
        {
            writer.Write(panels.Length > 1 ? $"  subgraph cluster{number} {{\n  color=\"{Palette.Grey}\";\n" : "");
            Write(panel, panels.Length > 1 ? $"{number}/" : "", writer);
            writer.Write(panels.Length > 1 ? "  }\n" : "");
        }

        writer.Write("}\n");
    }

    private static void Write(Picture picture, string prefix, TextWriter writer)
    {
        string Id(int node) => Literals.Quote(prefix + picture.Nodes[node].Id);
        string[] heading =
        [
            .. picture.Title.Length > 0 ? [$"<b>{Escape(picture.Title)}</b>"] : (string[])[],
            .. Lettering.Notes(picture).SelectMany(note => Lettering.Wrap(note, NoteColumns)).Select(Escape),
        ];
        if (heading.Length > 0)
            writer.Write($"  label=<{string.Concat(heading.Select(line => $"{line}<br align=\"left\"/>"))}>;\n");
        foreach (var (index, node) in picture.Nodes.Index())
        {
            var (colour, width, isDashed) = Palette.Outline(node);
            string style = $"filled{(node.IsRound ? ",rounded" : "")}{(isDashed ? ",dashed" : "")}";
            string label = node.Rows.Count == 0 ? "shape=circle, label=\"\"" : $"label=<{Table(node)}>";
            writer.Write(Invariant($"  {Id(index)} [{label}, style=\"{style}\", color=\"{colour}\", penwidth={width}, "));
            writer.Write($"fillcolor=\"{Palette.Fill(node)}\"];\n");
        }

        foreach (PictureEdge edge in picture.Edges)
        {
            var (colour, width, isDashed) = Palette.Line(edge.Stroke);
            writer.Write(Invariant($"  {Id(edge.From)} -> {Id(edge.To)} [color=\"{colour}\", penwidth={width}"));
            if (Lettering.Caption(edge) is [_, ..] caption)
                writer.Write($", fontcolor=\"{colour}\", label=< {string.Join(" <br/> ", caption.Select(Escape))} >");
            writer.Write($"{(isDashed ? ", style=dashed" : "")}{(picture.Form == PictureForm.Hasse ? ", dir=none" : "")}];\n");
        }
    }

    private static string Table(PictureNode node)
    {
        List<Row> rows = Lettering.Rows(node);
        bool hasMargin = rows.Exists(row => row.Margin.Length > 0);
        string Cells(Row row)
        {
            var (colour, isBold) = Palette.Text(row.Kind);
            string text = Font(colour, isBold ? $"<b>{Escape(row.Text)} </b>" : Escape(row.Text) + " ");
            string align = node.IsRound && !hasMargin ? "center" : "left";
            return !hasMargin || row.Kind == RowKind.Heading
                ? $"<td align=\"{align}\"{(hasMargin ? " colspan=\"2\"" : "")}>{text}</td>"
                : $"<td align=\"right\">{Font(Palette.Grey, Escape(row.Margin) + " ")}</td><td align=\"left\">{text}</td>";
        }

        string content = string.Concat(rows.Select(row => $"<tr>{Cells(row)}</tr>"));
        return $"<table border=\"0\" cellspacing=\"0\" cellpadding=\"1\">{content}</table>";
    }

    private static string Font(string colour, string text) => $"<font color=\"{colour}\">{text}</font>";

    /// <summary>Even within markup, Graphviz reads <c>\N</c> and its like as the name of something.</summary>
    private static string Escape(string text) => Lettering.Escape(text).Replace("\\", "\\\\", StringComparison.Ordinal);
}
