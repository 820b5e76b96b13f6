namespace Weir.Flow.Tests;

public class SizeTests
{
    private const int Long = 20_000;

    public static TheoryData<string, string, string, string> Nestings => new()
    {
        { "print ", "(", "1", ")" },
        { "print ", "- ", "x", "" },
        { "print ", "not ", "1", "" },
        { "print ", "1 ** ", "1", "" },
        { "print ", "(", "1", " * 1 + 1 << 1 & 1 ^ 1 | 1 = 1 and 1 or 1)" },
        { "print ", "1 or 1 and (", "1", ")" },
        { "print x", "", "", ".next" },
        { "", "if 1 { ", "skip", " }" },
        { "", "while x do\n", "x := 0", "\nend" },
        { "", "if (1) ", "skip", "" },
    };

    [Fact]
    public void AHundredThousandStatementsRun() =>
        Assert.Equal("100000", Programs.Run(Repeat(100_000, i => $"t{i + 1} := t{i} + 1\n") + "print t100000", "t0=0"));

    [Theory]
    [InlineData("if x = {0} {{ print {0} }} else ", "{ skip }")]
    [InlineData("if x = {0} then print {0} else ", "skip end")]
    public void ALongElseIfChainRuns(string arm, string last) =>
        Assert.Equal("19999",
            OnASmallStack(() => Programs.Run(Repeat(Long, i => string.Format(null, arm, i)) + last, "x=19999")));

    [Theory]
    [InlineData(" + x", "20001")]
    [InlineData(" and x", "1")]
    public void ALongChainOfOperatorsRuns(string link, string expected) =>
        Assert.Equal(expected, OnASmallStack(() => Programs.Run("print x" + Repeat(Long, _ => link), "x=1")));

    [Theory]
    [MemberData(nameof(Nestings))]
    public void NestingWorksUpToItsLimitAndIsRefusedBeyond(string start, string open, string middle, string close)
    {
        string Nest(int depth) => start + Repeat(depth, _ => open) + middle + Repeat(depth, _ => close);
        Assert.Contains("nested deeper than the limit of 500", OnASmallStack(() => Programs.ErrorOf(Nest(5000))));

        int deepest = 0;
        for (int step = 256; step > 0; step /= 2)
            deepest += Record.Exception(() => Programs.Parse(Nest(deepest + step))) is null ? step : 0;
        Assert.InRange(deepest, 50, 500);
        Assert.NotNull(OnASmallStack(() => Programs.Run("in x;" + Nest(deepest), "x=1")));
    }

    [Fact]
    public void RecursionAndLongListsNeedNoHostStack()
    {
        const string Text = "proc chain { in n; out p; loc rest; p := nil; if n > 0 { chain(n - 1, "
            + "rest); malloc p; p.next := rest } } chain(200000, p); print p";
        Assert.Equal(199_999, OnASmallStack(() => Programs.Run(Text)).Count(c => c == ':'));
    }

    [Fact]
    public void ADeepTreeInputNeedsNoHostStack()
    {
        string input = "t=" + Repeat(Long, _ => "[1,") + "nil" + Repeat(Long, _ => "]");
        Assert.Equal("n=20000",
            OnASmallStack(() => Programs.Run("in t: tree(l, r); out n; n := 0; while t { n++; t := t.l }", input)));
    }

    private static string Repeat(int count, Func<int, string> part) => string.Concat(Enumerable.Range(0, count).Select(part));

    /// <summary>Runs with the megabyte that is the least any platform gives a thread.</summary>
    private static string OnASmallStack(Func<string> work)
    {
        var task = new Task<string>(work);
        var thread = new Thread(() => task.RunSynchronously(TaskScheduler.Default), 1 << 20);
        thread.Start();
        thread.Join();
        return task.GetAwaiter().GetResult();
    }
}
