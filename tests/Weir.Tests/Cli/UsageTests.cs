namespace Weir.Tests;

public sealed class UsageTests
{
    private const string Range = "examples/textbook/range.flow";

    [Theory]
    [InlineData("analyse x", "Did you mean 'analyze'?")]
    [InlineData("analyze", "weir analyze --help")]
    [InlineData($"analyze {Range}", "Name at least one analysis with -a")]
    [InlineData($"analyze {Range} -a range", "Did you mean 'ranges'?")]
    [InlineData($"analyze {Range} -a ranges --strategy fast", "Choose from: wto, round-robin")]
    [InlineData($"analyze {Range} -a ranges --sumary", "Did you mean '--summary'?")]
    [InlineData($"analyze {Range} -a ranges --format xml", "There is no format 'xml'")]
    [InlineData($"analyze {Range} -a ranges --threads 0", "at least 1")]
    [InlineData($"ir {Range} --method mian", "Did you mean 'main'?")]
    [InlineData($"check {Range} --rules nothing", "There is no rule 'nothing'")]
    [InlineData("check missing.dll", "missing.dll")]
    [InlineData("check LICENSE", "LICENSE")]
    [InlineData($"ir {Range} -o missing/ir.txt", "does not exist")]
    public void AMistakeGetsOneLineAndExitCodeTwo(string arguments, string advice)
    {
        var run = Tool.Run(arguments.Split(' '));

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(advice, Assert.Single(run.Error.TrimEnd().Split('\n')));
    }

    [Fact]
    public void AWrongMethodPatternLeavesNoHalfOfTheJson() =>
        Assert.Equal("", Tool.Run("analyze", Range, "-a", "ranges", "--method", "nothing", "--format", "json").Output);

    [Fact]
    public void WithoutArgumentsItListsTheCommands()
    {
        var run = Tool.Run();

        Assert.Equal(0, run.ExitCode);
        Assert.Contains("analyze <input>", run.Output);
    }
}
