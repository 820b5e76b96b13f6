using System.Text.Json;
using Weir.Analyses;

namespace Weir.Reporting;

/// <summary>The JSON of <c>analyze</c>.</summary>
internal static class FactsJson
{
    public static void WriteMethod(this JsonReport json, MethodFacts method) => json.WriteObject(method, _ =>
    {
        json.Writer.WriteString("name", method.Name);
        json.WriteObjects(
            "facts", method.Analyses.SelectMany(facts => facts.Lines, (facts, line) => (facts.Analysis, Line: line)), row =>
        {
            json.Writer.WriteString("analysis", row.Analysis.Name);
            json.WritePlace(row.Line.Place);
            json.WriteFacts("before", row.Analysis, row.Line.Before);
            json.WriteFacts("after", row.Analysis, row.Line.After);
        });
        if (method.Analyses.Any(facts => facts.Blocks is not null))
        {
            json.WriteObjects(
                "blocks", method.Analyses.SelectMany(
                    facts => facts.Blocks ?? [], (facts, block) => (facts.Analysis, Block: block)),
                row => json.WriteBlock(row.Analysis, row.Block));
        }

        if (method.Analyses.Any(facts => facts.Improvements is not null))
        {
            json.WriteStrings(
                "mop", method.Analyses.Where(facts => facts.Improvements is not null).Select(facts => facts.Analysis.Name));
            json.WriteObjects(
                "improvements",
                    method.Analyses.SelectMany(facts => facts.Improvements ?? [], (facts, gain) => (facts.Analysis, Gain: gain)),
                row => json.WriteImprovement(row.Analysis, row.Gain));
        }

        if (method.Analyses.Any(facts => facts.Trace is not null))
            json.WriteObjects("traces", method.Analyses.Where(facts => facts.Trace is not null),
                facts => json.WriteTrace(facts.Analysis, facts.Trace!));
    });

    public static void WriteFacts(this JsonReport json, string name, Analysis analysis, IReadOnlyList<Fact>? facts)
    {
        if (facts is null)
            json.Writer.WriteNull(name);
        else if (analysis.IsSet)
            json.WriteStrings(name, facts.Select(fact => fact.Subject));
        else
            WriteVariables(json.Writer, name, facts);
    }

    private static void WriteImprovement(this JsonReport json, Analysis analysis, Improvement improvement)
    {
        json.Writer.WriteString("analysis", analysis.Name);
        json.WritePlace(improvement.Place);
        json.Writer.WriteString("where", improvement.IsAfter ? "after" : "before");
        json.WriteFacts("mfp", analysis, improvement.Fixpoint);
        json.WriteFacts("mop", analysis, improvement.Paths);
    }

    private static void WriteBlock(this JsonReport json, Analysis analysis, BasicBlock block)
    {
        json.Writer.WriteString("analysis", analysis.Name);
        json.Writer.WriteString("block", block.Name);
        json.WritePlace(block.Places[0]);
        json.Writer.WriteStartArray("lines");
        foreach (int line in block.Lines)
            json.Writer.WriteNumberValue(line);
        json.Writer.WriteEndArray();
        json.WriteFacts("in", analysis, block.Facts.In);
        json.WriteFacts("gen", analysis, block.Facts.Gen);
        json.WriteFacts("kill", analysis, block.Facts.Kill);
        json.WriteFacts("out", analysis, block.Facts.Out);
    }

    private static void WriteVariables(Utf8JsonWriter writer, string name, IReadOnlyList<Fact> facts)
    {
        writer.WriteStartObject(name);
        foreach (Fact fact in facts)
        {
            if (fact.Fields is null)
            {
                writer.WriteString(fact.Subject, fact.Value);
                continue;
            }

            writer.WriteStartObject(fact.Subject);
            foreach (var (field, value) in fact.Fields)
                writer.WriteString(field, value);
            writer.WriteEndObject();
        }

        writer.WriteEndObject();
    }
}
