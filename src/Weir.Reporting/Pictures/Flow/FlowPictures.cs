using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>The flow graph, with the class of each edge in a depth-first search and the critical edges.</summary>
internal static class FlowPictures
{
    public static Picture Edges(MethodFlow method)
    {
        Picture picture = method.Draw(method.IsOfStatements ? "statements" : "basic blocks");
        EdgeClasses classes = new EdgeClasses().Compute(method.Dominators);
        HashSet<FlowEdge> critical = method.Flow.FindCriticalEdges();
        foreach (var (number, edge) in picture.Edges.Index())
        {
            EdgeClass edgeClass = classes.Of(number);
            bool isCritical = critical.Contains(method.Flow.Edges[number]);
            (edge.Fields["class"], edge.Fields["critical"]) = (Printer.Words(edgeClass), isCritical);
            if (edgeClass is not (EdgeClass.Tree or EdgeClass.Unreached) && method.Flow.Edges[number].Kind == EdgeKind.Normal)
                edge.Remarks.Add(Printer.Words(edgeClass));
            if (isCritical)
                edge.Mark("critical", Stroke.Critical);
            edge.Stroke = edgeClass switch
            {
                EdgeClass.Back => Stroke.Back,
                EdgeClass.Retreating => Stroke.Offending,
                _ => edge.Stroke,
            };
        }

        picture.Fields["reducible"] = classes.IsReducible;
        int split = method.Flow.Nodes.Count(node => node.Kind == FlowNodeKind.Split);
        picture.Notes.Add($"{TextReport.Count(picture.Nodes.Count, "node")}, {TextReport.Count(picture.Edges.Count, "edge")}; "
            + $"{TextReport.Count(critical.Count + split, "critical edge")}{(split > 0 ? " split" : "")}.");
        if (picture.Edges.Exists(edge => edge.Remarks.Count > 0))
            picture.Notes.Add("Normal edges that name no class are edges of the depth-first tree.");
        return picture;
    }
}
