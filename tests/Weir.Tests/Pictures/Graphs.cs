using System.Text.Json;
using System.Xml.Linq;

namespace Weir.Tests;

/// <summary>Reads what <c>graph</c> prints.</summary>
internal static class Graphs
{
    public static JsonElement Graph(string input, string kind, params string[] options)
    {
        var run = Tool.Run(["graph", input, "--kind", kind, "--format", "json", .. options]);
        Assert.True(run.ExitCode == 0, run.Error);
        return run.Json.All("graphs")[^1];
    }

    public static JsonElement[] All(this JsonElement json, string name) => [.. json.GetProperty(name).EnumerateArray()];

    public static string? Text(this JsonElement json, string name) => json.GetProperty(name).GetString();

    public static string[] Strings(this JsonElement json, string name) =>
        Array.ConvertAll(json.All(name), item => item.ToString());

    public static JsonElement Node(this JsonElement graph, string id) => graph.All("nodes").Single(node => node.Text("id") == id);

    /// <summary>Each edge, as <c>from&gt;to label</c>.</summary>
    public static string[] Edges(this JsonElement graph) =>
        Array.ConvertAll(graph.All("edges"), edge => $"{edge.Text("from")}>{edge.Text("to")} {edge.Text("label")}".TrimEnd());
}

/// <summary>What an SVG document shows.</summary>
internal sealed class Svg(string text)
{
    private readonly XElement _root = XElement.Parse(text);

    public string[] Texts =>
        [.. _root.Descendants().Where(element => element.Name.LocalName == "text").Select(element => element.Value)];

    public int EdgeCount => OfClass("edge").Count();

    public System.Drawing.RectangleF[] Nodes =>
    [
        .. OfClass("node").Select(node => new System.Drawing.RectangleF(
            (float)node.Attribute("x")!, (float)node.Attribute("y")!, (float)node.Attribute("width")!,
                (float)node.Attribute("height")!)),
    ];

    private IEnumerable<XElement> OfClass(string name) =>
        _root.Descendants().Where(element => (string?)element.Attribute("class") == name);
}
