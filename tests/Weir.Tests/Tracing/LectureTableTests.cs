using System.Text.Json;
using Weir.Testing;

namespace Weir.Tests.Tracing;

/// <summary>
/// Traces against tables that were derived from the equations without the solver. Inputs' definitions are left out.
/// </summary>
public class LectureTableTests
{
    [Fact]
    public void ReachingDefinitionsTakeThreeRounds() => Assert.Equal(
        """
        1: b0 a@4 i@2 j@3 | b1 a@4 i@2 j@3 | b2 a@4 i@6 j@7 | b3 a@9 i@6 j@7 | b4 a@4 i@11 j@7 | b5 a@4 i@2 j@3
        2: b1 a@4 a@9 i@11 i@2 i@6 j@3 j@7 | b2 a@4 a@9 i@6 j@7 | b4 a@4 a@9 i@11 j@7 | b5 a@4 a@9 i@11 i@2 i@6 j@3 j@7
        3:
        """,
        Changes(Trace("reaching", "reaching-definitions", "--blocks")), ignoreLineEndingDifferences: true);

    /// <summary>In round 4, all that is new to b3 is the inputs.</summary>
    [Fact]
    public void SimultaneouslyTheyTakeFive() => Assert.Equal(
        """
        1: b0 a@4 i@2 j@3 | b2 i@6 j@7 | b3 a@9 | b4 i@11
        2: b1 a@4 a@9 i@11 i@2 j@3 | b3 a@9 i@6 j@7 | b4 i@11 j@7
        3: b1 a@4 a@9 i@11 i@2 i@6 j@3 j@7 | b2 a@4 a@9 i@6 j@7 | b5 a@4 a@9 i@11 i@2 j@3
        4: b3 a@9 i@6 j@7 | b4 a@4 a@9 i@11 j@7 | b5 a@4 a@9 i@11 i@2 i@6 j@3 j@7
        5:
        """,
        Changes(Trace("reaching", "reaching-definitions", "--blocks", "--strategy", "simultaneous")),
        ignoreLineEndingDifferences: true);

    [Fact]
    public void AvailableExpressionsFallFromTheUniverseInOneRound()
    {
        JsonElement trace = Trace("available", "available-expressions");

        Assert.All(Items(trace, "nodes"), node =>
            Assert.Equal("i-1 i>0 t*t x*z x+y z>t", Text(node.GetProperty("initial").GetProperty("out"))));
        Assert.Equal(
            "1: 2 x+y | 3 x*z x+y | 4 t*t x*z x+y | 5 t*t x+y | 6 t*t x+y z>t | 7 t*t x*z x+y z>t | 9 t*t x+y z>t"
            + " | 11 t*t x+y z>t | 12 i>0 t*t x+y z>t | exit i>0 t*t x+y z>t\n2:",
            Changes(trace));
        Assert.Equal(
            ["in[5] = out[4] ∩ out[12]", "out[5] = (in[5] − {x * z, z > t}) ∪ {x + y}"],
            Items(Items(trace, "nodes")[3], "equations").Select(equation => equation.GetString()));
    }

    [Fact]
    public void AnAssignmentNeedsItsOperandsOnlyIfItsTargetIsNeeded() => Assert.Equal(
        "in[3] = (out[3] − {v}) ∪ ({u, z} if v ∈ out[3])",
        Items(Items(Trace("needed", "needed-variables"), "nodes")[1], "equations")[1].GetString());

    [Fact]
    public void ConstantsAreLostInTheSecondRound() => Assert.Equal(
        "1: 2 x=1 | 3 x=1 y=1 | 4 x=1 y=1 z=1 | 5 u=0 x=1 y=1 z=1 | 6 u=0 x=1 y=1 z=1 | 7 u=2 x=1 y=1 z=1 | 8 u=3 x=1 y=1 z=1"
        + " | 9 u=3 x=1 y=1 z=1 | 10 u=3 x=3 y=1 z=1 | 12 u=3 y=1 z=1 | exit u=0 x=1 y=1 z=1\n"
        + "2: 6 y=1 z=1 | 7 y=1 z=1 | 8 y=1 z=1 | 9 y=1 z=1 | 10 x=3 y=1 z=1 | 12 y=1 z=1 | exit y=1 z=1\n3:",
        Changes(Trace("loop-constants", "constants")));

    [Fact]
    public void AnIntervalIsWidenedAndThenNarrowed()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("p.flow", "n := 10 * 10;\ni := 0;\nwhile i < n {\n  i := i + 1;\n}");

        var steps = Items(TraceOf(path, "ranges"), "steps")
            .Where(step => Name(step) == "3" && step.GetProperty("changed").GetBoolean())
            .Select(step => $"{step.GetProperty("out").GetProperty("i").GetProperty("max")}"
                + (step.TryGetProperty("by", out JsonElement by) ? $" {by}" : ""));

        Assert.Equal(["0", "1", $"{long.MaxValue} widening", "100 narrowing"], steps);
    }

    [Theory]
    [InlineData("dominators", "out", "11", "11 2 3 4 5 6")]
    [InlineData("post-dominators", "in", "7", "11 12 7")]
    [InlineData("live-variables", "in", "exit", "w")]
    public void OtherSetsEndInTheirSolution(string analysis, string end, string node, string expected) => Assert.Equal(
        expected, Text(
            Items(Trace("available", analysis), "nodes").Single(other => Name(other, "name") == node).GetProperty(end)));

    [Theory]
    [InlineData("4,again,2", "4 5 2 3 6 7 9 11 12 exit")]
    [InlineData("exit, 3, 3", "exit 3 3 2 4 5 6 7 9 11 12")]
    public void AChaoticRoundStartsWithTheGivenOrder(string order, string expected) =>
        Assert.Equal(expected, FirstRound(Trace("available", "live-variables", "--order", order)));

    [Theory]
    [InlineData("3,1,2", "4 2 3 exit")]
    [InlineData("@3,@2", "3 2 4 exit")]
    [InlineData("4,3", "4 3 2 exit")]
    public void NumbersAreLabelsIfAllCanBe(string order, string expected)
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("p.flow", "out y;\n1: y := 1;\n2: y := y + 1;\n3: y := y * 2;");

        Assert.Equal(expected, FirstRound(TraceOf(path, "constants", "--order", order)));
    }

    [Fact]
    public void AWorklistIsShownAfterEachStep()
    {
        JsonElement trace = Trace("reaching", "reaching-definitions", "--blocks", "--strategy", "queue");

        Assert.Equal("b0 b1 b2 b3 b4 b5", string.Join(' ', Items(trace, "worklist")));
        Assert.Equal(
            ["b0: b1 b2 b3 b4 b5", "b1: b2 b3 b4 b5", "b2: b3 b4 b5", "b3: b4 b5 b1", "b4: b5 b1", "b5: b1", "b1: b2 b5"],
            Items(trace, "steps").Take(7).Select(step => $"{Name(step)}: {string.Join(' ', Items(step, "worklist"))}"));
    }

    private static JsonElement Trace(string example, string analysis, params string[] options) =>
        TraceOf(Repository.Textbook(example), analysis, options);

    private static JsonElement TraceOf(string path, string analysis, params string[] options) =>
        Tool.Run(["analyze", path, "-a", analysis, "--trace", "--format", "json", .. options])
            .Json.GetProperty("methods")[0].GetProperty("traces")[0];

    private static JsonElement[] Items(JsonElement parent, string name) => [.. parent.GetProperty(name).EnumerateArray()];

    private static string? Name(JsonElement item, string property = "node") => item.GetProperty(property).GetString();

    private static string FirstRound(JsonElement trace) =>
        string.Join(
            ' ', Items(trace, "steps").Where(step => step.GetProperty("round").GetInt32() == 1).Select(step => Name(step)));

    /// <summary>For each round, the nodes whose <c>out</c> changed, with its new value.</summary>
    private static string Changes(JsonElement trace) => string.Join('\n', Items(trace, "steps")
        .GroupBy(step => step.GetProperty("round").GetInt32())
        .Select(round => ($"{round.Key}: " + string.Join(" | ", round
            .Where(step => step.GetProperty("changed").GetBoolean())
            .Select(step => $"{Name(step)} {Text(step.GetProperty("out"))}"))).TrimEnd()));

    private static string Text(JsonElement facts) => string.Join(' ', (facts.ValueKind == JsonValueKind.Array
            ? facts.EnumerateArray().Select(member => member.GetString()!.Replace(" ", ""))
            : facts.EnumerateObject().Select(variable => $"{variable.Name}={variable.Value}"))
        .Where(fact => !fact.EndsWith("@0", StringComparison.Ordinal))
        .Order(StringComparer.Ordinal));
}
