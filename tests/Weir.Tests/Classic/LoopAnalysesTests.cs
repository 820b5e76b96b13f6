using Weir.Analyses;
using Weir.Flow;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>What the loop analyses say. That it is true is tested by running the programs that the passes make from it.</summary>
public sealed class LoopAnalysesTests
{
    [Theory]
    [InlineData(6, "t: invariant; may move before the loop at line 5")]
    [InlineData(7, "s: not invariant; s changes in the loop")]
    [InlineData(9, "q: invariant; may not move, as it can fail where the loop would not have computed it")]
    [InlineData(11, "k: invariant; may not move, as the earlier value of k may still be read")]
    public void TheTextbookInvariants(int line, string expected) =>
        Assert.Equal(expected, Said(File.ReadAllText(Repository.Textbook("invariant")), Catalog.LoopInvariants, line));

    [Fact]
    public void TheFactorialCountsWithZAlone()
    {
        string factorial = File.ReadAllText(Repository.Textbook("factorial"));

        Assert.Equal("z: basic in the loop at line 4; step 1", Said(factorial, Catalog.InductionVariables, 5));
        Assert.Equal("", Said(factorial, Catalog.InductionVariables, 6));
    }

    [Theory]
    [InlineData("t := a + 1;\nu := t * 2;\nprint u;", 4, "u: invariant; may move before the loop at line 2")]
    [InlineData("t := a / n;\nu := t * 2;", 4, "u: invariant; may not move, as it reads an assignment that stays")]
    [InlineData("t := u * 2;", 3, "t: invariant; may not move, as it can fail where the loop would not have computed it")]
    [InlineData("t := a + 1;\nprint t;\nt := i;\nprint t;", 3,
        "t: invariant; may not move, as the loop assigns t elsewhere too; a + 1: invariant; may move before the loop at line 2")]
    [InlineData("print i + a * 2;", 3, "a * 2: invariant; may move before the loop at line 2")]
    [InlineData("t := a / 7;\nprint t;", 3, "t: invariant; may move before the loop at line 2")]
    [InlineData("read t;\nprint t;", 3, "t: not invariant; it reads input")]
    public void EachReasonIsGiven(string body, int line, string expected) =>
        Assert.Equal(expected.Split("; ").Order(), Said(InLoop(body), Catalog.LoopInvariants, line).Split("; ").Order());

    [Theory]
    [InlineData("t := i + 1;\nu := 4 * t - 7;", 4, "u: derived in the loop at line 2; 4 * i - 3")]
    [InlineData("t := i * a + n;", 3, "t: derived in the loop at line 2; a * i + n")]
    [InlineData("t := i * i;", 3, "")]
    [InlineData("n := n - a;", 3, "n: basic in the loop at line 2; step -a")]
    [InlineData("a := a + i;", 3, "")]
    public void OnlyLinearFunctionsAreDerived(string body, int line, string expected) =>
        Assert.Equal(expected, Said(InLoop(body), Catalog.InductionVariables, line));

    private static string InLoop(string body) => $"in a, n, i; loc t, u;\nwhile i < n {{\n{body}\ni := i + 1;\n}}";

    private static string Said(string text, Analysis analysis, int line)
    {
        using var program = FlowProgram.Parse(text, "p.flow");
        LineFacts facts = AnalysisFacts.Of(new Workspace(program).Load(program.Main), analysis).Lines.Single(
            each => each.Place.Span?.Line == line);
        return string.Join("; ", facts.Before!.Select(fact => $"{fact.Subject}: {fact.Value}"));
    }
}
