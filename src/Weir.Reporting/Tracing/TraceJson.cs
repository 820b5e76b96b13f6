using Weir.Analyses;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>The JSON of <c>analyze --trace</c>.</summary>
internal static class TraceJson
{
    public static void WriteTrace(this JsonReport json, Analysis analysis, ShownTrace shown)
    {
        Trace trace = shown.Trace;
        json.Writer.WriteString("analysis", analysis.Name);
        json.Writer.WriteString("strategy", trace.Strategy.Name());
        json.Writer.WriteString("direction", trace.Direction == Direction.Forward ? "forward" : "backward");
        if (trace.Universe is { } universe)
        {
            json.Writer.WriteString("meet", trace.IsMust ? "intersection" : "union");
            json.WriteFacts("universe", analysis, universe);
        }

        json.WriteObjects("nodes", trace.Nodes.Zip(shown.Nodes), item =>
        {
            var (node, (place, code)) = item;
            json.Writer.WriteString("name", node.Name);
            if (place is not null)
                json.WritePlace(place.Value);
            json.Writer.WriteString("code", code);
            json.WriteStrings("successors", node.Successors.Select(successor => trace.Nodes[successor].Name));
            if (node.GenAndKill is var (gen, kill))
            {
                json.WriteFacts("gen", analysis, gen);
                json.WriteFacts("kill", analysis, kill);
            }

            json.WriteStrings("equations", [node.Meet, node.Transfer]);
            json.Writer.WriteStartObject("initial");
            WriteEnds(node.Initial);
            json.Writer.WriteEndObject();
            WriteEnds(node.Final);
        });

        if (trace.Strategy.HasRounds())
            json.Writer.WriteNumber("rounds", trace.Steps[^1].Round);
        else
            json.WriteStrings("worklist", trace.Worklist.Select(shown.Name));
        json.WriteObjects("steps", trace.Steps, step =>
        {
            if (trace.Strategy.HasRounds())
                json.Writer.WriteNumber("round", step.Round);
            if (step.Item.Source is { } source)
                json.Writer.WriteString("from", trace.Nodes[source].Name);
            json.Writer.WriteString("node", trace.Nodes[step.Item.Node].Name);
            WriteEnds(step.Facts);
            json.Writer.WriteBoolean("changed", step.Changed);
            if (step.Extrapolation != Extrapolation.None)
                json.Writer.WriteString("by", step.Extrapolation == Extrapolation.Widening ? "widening" : "narrowing");
            if (!trace.Strategy.HasRounds())
                json.WriteStrings("worklist", step.Worklist.Select(shown.Name));
        });

        void WriteEnds(InAndOut facts)
        {
            json.WriteFacts("in", analysis, facts.In);
            json.WriteFacts("out", analysis, facts.Out);
        }
    }
}
