namespace Weir.Reporting;

/// <summary>Prints a picture: its nodes with their edges, then its tables, then its notes.</summary>
internal static class PictureText
{
    /// <summary>A tree is indented no further than this.</summary>
    private const int MaxDepth = 32;

    public static void WritePicture(this TextReport text, Picture picture)
    {
        WriteGraph(text, picture);
        foreach (Picture derived in picture.Derived)
            WriteGraph(text.WriteLine(), derived);
        foreach (PictureTable table in picture.Tables)
        {
            text.WriteLine().WriteLines(table.Title);
            text.WriteTable(table.Rows, _ => false);
        }

        text.WriteLine();
        foreach (string note in picture.Notes)
            text.WriteLine(note);
        if (picture.Notes.Count > 0)
            text.WriteLine();
    }

    private static void WriteGraph(TextReport text, Picture picture)
    {
        text.WriteLine(picture.Title, Style.Bold);
        ILookup<int, PictureEdge> edges = picture.Edges.ToLookup(edge => edge.From);
        if (picture.Form == PictureForm.Hasse)
            WriteOrder(text, picture, edges);
        else
            WriteNodes(text, picture, edges);
    }

    private static void WriteOrder(TextReport text, Picture picture, ILookup<int, PictureEdge> edges) => text.WriteTable(
        [
            ["", "element", "is directly above"],
            .. picture.Nodes.Select((node, index) => (string[])
            [
                node.Group is null ? "" : "*",
                node.Label,
                string.Join("  ", edges[index].Select(edge => picture.Nodes[edge.To].Label)),
            ]),
        ],
        _ => false);

    private static void WriteNodes(TextReport text, Picture picture, ILookup<int, PictureEdge> edges)
    {
        bool isTree = picture.Form == PictureForm.Tree;
        (string Branch, string Stem)[] prefixes = isTree ? Branches(picture, edges) : [.. picture.Nodes.Select(_ => ("", ""))];
        int nameWidth = picture.Nodes.Select((node, i) => prefixes[i].Branch.Length + node.Id.Length).Max();
        int marginWidth = picture.Nodes.Max(node => node.Rows.Select(row => MarginOf(node, row).Length).DefaultIfEmpty().Max());
        foreach (var (index, node) in picture.Nodes.Index())
        {
            List<Row> rows = [.. node.Rows.Select(row => WithoutName(node, row)).Where(row => row.Text.Length > 0)];
            if (!isTree && edges[index].Any())
                rows.Add(new Row(RowKind.Heading, $"→ {string.Join(", ", edges[index].Select(edge => Target(picture, edge)))}"));
            if (rows.Count == 0)
                text.Write(prefixes[index].Branch).WriteLine(node.Id, Style.Bold);
            foreach (var (i, row) in rows.Index())
            {
                var (prefix, name) = i == 0 ? (prefixes[index].Branch, node.Id) : (prefixes[index].Stem, "");
                text.Write(prefix).Write(name.PadRight(nameWidth - prefix.Length), Style.Bold);
                text.Write(marginWidth == 0 ? "  " : $"  {MarginOf(node, row).PadLeft(marginWidth)}  ", Style.Faint);
                text.WriteLine(row.Text, row.Kind is RowKind.Fact or RowKind.Remark ? Style.Fact : Style.Plain);
            }
        }
    }

    private static string MarginOf(PictureNode node, Row row) => row.Margin == node.Id ? "" : row.Margin;

    private static Row WithoutName(PictureNode node, Row row) =>
        row.Kind == RowKind.Heading ? row with { Text = row.Text[node.Id.Length..].Trim() } : row;

    private static string Target(Picture picture, PictureEdge edge) =>
        picture.Nodes[edge.To].Id + (edge.Caption.Length > 0 ? $" ({edge.Caption})" : "");

    /// <summary>What stands before each node of a tree, and before its further rows.</summary>
    private static (string Branch, string Stem)[] Branches(Picture picture, ILookup<int, PictureEdge> edges)
    {
        var prefixes = new (string Branch, string Stem)[picture.Nodes.Count];
        string[] indents = new string[prefixes.Length];
        (prefixes[0].Branch, indents[0]) = ("", "");
        for (int parent = 0; parent < prefixes.Length; parent++)
        {
            PictureEdge[] children = [.. edges[parent]];
            string indent = indents[parent];
            prefixes[parent].Stem = indent + (children.Length > 0 && indent.Length < 2 * MaxDepth ? "│" : "");
            foreach (PictureEdge child in children)
            {
                bool isLast = child == children[^1], isTooDeep = indent.Length >= 2 * MaxDepth;
                prefixes[child.To].Branch = indent + (isTooDeep ? "… " : isLast ? "└ " : "├ ");
                indents[child.To] = isTooDeep ? indent : indent + (isLast ? "  " : "│ ");
            }
        }

        return prefixes;
    }
}
