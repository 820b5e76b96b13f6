using System.Text.Json;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>The textbook's programs through <c>optimize</c> and <c>structure</c>.</summary>
public sealed class FlowCommandTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    private string Copy => _folder.PathOf("copy.flow");

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("needed", "in x, y, z; out u, v;\nu := x * y;\nv := x + y;\n")]
    [InlineData("folding", "print 42;\n")]
    [InlineData("range", "out y;\ny := 0;\n")]
    [InlineData("bits", "in x; out y; loc b;\nb := x << 4;\ny := b & 255;\n")]
    public void TheProgramBecomes(string name, string expected) => Assert.Equal(expected, Rewrite("optimize", name));

    [Theory]
    [InlineData("common", "x=2 y=3", "w=1", 5)]
    [InlineData("dag", "x=2 y=3", "u=10 v=40", 3)]
    [InlineData("polynomial", "x=2 a=1 b=2 c=3 d=4 e=5 f=6", "g=66128", 14)]
    public void FewerOperationsRemain(string name, string inputs, string outputs, int operations)
    {
        Rewrite("optimize", name);
        Dictionary<string, long> executed = Run(inputs, outputs);
        Assert.Equal(operations, executed.Values.Sum());
        Assert.InRange(executed.GetValueOrDefault("*"), 1, 9);
        Assert.DoesNotContain("**", executed.Keys);
    }

    [Theory]
    [InlineData("n=3 d=0", "s=126 k=1", 0)]
    [InlineData("n=3 d=2", "s=135 k=2", 3)]
    [InlineData("n=0 d=2", "s=0 k=1", 0)]
    public void TheInvariantProductLeavesItsLoop(string inputs, string outputs, int divisions)
    {
        Rewrite("optimize", "invariant");
        Dictionary<string, long> executed = Run($"a=6 b=7 {inputs}", outputs);
        Assert.InRange(executed.GetValueOrDefault("*"), 0, 1);
        Assert.InRange(executed.GetValueOrDefault("/"), 0, divisions);
    }

    [Fact]
    public void TheInductionVariableGoes()
    {
        Assert.DoesNotMatch(@"\bi\b", Rewrite("optimize", "induction"));
        Assert.DoesNotContain("*", Run("", "s=3176").Keys);
    }

    [Theory]
    [InlineData("flags")]
    [InlineData("copying")]
    public void TheIrreducibleProgramLosesItsGotos(string method)
    {
        Assert.DoesNotContain("goto", Rewrite("structure", "irreducible", "--by", method), StringComparison.Ordinal);
        Run("n=3 c=0", "s=14");
        Run("n=3 c=1", "s=14");
    }

    [Theory]
    [InlineData("optimize")]
    [InlineData("structure")]
    public void WithoutAnOutputTheTextIsPrintedOrIsInTheJson(string command)
    {
        string text = Rewrite(command, "irreducible");
        Assert.Equal(new Tool(0, text, ""), Tool.Run(command, PathOf("irreducible")));
        JsonElement json = Tool.Run(command, PathOf("irreducible"), "--format", "json").Json;
        Assert.Equal(text, json.GetProperty("text").GetString());
        JsonElement run = Tool.Run("run", Copy, "n=1", "c=1", "--format", "json").Json;
        Assert.Equal(
            run.GetProperty("stats").GetProperty("instructions").GetInt32(),
            json.GetProperty("stats").GetProperty("instructionsAfter").GetInt32());
    }

    [Fact]
    public void TheTraceShowsTheProgramAfterEachPass() => Assert.Contains(
        "# main after dead-code\nin x, y, z; out u, v;\nu := x * y;\n", Tool.Run("optimize", PathOf("needed"), "--trace").Output,
            StringComparison.Ordinal);

    [Fact]
    public void AMethodThatMayReadAnUnassignedVariableIsKeptWithAWarning()
    {
        const string Text = "in a; loc x;\nif a { x := 1 }\nprint x * 0\n";
        _folder.Write("copy.flow", Text);
        Assert.Equal(
            new Tool(0, Text, "weir: warning: main is kept as it was: it may read 'x' before any assignment to it.\n"),
                Tool.Run("optimize", Copy));
    }

    [Theory]
    [InlineData("--by labels", "There is no way of structuring 'labels'")]
    [InlineData("other.flow", "takes one .flow file")]
    public void WrongUsageOfStructureIsExplained(string arguments, string message)
    {
        Tool run = Tool.Run(["structure", PathOf("irreducible"), .. arguments.Split(' ')]);
        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, run.Error, StringComparison.Ordinal);
    }

    private static string PathOf(string name) => $"examples/textbook/{name}.flow";

    private string Rewrite(string command, string name, params string[] options)
    {
        Tool run = Tool.Run([command, PathOf(name), "-o", Copy, .. options]);
        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        return File.ReadAllText(Copy);
    }

    /// <summary>Runs the copy, checks its outputs, and gives its operations.</summary>
    private Dictionary<string, long> Run(string inputs, string outputs)
    {
        JsonElement json =
            Tool.Run(["run", Copy, "--format", "json", .. inputs.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Json;
        Assert.Equal(outputs,
            string.Join(' ', json.GetProperty("outputs").EnumerateObject().Select(output => $"{output.Name}={output.Value}")));
        return json.GetProperty("operations").EnumerateObject()
            .ToDictionary(count => count.Name, count => count.Value.GetInt64());
    }
}
