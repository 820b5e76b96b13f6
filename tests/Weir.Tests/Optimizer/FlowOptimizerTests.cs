namespace Weir.Tests;

public sealed class FlowOptimizerTests
{
    [Fact]
    public void RandomProgramsKeepTheirMeaningAndDoLessWork()
    {
        FlowOutcome[] outcomes =
            [.. Enumerable.Range(0, 48).SelectMany(seed => FlowDifferential.Check(FlowDifferential.Generate(seed), seed))];
        AssertNoFault(outcomes);
        FlowOutcome[] optimised = [.. outcomes.Where(outcome => outcome.Transformation == FlowDifferential.Default)];
        Assert.InRange((double)optimised.Sum(outcome => outcome.After) / optimised.Sum(outcome => outcome.Before), 0, 0.8);
    }

    [Theory]
    [InlineData("x := a / b; x := 1; y := a ** b; y := 2;")]
    [InlineData("m := nil; if a > 0 { m := a; } x := m + 0; x := m * 0; y := m - m = 0;")]
    [InlineData("m := nil; if a > 0 { m := a; } x := -m; x := 0; y := 0;")]
    [InlineData("m := nil; x := 0; y := 0; if a > 0 { m.next := 1 / b; } if b > 0 { x := m.next; }")]
    [InlineData("m := 5; x := 0; y := 0; if a > 0 { m.next := 1 / b; } if b > 0 { x := m.next; }")]
    [InlineData("m := a; x := b; y := m; m := x; x := y; y := m;")]
    [InlineData("x := a; y := b; m := x; x := y; y := m;")]
    [InlineData("read m; read m; malloc m; read m.key; x := m.key; m.key := 1; y := x + m.key;")]
    [InlineData("while true { x := a; y := b; a := a / 2; if a = 0 { break; } if false { print m + 1; } }")]
    [InlineData("x := 0; y := 0; while x < 3 { x := x + 1; if b { if c { break; } y := y + a / b; } y := y + x * a; }")]
    [InlineData("m := nil; while true { print m.next; } x := 1; y := 2;")]
    public void HardCasesKeepTheirMeaning(string statements)
    {
        for (int seed = 0; seed < 4; seed++)
            AssertNoFault(FlowDifferential.Check($"in a, b, c; out x, y; loc m; {statements}", seed));
    }

    private static void AssertNoFault(IEnumerable<FlowOutcome> outcomes)
    {
        if (outcomes.FirstOrDefault(outcome => outcome.Fault is not null) is { Fault: { } fault })
            Assert.Fail(fault);
    }
}
