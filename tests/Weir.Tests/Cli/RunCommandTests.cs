using System.Text.Json;
using Weir.Testing;

namespace Weir.Tests;

public sealed class RunCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("factorial", "x=5", "y = 120\n")]
    [InlineData("fibonacci", "n=10", "r = 55\n")]
    [InlineData("dag", "y=3 x=2", "u = 10\nv = 40\n")]
    public void PrintsTheOutputs(string program, string inputs, string expected) =>
        Assert.Equal(new Tool(0, expected, ""), Tool.Run(["run", Repository.Textbook(program), .. inputs.Split(' ')]));

    [Fact]
    public void ReadsStandardInputAndPrintsBeforeTheOutputs()
    {
        string path = _folder.Write("p.flow", "out y; loc a, b;\nread a; read b;\nprint a; print b;\ny := a * b;");

        Assert.Equal(new Tool(0, "6\n-7\ny = -42\n", ""), Tool.RunWithInput("6\n-7\n", "run", path));
        JsonElement json = Tool.RunWithInput("6 -7", "run", path, "--format", "json").Json;
        Assert.Equal(["6", "-7"], json.GetProperty("printed").EnumerateArray().Select(line => line.GetString()));
        Assert.Equal("-42", json.GetProperty("outputs").GetProperty("y").GetString());
        Assert.Equal(1, json.GetProperty("operations").GetProperty("*").GetInt32());
        Assert.Equal(5, json.GetProperty("stats").GetProperty("steps").GetInt32());
    }

    [Fact]
    public void CountsOperations() =>
        Assert.Matches(@"\n\* +5\n", Tool.Run("run", Repository.Textbook("factorial"), "x=5", "--operations").Output);

    [Fact]
    public void AFailedRunKeepsWhatItPrintedAndNamesTheLine()
    {
        string path = _folder.Write("p.flow", "in x;\nprint 1;\nprint 1 / x;");

        Tool text = Tool.Run("run", path, "x=0"), json = Tool.Run("run", path, "x=0", "--format", "json");

        Assert.Equal((1, "1\n", 1), (text.ExitCode, text.Output, json.ExitCode));
        Assert.Contains("p.flow:3:", text.Error);
        Assert.Equal(3, json.Json.GetProperty("error").GetProperty("line").GetInt32());
    }

    [Theory]
    [InlineData(22, 1)]
    [InlineData(23, 0)]
    public void TheStepLimitIsExact(int limit, int exitCode) =>
        Assert.Equal(exitCode, Tool.Run("run", Repository.Textbook("factorial"), "x=5", "--max-steps", $"{limit}").ExitCode);

    [Theory]
    [InlineData("--format=json", "no value is given for 'x'")]
    [InlineData("x=five", "expected a 64-bit integer")]
    [InlineData("q=1", "there is no input")]
    public void AWrongInputIsWrongUsage(string argument, string message)
    {
        var run = Tool.Run("run", Repository.Textbook("factorial"), argument);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Error);
    }
}
