using Weir.Testing;

namespace Weir.Tests;

public sealed class DagTests
{
    [Fact]
    public void EqualComputationsShareANodeThatNamesTheirVariables()
    {
        var graph = Tool.Run("graph", Repository.Textbook("dag"), "--kind", "dag", "--format", "json").Json.GetProperty("graphs")[0];

        var nodes = graph.GetProperty("nodes").EnumerateArray().Select(node => node.GetProperty("label").GetString()
            + (node.TryGetProperty("variables", out var held) ? " " + string.Join(',', held.EnumerateArray()) : ""));
        Assert.Equal(["2", "x", "y", "+ w", "* z", "* u,t", "+", "+", "* v"], nodes);
        Assert.Equal(12, graph.GetProperty("edges").GetArrayLength());
    }
}
