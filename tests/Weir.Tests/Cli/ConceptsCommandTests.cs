using System.Text.Json;
using Weir.Testing;
using static Weir.Tests.Graphs;

namespace Weir.Tests;

public sealed class ConceptsCommandTests : IDisposable
{
    private static readonly string Planets = Repository.PathOf("examples/textbook/planets.csv");

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ThePlanetsHaveTwelveConcepts()
    {
        JsonElement json = Tool.Run("concepts", Planets, "--format", "json").Json;
        JsonElement[] concepts = json.All("concepts");

        Assert.Equal((12, 18), (concepts.Length, json.All("edges").Length));
        Assert.All(json.All("edges"), edge => Assert.ProperSubset(
            concepts[edge.GetProperty("from").GetInt32()].Strings("objects").ToHashSet(),
            concepts[edge.GetProperty("to").GetInt32()].Strings("objects").ToHashSet()));
        Assert.Equal(
            ["small", "near"],
            json.All("implications").Single(rule => rule.Strings("premise") is ["no moon"]).Strings("conclusion"));
        Assert.Contains("\"no moon\" implies \"small\" and \"near\"", Tool.Run("concepts", Planets).Output);
    }

    [Fact]
    public void ThePictureNamesEachObjectAndAttributeOnce()
    {
        var svg = new Svg(Tool.Run("concepts", Planets, "--format", "svg").Output);
        string[] names = [.. svg.Texts.SelectMany(text => text.Split(", "))];

        Assert.Equal((12, 18), (svg.Nodes.Length, svg.EdgeCount));
        Assert.All(["Pluto", "Earth", "Mars", "moon", "no moon", "small"], name => Assert.Single(names, name));
    }

    [Fact]
    public void NamesStayTextInPictures()
    {
        string path = _folder.Write("t.csv", "name,<b>&\\N,b\n</text>\u0007\uFFFF,x,\nplain,,x");

        Assert.Subset(
            new Svg(Tool.Run("concepts", path, "--format", "svg").Output).Texts.ToHashSet(),
            new HashSet<string> { "<b>&\\N", "</text>\\u0007\uFFFD" });
        Assert.Contains("&lt;b&gt;&amp;\\\\N", Tool.Run("concepts", path, "--format", "dot").Output);
    }

    [Theory]
    [InlineData("--max-concepts=1000", "t.csv: The table has more than the limit of 1,000 concepts")]
    [InlineData("--format=svg", "t.csv has 1,024 nodes")]
    public void ALimitIsOneLineThatNamesTheFile(string option, string message)
    {
        int[] all = [.. Enumerable.Range(0, 10)];
        string Row(int row) => $"o{row},{string.Join(',', all.Select(column => column == row ? "" : "x"))}\n";
        string path = _folder.Write("t.csv", $"name,a{string.Join(",a", all)}\n{string.Concat(all.Select(Row))}");

        var run = Tool.Run("concepts", path, option);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }
}
