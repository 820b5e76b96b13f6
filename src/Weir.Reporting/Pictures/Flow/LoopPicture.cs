using System.Globalization;
using System.Text.Json.Nodes;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>The natural loops, their nesting, and the edges that make a graph irreducible.</summary>
internal static class LoopPicture
{
    private const int MaxIndent = 20;

    public static Picture Of(MethodFlow method)
    {
        Picture picture = method.Draw("natural loops");
        LoopForest forest = new LoopForest().Compute(method.Dominators);
        EdgeClasses classes = new EdgeClasses().Compute(method.Dominators);
        int[] headers = forest.Headers.ToArray();
        Dictionary<int, int> numbers = headers.Index().ToDictionary(header => header.Item, header => header.Index);
        foreach (var (index, node) in picture.Nodes.Index())
        {
            int header = forest.InnermostHeader(index);
            node.Fields["loop"] = header < 0 ? null : method.Name(header);
            node.Group = header < 0 ? null : numbers[header];
            if (header != index)
                continue;
            string around = forest.EnclosingHeader(index) is >= 0 and int outer ? $", inside L{numbers[outer] + 1}" : "";
            node.Rows.Add(new Row(RowKind.Remark, $"header of L{numbers[header] + 1}{around}"));
            node.Emphasis = Emphasis.Strong;
        }

        foreach (var (number, edge) in picture.Edges.Index())
        {
            if (classes.Of(number) == EdgeClass.Back)
                edge.Mark("back", Stroke.Back);
            else if (classes.Of(number) == EdgeClass.Retreating)
                edge.Mark("retreating", Stroke.Offending);
        }

        picture.Notes.Add(headers switch
        {
            [] => "No natural loop.",
            [int only] => $"1 natural loop, headed by {method.Place(only)}.",
            _ => $"{TextReport.Count(headers.Length, "natural loop")}, nested {headers.Max(forest.Depth)} deep.",
        });
        List(method, forest, picture);
        SayIfReducible(method, classes, picture);
        return picture;
    }

    private static void List(MethodFlow method, LoopForest forest, Picture picture)
    {
        List<string[]> rows = [["loop", "depth", "header", "back edges", "body"]];
        var loops = new JsonArray();
        foreach (int header in forest.Headers)
        {
            int[] body = [.. forest.Body(header).ToArray().Order()], latches = forest.Latches(header).ToArray();
            int depth = forest.Depth(header);
            rows.Add(
            [
                $"{new string(' ', 2 * Math.Min(depth - 1, MaxIndent))}L{rows.Count}",
                depth.ToString(CultureInfo.InvariantCulture),
                method.Place(header),
                string.Join(", ", latches.Select(latch => method.Arrow(latch, header))),
                Picture.Set(method.Names(body)),
            ]);
            loops.Add(new JsonObject
            {
                ["header"] = method.Name(header),
                ["line"] = method.Lines(header).Cast<int?>().FirstOrDefault(),
                ["parent"] = forest.EnclosingHeader(header) is >= 0 and int parent ? method.Name(parent) : null,
                ["depth"] = depth,
                ["backEdges"] = new JsonArray([.. latches.Select(latch => method.EdgeObject(latch, header))]),
                ["body"] = Picture.Array(method.Names(body)),
                ["lines"] = Picture.Array(body.SelectMany(method.Lines).Distinct().Order()),
            });
        }

        picture.Fields["loops"] = loops;
        if (loops.Count > 0)
            picture.Tables.Add(new PictureTable("The loop forest", rows));
    }

    private static void SayIfReducible(MethodFlow method, EdgeClasses classes, Picture picture)
    {
        IReadOnlyList<(int From, int To)> offending = classes.OffendingEdges;
        picture.Fields["reducible"] = classes.IsReducible;
        picture.Fields["offendingEdges"] = new JsonArray([.. offending.Select(edge => method.EdgeObject(edge.From, edge.To))]);
        picture.Notes.Add(classes.IsReducible
            ? "The graph is reducible."
            : "The graph is not reducible. These edges close a cycle, but their target does not dominate their source: "
                + $"{string.Join(", ", offending.Select(edge => method.Arrow(edge.From, edge.To)))}.");
    }
}
