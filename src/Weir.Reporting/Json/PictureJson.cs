using System.Text.Json.Nodes;

namespace Weir.Reporting;

/// <summary>The JSON of <c>graph</c>.</summary>
internal static class PictureJson
{
    public static void WritePicture(this JsonReport json, Picture picture) =>
        json.WriteObject(picture, _ => WriteGraph(json, picture));

    private static void WriteGraph(JsonReport json, Picture picture)
    {
        json.Writer.WriteString("name", picture.Name);
        json.WriteObjects("nodes", picture.Nodes, node =>
        {
            json.Writer.WriteString("id", node.Id);
            json.Writer.WriteString("label", node.Label);
            WriteFields(json, new JsonObject { ["lines"] = Picture.Array(node.Lines) });
            WriteFields(json, node.Fields);
            if (node.Facts.Count == 0)
                return;
            json.WriteObjects("facts", node.Facts, facts =>
            {
                json.Writer.WriteString("analysis", facts.Analysis.Name);
                if (facts.HasBefore)
                    json.WriteFacts("before", facts.Analysis, facts.Facts.In);
                if (facts.HasAfter)
                    json.WriteFacts("after", facts.Analysis, facts.Facts.Out);
            });
        });
        json.WriteObjects("edges", picture.Edges, edge =>
        {
            json.Writer.WriteString("from", picture.Nodes[edge.From].Id);
            json.Writer.WriteString("to", picture.Nodes[edge.To].Id);
            json.Writer.WriteString("kind", edge.Kind);
            json.Writer.WriteString("label", edge.Label);
            WriteFields(json, edge.Fields);
        });
        WriteFields(json, picture.Fields);
        if (picture.Derived.Count > 0)
            json.WriteObjects("derived", picture.Derived, derived => WriteGraph(json, derived));
        json.WriteStrings("notes", picture.Notes);
    }

    private static void WriteFields(JsonReport json, JsonObject fields)
    {
        foreach (var (name, value) in fields)
        {
            json.Writer.WritePropertyName(name);
            if (value is null)
                json.Writer.WriteNullValue();
            else
                value.WriteTo(json.Writer);
        }
    }
}
