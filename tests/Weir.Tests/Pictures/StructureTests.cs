using System.Text.Json;
using Weir.Testing;
using static Weir.Tests.Graphs;

namespace Weir.Tests;

public sealed class StructureTests : IDisposable
{
    private static readonly string Factorial = Repository.Textbook("factorial"), Irreducible = Repository.Textbook("irreducible");

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("blocks")]
    [InlineData("statements")]
    public void FactorialHasOneLoopHeadedByLineFour(string nodes)
    {
        JsonElement graph = Graph(Factorial, "loops", "--nodes", nodes), loop = Assert.Single(graph.All("loops"));

        Assert.Equal(4, loop.GetProperty("line").GetInt32());
        Assert.Equal(["4", "5", "6", "7"], loop.Strings("lines"));
        Assert.True(graph.GetProperty("reducible").GetBoolean());
    }

    [Theory]
    [InlineData("blocks")]
    [InlineData("statements")]
    public void TheIrreducibleProgramFailsEveryTest(string nodes)
    {
        JsonElement loops = Graph(Irreducible, "loops", "--nodes", nodes);
        JsonElement intervals = Graph(Irreducible, "intervals", "--nodes", nodes);

        Assert.Empty(loops.All("loops"));
        Assert.Single(loops.All("offendingEdges"));
        Assert.All([loops, intervals, intervals.GetProperty("reduction")],
            test => Assert.False(test.GetProperty("reducible").GetBoolean()));
        Assert.Equal(3, intervals.All("derived")[^1].All("nodes").Length);
    }

    [Fact]
    public void CriticalEdgesAreMarkedAndSplit()
    {
        static int Critical(JsonElement graph) => graph.All("edges").Count(edge => edge.GetProperty("critical").GetBoolean());
        JsonElement split = Graph(Irreducible, "cfg", "--split-critical-edges");

        Assert.Equal((3, 0), (Critical(Graph(Irreducible, "cfg")), Critical(split)));
        Assert.Equal(7, split.All("nodes").Length);
        Assert.Contains("b0>s1 true", split.Edges());
    }

    [Fact]
    public void PhisGoToTheLoopHeader()
    {
        JsonElement graph = Graph(Factorial, "frontiers", "--nodes", "statements");

        Assert.Equal(["y 4", "z 4"],
            graph.All("variables").Select(variable => $"{variable.Text("name")} {variable.Strings("phis").Single()}"));
        Assert.Equal(["4"], graph.Node("6").Strings("frontier"));
    }

    [Fact]
    public void EachPartOfAConditionSaysWhatItAsks()
    {
        string path = _folder.Write("p.flow", "in a, b;\nif not (a < 1 or b < 2) {\n  print 1;\n}\nif not a {\n  print 2;\n}");
        JsonElement graph = Graph(path, "statements");

        Assert.Equal(
            ["entry>2.1", "2.1>5 true", "2.1>2.2 false", "2.2>5 true", "2.2>3 false", "3>5", "5>exit false", "5>6 true",
                "6>exit"],
            graph.Edges());
        Assert.Equal(("a < 1", "b < 2"), (graph.Node("2.1").Text("test"), graph.Node("2.2").Text("test")));
    }

    [Fact]
    public void FactsAreThoseOfEachNode()
    {
        static string Live(JsonElement node, string end) => string.Join(' ', node.All("facts")[0].Strings(end));
        string path = _folder.Write("p.flow", "in a, b, c;\nif a > 0 and b > 0 {\n  print c;\n}");
        JsonElement blocks = Graph(path, "cfg", "-a", "live-variables");
        JsonElement statements = Graph(path, "statements", "-a", "live-variables");

        Assert.Equal(("a b c", "b c"), (Live(blocks.Node("b0"), "before"), Live(blocks.Node("b0"), "after")));
        Assert.Equal(("c", ""), (Live(statements.Node("3"), "before"), Live(statements.Node("3"), "after")));
    }

    [Theory]
    [InlineData("factorial", "live-variables", 8, 12)]
    [InlineData("factorial", "constants", 4, 4)]
    [InlineData("factorial", "nullness", 4, 4)]
    [InlineData("factorial", "sign", 8, 12)]
    [InlineData("factorial", "parity", 4, 4)]
    public void LatticesHaveTheirShapes(string program, string lattice, int elements, int edges)
    {
        JsonElement graph = Graph(Repository.Textbook(program), "lattice", "-a", lattice);

        Assert.Equal((elements, edges), (graph.All("nodes").Length, graph.All("edges").Length));
    }

    [Fact]
    public void ALargeLatticeIsCutAndSaysSo()
    {
        string path = _folder.Write("p.flow", string.Concat(Enumerable.Range(1, 100).Select(n => $"print {n};\n")));
        JsonElement graph = Graph(path, "lattice", "-a", "constants");

        Assert.True(graph.GetProperty("truncated").GetBoolean());
        Assert.Equal(65, graph.All("nodes").Length);
        Assert.Contains("37 more are left out", graph.Strings("notes")[0]);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TrueMeansThatTheWrittenConditionHolds(bool optimize)
    {
        string path = new CSharpCompiler { Optimize = optimize, EmbedSource = true }.Compile(_folder.Root, """
            public static class C
            {
                public static void M(int a, int b, bool flag)
                {
                    if (a < b)
                        System.Console.Write(1);
                    if (!flag)
                        System.Console.Write(2);
                    try { System.Console.Write(3); }
                    finally { System.Console.Write(4); }
                }
            }
            """);

        JsonElement graph = Graph(path, "statements", "--method", "C.M");

        Assert.Subset(graph.Edges().ToHashSet(), new HashSet<string> { "5>6 true", "5>7 false", "7>8 true" });
        Assert.Equal("if (a < b)", graph.Node("5").Text("label"));
        Assert.False(graph.Node("7").TryGetProperty("test", out _));
        Assert.Contains(graph.All("edges"), edge => edge.Text("kind") == "exception");
        Assert.Contains(graph.All("edges"), edge => edge.Text("label") == "finally"
            && edge.Text("to")!.StartsWith("10", StringComparison.Ordinal));
    }

    [Fact]
    public void WithoutSourceTheOpsAreSpelled()
    {
        string path = new CSharpCompiler { Optimize = true, Pdb = PdbKind.None }
            .Compile(_folder.Root, "public static class C { public static int M(int[] a, int i) => a[i++] * (i + 2); }");

        Assert.Matches(
            @"^(%\d+) = a\n(%\d+) = i\ni = \2 \+ 1\nreturn \1\[\2\] \* \(i \+ 2\)$", Graph(path, "cfg").Node("b0").Text("label"));
    }

    [Theory]
    [InlineData("--kind=tree", "There is no kind of graph 'tree'")]
    [InlineData("--kind=lattice", "Name at least one lattice with -a")]
    [InlineData("--trace", "--trace goes with")]
    [InlineData("--output=x.png", "pictures are written as .svg or .dot")]
    public void WrongUsageIsExplained(string option, string message)
    {
        var run = Tool.Run("graph", Factorial, option);

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(message, run.Error);
    }
}
