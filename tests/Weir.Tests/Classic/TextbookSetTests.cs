using System.Text.Json;
using Weir.Analyses;
using Weir.Testing;

namespace Weir.Tests.Classic;

public sealed class TextbookSetTests
{
    private const string Inputs = ", m@0, n@0, u1@0, u2@0, u3@0";

    [Theory]
    [InlineData("reaching", "reaching-definitions", "a@4, a@9, i@2, i@6, i@11, j@3, j@7" + Inputs, 6)]
    [InlineData("reaching", "reaching-definitions", "a@4, a@9, i@6, j@7" + Inputs, 9, 11)]
    [InlineData("reaching", "must-reach-definitions", "i@6, j@7" + Inputs, 9)]
    [InlineData("reaching", "use-def", "i@2, i@6, i@11", 6)]
    [InlineData("reaching", "def-use", "j@5, j@7, j@8", 7)]
    [InlineData("reaching", "def-use", "a@end", 4, 9)]
    [InlineData("needed", "live-variables", "x, y, z", 2)]
    [InlineData("needed", "live-variables", "u, x, y, z", 3)]
    [InlineData("needed", "live-variables", "x, y", 4)]
    [InlineData("needed", "live-variables", "u, x, y", 5)]
    [InlineData("needed", "needed-variables", "x, y", 2, 3, 4)]
    [InlineData("needed", "needed-variables", "u, x, y", 5)]
    [InlineData("common", "available-expressions", "x + y", 3, 4, 6)]
    [InlineData("common", "available-expressions", "", 2, 5)]
    [InlineData("common", "busy-expressions", "x + y", 4)]
    [InlineData("available", "available-expressions", "x + y, t * t", 5, 6)]
    [InlineData("available", "available-expressions", "x + y, t * t, z > t", 7, 9, 11)]
    [InlineData("available", "partially-available-expressions", "x + y, x * z, t * t, z > t, i > 0", 5)]
    [InlineData("available", "busy-expressions", "x + y, i - 1", 5)]
    public void HoldsBefore(string program, string analysis, string expected, params int[] lines)
    {
        var listing = new Listing(Listing.Textbook(program), Catalog.All.Single(known => known.Name == analysis));
        Assert.All(lines, line => Assert.Equal(expected, listing.Before(line)));
    }

    [Fact]
    public void AnAssignmentKillsTheOtherDefinitions()
    {
        var reaching = new Listing(Listing.Textbook("reaching"), Catalog.ReachingDefinitions);
        Assert.Equal("a@9, i@6, j@7" + Inputs, reaching.After(9));
        Assert.Equal("a@4, a@9, i@11, j@7" + Inputs, reaching.After(11));
    }

    [Fact]
    public void AnAssignmentIsDeadIfItsTargetIsNotNeeded()
    {
        var needed = new Listing(Listing.Textbook("needed"), Catalog.NeededVariables);
        (int Line, string Target)[] assignments = [(2, "u"), (3, "v"), (4, "u"), (5, "v")];
        Assert.Equal(
            [2, 3], assignments.Where(pair => !needed.After(pair.Line)!.Contains(pair.Target)).Select(pair => pair.Line));
    }

    [Fact]
    public void DominatorsOfTheTenNodeGraph()
    {
        // Node n is line n. Node 4 has three ways out and node 8 too, so each takes two statements.
        Workspace method = Listing.Load("""
            1: if c goto 3;
            2: skip;
            3: skip;
            4: if c goto 3; if c goto 6;
            5: goto 7;
            6: skip;
            7: if c goto 4;
            8: if c goto 3; if c goto 10;
            9: goto 1;
            10: goto 7;
            """);
        Assert.Equal("1, 3, 4, 7, 8", new Listing(method, Catalog.Dominators).After(8));
        Assert.Equal("1, 3, 4", new Listing(method, Catalog.Dominators).Before(7));
    }

    [Fact]
    public void PostDominatorsOfTheSixNodeGraph()
    {
        var listing = new Listing(
            Listing.Load("if c goto f;\nif c goto d;\ngoto e;\nd: skip;\ne: skip;\nf: skip;"), Catalog.PostDominators);
        Assert.Equal(["1, 6", "2, 5, 6", "3, 5, 6", "4, 5, 6", "5, 6"], Enumerable.Range(1, 5).Select(listing.Before));
    }

    [Theory]
    [InlineData("print a = 3", "a = 3")]
    [InlineData("print (a + b) * (b + a)", "a + b, b + a, (a + b) * (b + a)")]
    [InlineData("print a - (b - 1) - -2", "b - 1, a - (b - 1), a - (b - 1) - -2")]
    [InlineData("print a & 1 = 0", "a & 1, a & 1 = 0")]
    [InlineData("print (a > b) = 0", "a > b, (a > b) = 0")]
    [InlineData("print (-a) ** b ** 2", "-a, b ** 2, (-a) ** b ** 2")]
    [InlineData("print p.next = nil; print p != nil", "p != nil")]
    [InlineData("a := a + b", "")]
    [InlineData("print a < 1 and b < 2", "a < 1")]
    public void ExpressionsAreSpelledAsInTheSource(string line, string available) =>
        Assert.Equal(available, new Listing(Listing.Load(line), Catalog.AvailableExpressions).After(1));

    [Fact]
    public void OnlyALineWithoutAPathHasNoSet()
    {
        Workspace method = Listing.Load("if 0 goto two;\ngoto end;\nprint 1;\ntwo: print 2;");
        foreach (Analysis analysis in SetAnalyses.All)
        {
            var listing = new Listing(method, analysis);
            Assert.Equal([3], Enumerable.Range(1, 4).Where(line => listing.Before(line) is null));
            Assert.Equal([3], Enumerable.Range(1, 4).Where(line => listing.After(line) is null));
        }
    }

    [Fact]
    public void BlocksHaveTheSetsOfTheDragonBook()
    {
        JsonElement json = Tool.Run(
            "analyze", Repository.Textbook("reaching"), "-a", "reaching-definitions", "--blocks", "--format", "json").Json;
        JsonElement[] blocks = [.. json.GetProperty("methods")[0].GetProperty("blocks").EnumerateArray()];
        string Column(string name) =>
            string.Join(" | ", blocks.Select(block => string.Join(' ', block.GetProperty(name).EnumerateArray())));
        Assert.Equal("2 3 4 | 5 | 6 7 8 | 9 | 11", Column("lines"));
        Assert.Equal("a@4 i@2 j@3 |  | i@6 j@7 | a@9 | i@11", Column("gen"));
        Assert.Equal("a@9 i@6 i@11 j@7 |  | i@2 i@11 j@3 | a@4 | i@2 i@6", Column("kill"));
        Assert.StartsWith("m@0 n@0 u1@0 u2@0 u3@0 | a@4 a@9 i@2 i@6 i@11 j@3 j@7 m@0", Column("in"));

        // The exit, which has no statement and is not listed, holds what the loop's test does.
        int sizes = blocks.Append(blocks[1]).Sum(block => block.GetProperty("out").GetArrayLength());
        Assert.Equal(sizes, json.GetProperty("stats").GetProperty("found").GetProperty("reaching-definitions").GetInt32());
    }
}
