using System.Text.Json;
using Weir.Testing;

namespace Weir.Tests.Tracing;

/// <summary><c>analyze --trace</c> and <c>--solution mop</c> as users meet them: formats, limits and errors.</summary>
public sealed class TraceCommandTests : IDisposable
{
    private const string Counting = "in n; out i;\ni := 0;\nwhile i < n { i := i + 1; }\n";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void ThePathsKnowASumThatTheFixpointDoesNot()
    {
        JsonElement method = Mop(Repository.Textbook("paths"), "--format", "json").Json.GetProperty("methods")[0];
        JsonElement improvement = Assert.Single(method.GetProperty("improvements").EnumerateArray());

        Assert.Equal("5", method.GetProperty("facts").EnumerateArray().Last().GetProperty("after").GetProperty("z").GetString());
        Assert.Equal("9 after", $"{improvement.GetProperty("line")} {improvement.GetProperty("where")}");
        Assert.Equal("5", improvement.GetProperty("mop").GetProperty("z").GetString());
    }

    [Fact]
    public void ALoopWithFinitelyManyFactsIsFollowedToItsEnd() =>
        Assert.Contains(
            "s: 4950", Mop(Flow("out s; loc i;\ns := 0; i := 0;\nwhile i < 100 { s := s + i; i := i + 1; }\nprint s;")).Output);

    [Fact]
    public void CorrelatedBranchesRuleALineOut()
    {
        string path = Flow("in c; loc x, y;\nif c { x := 1; y := 1; } else { x := 2; y := 2; }\nif x != y {\nprint 0;\n}");

        Assert.Matches(@"print 0; +\* unreachable", Mop(path).Output);
    }

    [Theory]
    [InlineData("text")]
    [InlineData("json")]
    [InlineData("latex")]
    public void EndlessPathsAreRefusedWithoutOutput(string format)
    {
        Tool run = Mop(Flow(Counting), "--path-budget", "1000", "--format", format);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Matches("^weir: error: main: for constants, .* over 1,000 steps.*--path-budget", run.Error);
    }

    [Fact]
    public void OneRefusedMethodDoesNotCostTheRest()
    {
        string path = Flow($"proc count {{ {Counting} }}\n{File.ReadAllText(Repository.Textbook("paths"))}");

        Tool run = Mop(path, "--path-budget", "1000", "--format", "json");

        Assert.Equal(0, run.ExitCode);
        Assert.Equal([false, true], run.Json.GetProperty("methods").EnumerateArray()
            .Select(method => method.TryGetProperty("mop", out _)));
        Assert.Equal(1, run.Json.GetProperty("stats").GetProperty("degraded").GetInt32());
        Assert.Equal(1, run.Json.GetProperty("stats").GetProperty("improvements").GetInt32());
        Assert.StartsWith("weir: warning: count has only the facts of the fixpoint", run.Error);
    }

    [Theory]
    [InlineData("--order 3,77", "'77', which is no line or label of reachable code. The nodes are: 2, 3, 4, 6, 7, 9, exit.")]
    [InlineData("--order ,", "--order takes lines or labels")]
    [InlineData("--order 3 --strategy queue", "--order is the order of --strategy chaotic")]
    [InlineData("--solution best", "Choose from: mfp, mop")]
    [InlineData("--bits", "add --trace")]
    [InlineData("--trace --summary", "leave one out")]
    [InlineData("--path-budget 5", "add --solution mop")]
    [InlineData("--trace -a use-def", "use-def is read off other analyses")]
    public void AWrongRequestIsExplained(string options, string expected)
    {
        var run = Tool.Run(["analyze", Repository.Textbook("paths"), "-a", "constants", .. options.Split(' ')]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(expected, run.Error);
    }

    [Fact]
    public void ATraceTooLargeToReadIsRefused()
    {
        string wide = Flow(string.Concat(Enumerable.Range(0, 1500).Select(i => $"print {i};\n")));
        string many =
            Flow(string.Concat(Enumerable.Range(0, DenseRun.MaxTracedMethods).Select(i => $"proc p{i} {{ skip; }}\n")) + "skip;");

        Assert.Contains("1,000,000 entries. Try --blocks", Tool.Run(
            "analyze", wide, "-a", "constants", "--trace", "--strategy", "rpo").Error);
        Assert.Equal(0, Tool.Run("analyze", wide, "-a", "constants", "--trace", "--strategy", "rpo", "--blocks").ExitCode);
        Assert.Contains("Choose some with --method", Tool.Run("analyze", many, "-a", "constants", "--trace").Error);
        Assert.Equal(0, Tool.Run("analyze", many, "-a", "constants", "--trace", "--method", "p7").ExitCode);
    }

    [Theory]
    [InlineData(
        "latex", "--trace", @"\code{caf\'{e}\_1 := a \% 2 \texttt{\symbol{124}} \codepoint{03BE} \& \texttt{\symbol{126}}a}")]
    [InlineData("latex", "--blocks", @"\code{\{a, \codepoint{03BE}\}}")]
    [InlineData("markdown", "--trace", @"| <code>café\_1 := a % 2 &#124; ξ &amp; \~a</code> |")]
    [InlineData("markdown", "--no-cache", "| `{a, ξ}` |")]
    public void UsersTextStaysText(string format, string option, string expected) => Assert.Contains(
        expected, Tool.Run(
            "analyze", Flow("café_1 := a % 2 | ξ & ~a;"), "-a", "live-variables", "--format", format, option).Output);

    [Theory]
    [InlineData(PdbKind.Beside)]
    [InlineData(PdbKind.None)]
    public void CompiledCodeWithHandlersIsTracedToo(PdbKind pdb)
    {
        string path = new CSharpCompiler { Pdb = pdb }.Compile(_folder.Root, """
            public static class C
            {
                public static int M(int n)
                {
                    int sum = 0;
                    try { for (int i = 0; i < 8 && n > 0; i++) sum += 100 / (n - i); }
                    catch (System.DivideByZeroException) { sum = -1; }
                    finally { n = 7; }
                    return sum + n;
                }
            }
            """);

        var run = Tool.Run("analyze", path, "-a", "constants,ranges,demanded-bits,busy-expressions,post-dominators", "--trace");

        Assert.Equal((0, ""), (run.ExitCode, run.Error));
        Assert.Contains("n ↦ 7", run.Output);
        Assert.Contains("↦ [0, 7]", run.Output);
    }

    private static Tool Mop(string path, params string[] options) =>
        Tool.Run(["analyze", path, "-a", "constants", "--solution", "mop", .. options]);

    private string Flow(string text) => _folder.Write($"p{text.Length}.flow", text);
}
