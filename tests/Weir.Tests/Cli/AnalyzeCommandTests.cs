using System.Text.Json;
using Weir.Testing;

namespace Weir.Tests;

public sealed class AnalyzeCommandTests
{
    private const string Four = "constants,ranges,demanded-bits,post-dominators";

    private static readonly string Collections = typeof(LinkedList<int>).Assembly.Location;

    [Fact]
    public void JsonHasTheShapesOfTheInterface()
    {
        JsonElement json = Tool.Run("analyze", Repository.Textbook("range"), "-a", Four, "--format", "json").Json;

        Assert.Equal("""{"min":"0","max":"9","zeros":"0xfffffffffffffff0","ones":"0x0"}""",
            Compact(Line(json, "ranges", 5).GetProperty("before").GetProperty("i")));
        Assert.Equal("""{"i":"0","y":"0"}""", Compact(Line(json, "constants", 3).GetProperty("after")));
        Assert.Equal("""["4","5","8"]""", Compact(Line(json, "post-dominators", 5).GetProperty("before")));
        Assert.Equal("0xffffffffffffffff", Line(json, "demanded-bits", 4).GetProperty("before").GetProperty("i").GetString());
        Assert.Equal(JsonValueKind.Null, Line(json, "ranges", 6).GetProperty("before").ValueKind);
        Assert.Equal(["methods", "instructions", "skipped", "degraded", "found"],
            json.GetProperty("stats").EnumerateObject().Select(entry => entry.Name));
    }

    [Fact]
    public void ALineStartsWithItsFirstStatementAndEndsWithItsLast()
    {
        using var folder = new TemporaryFolder();
        string file = folder.Write("p.flow", "out y; loc x;\nx := 1;\nx := 2; y := x + 1;\n");

        JsonElement line = Line(Tool.Run("analyze", file, "-a", "constants", "--format", "json").Json, "constants", 3);

        Assert.Equal("""{"x":"1"}""", Compact(line.GetProperty("before")));
        Assert.Equal("""{"x":"2","y":"3"}""", Compact(line.GetProperty("after")));
    }

    [Fact]
    public void OutputIsTheSameForAnyNumberOfThreadsAndASummaryHasTheSameTotals()
    {
        string[] command = ["analyze", Collections, "-a", Four, "--format", "json", "--verify-ir"];
        Tool one = Tool.Run([.. command, "--threads", "1"]), many = Tool.Run([.. command, "--threads", "7"]),
            summary = Tool.Run([.. command, "--summary"]);

        Assert.Equal((0, ""), (one.ExitCode, one.Error));
        Assert.Equal(one.Output, many.Output);
        Assert.True(summary.Json.GetProperty("stats").GetProperty("found").GetProperty("ranges").GetInt64() > 100);
        Assert.Equal(Compact(one.Json.GetProperty("stats")), Compact(summary.Json.GetProperty("stats")));
        Assert.False(summary.Json.TryGetProperty("methods", out _));
    }

    [Fact]
    public void WithoutSourceAnInstructionNamesThePlace()
    {
        JsonElement json =
            Tool.Run("analyze", Collections, "-a", "ranges", "--method", "*.LinkedList.CopyTo", "--format", "json").Json;

        JsonElement method = Assert.Single(json.GetProperty("methods").EnumerateArray());
        Assert.Equal("System.Collections.Generic.LinkedList.CopyTo", method.GetProperty("name").GetString());
        Assert.Equal("IL_0000", method.GetProperty("facts")[0].GetProperty("offset").GetString());
        Assert.Equal(JsonValueKind.Null, method.GetProperty("facts")[0].GetProperty("line").ValueKind);
    }

    [Fact]
    public void SourceTextCannotSteerTheTerminal()
    {
        using var folder = new TemporaryFolder();
        string file = folder.Write("p.flow", "out y;\ny := 1; # \e[2J\n");

        string output = Tool.Run("analyze", file, "-a", "constants").Output;

        Assert.Contains(@"# \u001b[2J", output);
        Assert.DoesNotContain('\e', output);
    }

    [Fact]
    public void AnOutputFileGetsTheResultsButAnInputIsNeverOverwritten()
    {
        using var folder = new TemporaryFolder();
        string file = folder.Write("p.flow", "out y;\ny := 1;\n"), output = folder.PathOf("facts.txt");

        Assert.Equal("", Tool.Run("analyze", file, "-a", "constants", "-o", output).Output);
        Assert.Contains("y: 1", File.ReadAllText(output));
        Assert.Equal(2, Tool.Run("analyze", file, "-a", "constants", "-o", file).ExitCode);
        Assert.Equal("out y;\ny := 1;\n", File.ReadAllText(file));
    }

    private static JsonElement Line(JsonElement json, string analysis, int line) =>
        json.GetProperty("methods")[0].GetProperty("facts").EnumerateArray()
            .Single(fact => fact.GetProperty("analysis").GetString() == analysis && fact.GetProperty("line").GetInt32() == line);

    private static string Compact(JsonElement element) => JsonSerializer.Serialize(element);
}
