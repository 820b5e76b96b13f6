using System.Text.Json;
using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;
using Weir.Testing;
using static Weir.Tests.Graphs;

namespace Weir.Tests;

/// <summary>Holds the graphs of random programs against the set equations, which work on blocks.</summary>
public sealed class RandomStructureTests : IDisposable
{
    private const int Programs = 40;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EachOpOfAStatementIsInOneNodeOfThatStatement()
    {
        for (int seed = 0; seed < Programs; seed++)
        {
            using var program = FlowProgram.Parse(RandomFlowPrograms.Generate(seed), "p.flow");
            Workspace method = new Workspace(program).Load(program.Main);
            FlowGraph graph = StatementGraph.Of(method);

            var placed = graph.Nodes.SelectMany(node => node.Ops.Where(op => node.Statements.Contains(method.Statements.Of(op))));
            var all = Enumerable.Range(0, method.Body.OpCount).Where(op => method.Statements.Of(new ValueId(op)) is not null);
            Assert.Equal(all, placed.Select(op => op.Index).Order());
            Assert.Distinct(graph.Nodes.Select(node => node.Name));
        }
    }

    [Theory]
    [InlineData("dominators")]
    [InlineData("post-dominators")]
    public void TheTreeOfStatementsAgreesWithTheAnalysis(string kind)
    {
        int compared = 0;
        for (int seed = 0; seed < Programs; seed++)
        {
            JsonElement tree = Graph(Write(seed), kind, "--nodes", "statements", "-a", kind);
            Dictionary<string, JsonElement> nodes = tree.All("nodes").ToDictionary(node => node.Text("id")!);
            foreach (JsonElement node in nodes.Values.Where(node => int.TryParse(node.Text("id"), out _)))
            {
                if (!node.GetProperty("reachable").GetBoolean())
                    continue;

                // A line in several parts is passed if its first is.
                var lines = new HashSet<string>();
                for (string? id = node.Text("id"); id is not null; id = nodes[id].Text("parent"))
                    lines.UnionWith(!id.Contains('.') || id.EndsWith(".1", StringComparison.Ordinal)
                        ? nodes[id].Strings("lines")
                        : []);
                Assert.Equal(node.All("facts")[0].Strings(kind == "dominators" ? "after" : "before").Order(), lines.Order());
                compared++;
            }
        }

        Assert.True(compared > Programs);
    }

    [Fact]
    public void TheTraceTakesTheLowestOffer()
    {
        for (int seed = 0; seed < Programs; seed++)
        {
            JsonElement tree = Graph(Write(seed), "dominators", "--trace");
            Assert.Equal(tree.All("nodes").Length - 1, tree.All("trace").Length);
            Assert.All(tree.All("trace"), step => Assert.Equal(
                step.Text("semidominator"),
                step.All("offers").Select(offer => offer.Text("offer")!)
                    .MinBy(id => tree.Node(id).GetProperty("number").GetInt32())));
        }
    }

    private string Write(int seed) => _folder.Write($"p{seed}.flow", RandomFlowPrograms.Generate(seed));
}
