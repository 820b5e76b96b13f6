using Weir.Core;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests;

public sealed class DrawingTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("cfg")]
    [InlineData("statements")]
    [InlineData("dominators")]
    [InlineData("post-dominators")]
    [InlineData("frontiers")]
    [InlineData("loops")]
    public void TheFirstNodeIsOnTopAndNoneOverlap(string kind)
    {
        string path = _folder.Write(
            "p.flow", "in n;\na: n := n - 1;\nif n > 9 goto a;\nif n = 3 goto c;\nb: print n;\nc: if n < 0 goto b;");
        string[] command = ["graph", path, "--kind", kind, "--format", "svg"];

        string text = Tool.Run(command).Output;

        var svg = new Svg(text);
        Assert.Equal(Graphs.Graph(path, kind).All("edges").Length, svg.EdgeCount);
        Assert.All(svg.Nodes[1..], node => Assert.True(node.Top > svg.Nodes[0].Bottom));
        Assert.All(svg.Nodes, node => Assert.Single(svg.Nodes, node.IntersectsWith));
        Assert.Contains("c: if n < 0 goto b", svg.Texts);
        Assert.Equal(text, Tool.Run(command).Output);
    }

    [Theory]
    [InlineData("out.SVG", "<svg ")]
    [InlineData("out.dot", "digraph {")]
    [InlineData("out.txt", "fib")]
    public void TheFileNameImpliesTheFormat(string name, string start)
    {
        Assert.Equal(0, Tool.Run("graph", Repository.Textbook("fibonacci"), "-o", _folder.PathOf(name)).ExitCode);
        Assert.StartsWith(start, File.ReadAllText(_folder.PathOf(name)));
    }

    [Theory]
    [InlineData("skip;\n", SvgWriter.MaxNodes, "602 nodes")]
    [InlineData("if x goto end;\n", 200, "layers")]
    public void TooLargeAGraphIsRefusedAndNothingIsWritten(string statement, int count, string cause)
    {
        string path = _folder.Write("p.flow", string.Concat(Enumerable.Repeat(statement, count)));

        var run = Tool.Run("graph", path, "--kind", "statements", "-o", _folder.PathOf("out.svg"));

        Assert.Equal(2, run.ExitCode);
        Assert.Contains(cause, run.Error);
        Assert.Contains("--method", run.Error);
        Assert.False(File.Exists(_folder.PathOf("out.svg")));
    }

    [Fact]
    public void TheLibraryDrawsAnyOrder()
    {
        FiniteOrder<int> divisors = FiniteOrder.Of([1, 2, 3, 4, 6, 12], (a, b) => b % a == 0);
        string svg = divisors.ToSvg();
        string dot = divisors.ToDot(n => $"<{n}>");

        Dictionary<string, float> heights =
            new Svg(svg).Texts.Zip(new Svg(svg).Nodes, (text, node) => (text, node.Y)).ToDictionary();
        Assert.All(divisors.CoveringEdges, edge => Assert.True(heights[$"{edge.Upper}"] < heights[$"{edge.Lower}"]));
        Assert.Equal(7, dot.Split(" -> ").Length - 1);
        Assert.Contains("&lt;12&gt;", dot);
        Assert.Empty(new Svg(FiniteOrder.Of<int>([], (a, b) => a <= b).ToSvg()).Nodes);
    }
}
