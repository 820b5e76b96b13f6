using System.Globalization;
using System.Text.Json.Nodes;
using Weir.Analyses;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>
/// The derived sequence of interval graphs, and the reduction by T1 and T2. Intervals are numbered on through the sequence.
/// </summary>
internal static class IntervalPicture
{
    public static Picture Of(MethodFlow method)
    {
        Picture first = method.Draw("intervals"), current = first;
        IntervalPartition[] sequence = [.. IntervalPartition.DerivedSequence(method.Flow.Graph, FlowGraph.Entry)];
        List<string[]> rows = [["graph", "interval", "header", "members"]];
        foreach (var (level, partition) in sequence[..^1].Index())
        {
            var next = new Picture($"G{level + 1}", level == sequence.Length - 2 ? "the limit graph" : "", PictureForm.Flow);
            var intervals = new JsonArray();
            for (int interval = 0; interval < partition.Count; interval++)
            {
                string name = $"I{rows.Count}";
                PictureNode[] members = Array.ConvertAll(partition.Members(interval).ToArray(), member => current.Nodes[member]);
                string[] ids = Array.ConvertAll(members, member => member.Id);
                foreach (PictureNode member in members)
                    (member.Group, member.Fields["interval"]) = (rows.Count - 1, name);
                members[0].Emphasis = Emphasis.Strong;
                members[0].Rows.Add(new Row(RowKind.Remark, $"header of {name}"));
                next.Nodes.Add(new PictureNode(name)
                {
                    Lines = [.. members.SelectMany(member => member.Lines).Distinct().Order()],
                    Rows = { new Row(RowKind.Heading, name), new Row(RowKind.Content, Picture.Set(ids)) },
                });
                foreach (int target in partition.Derived.Successors(interval))
                    next.Edges.Add(new PictureEdge(interval, target, "normal"));
                rows.Add([$"G{level}", name, ids[0], Picture.Set(ids)]);
                intervals.Add(new JsonObject { ["id"] = name, ["header"] = ids[0], ["members"] = Picture.Array(ids) });
            }

            current.Fields["intervals"] = intervals;
            first.Derived.Add(current = next);
        }

        current.Fields["intervals"] = new JsonArray();
        int left = sequence[^1].Count;
        first.Fields["reducible"] = left == 1;
        first.Notes.Add($"By intervals it is {(left == 1 ? "" : "not ")}reducible: "
            + $"from this graph, G0, the derived sequence ends at G{sequence.Length - 1} with {TextReport.Count(left, "node")}.");
        if (rows.Count > 1)
            first.Tables.Add(new PictureTable("The intervals of each graph are the nodes of the next", rows));
        Reduce(method, first);
        return first;
    }

    private static void Reduce(MethodFlow method, Picture picture)
    {
        T1T2Reduction reduction = new T1T2Reduction().Compute(method.Flow.Graph, FlowGraph.Entry);
        List<string[]> rows = [["step", "rule", ""]];
        var steps = new JsonArray();
        foreach (ReductionStep step in reduction.Steps)
        {
            string rule = step.IsT1 ? "T1" : "T2", node = method.Name(step.Node), into = method.Name(step.Into);
            rows.Add(
            [
                rows.Count.ToString(CultureInfo.InvariantCulture),
                rule,
                step.IsT1 ? $"remove the self-loop of {node}" : $"merge {node} into its only predecessor {into}",
            ]);
            steps.Add(new JsonObject { ["rule"] = rule, ["node"] = node, ["into"] = step.IsT1 ? null : into });
        }

        string[] remaining = [.. reduction.Remaining.Select(method.Name)];
        picture.Fields["reduction"] = new JsonObject
        {
            ["reducible"] = reduction.IsReducible,
            ["steps"] = steps,
            ["remaining"] = Picture.Array(remaining),
        };
        picture.Notes.Add($"By T1 and T2 it is {(reduction.IsReducible ? "" : "not ")}reducible: "
            + $"after {TextReport.Count(steps.Count, "step")}, what remains is {Picture.Set(remaining)}.");
        if (steps.Count > 0)
            picture.Tables.Add(new PictureTable("The reduction by T1 and T2", rows));
    }
}
