using System.Text.Json.Nodes;
using Weir.Analyses;

namespace Weir.Reporting;

/// <summary>How a picture is read.</summary>
internal enum PictureForm
{
    /// <summary>Arrows, from the first node downwards.</summary>
    Flow,

    /// <summary>Each edge leads to a child. Nodes come in preorder.</summary>
    Tree,

    /// <summary>Each edge leads from an element to one directly below it.</summary>
    Hasse,
}

/// <summary>A graph with all that is said about it. Text, JSON, DOT and SVG are each written from this.</summary>
/// <param name="name">What it is a picture of, such as a method.</param>
/// <param name="subject">What it shows of that.</param>
/// <param name="form">How it is read.</param>
internal sealed class Picture(string name, string subject, PictureForm form)
{
    public string Name => name;

    public string Subject => subject;

    public string Title => string.Join(": ", new[] { name, subject }.Where(part => part.Length > 0));

    public PictureForm Form => form;

    public List<PictureNode> Nodes { get; } = [];

    public List<PictureEdge> Edges { get; } = [];

    /// <summary>Sentences that go with it in every format.</summary>
    public List<string> Notes { get; } = [];

    /// <summary>Details for readers of text.</summary>
    public List<PictureTable> Tables { get; } = [];

    /// <summary>The same details for readers of JSON.</summary>
    public JsonObject Fields { get; } = [];

    /// <summary>Graphs that are derived from this one, and are drawn beside it.</summary>
    public List<Picture> Derived { get; } = [];

    public static string Set(IEnumerable<string> members) => $"{{{string.Join(", ", members)}}}";

    public static JsonArray Array(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    public static JsonArray Array(IEnumerable<int> items) => [.. items.Select(item => (JsonNode)item)];
}

/// <summary>A table under a title. Its first row names the columns.</summary>
internal sealed record PictureTable(string Title, IReadOnlyList<string[]> Rows);

/// <summary>What a row of a node says.</summary>
internal enum RowKind
{
    /// <summary>What the node is: a statement, an element, some objects.</summary>
    Content,

    /// <summary>The node's name.</summary>
    Heading,

    /// <summary>What the labels of its edges refer to.</summary>
    Test,

    /// <summary>What an analysis knows there.</summary>
    Fact,

    /// <summary>What the structure says of it.</summary>
    Remark,

    /// <summary>Where an edge leads that is not drawn.</summary>
    Exception,
}

/// <summary>A line of text in a node, with what stands in the margin before it.</summary>
internal readonly record struct Row(RowKind Kind, string Text, string Margin = "");

/// <summary>What an analysis knows at a node. A part of a statement may lack the facts of either end.</summary>
internal sealed record NodeFacts(Analysis Analysis, BlockFacts Facts, bool HasBefore, bool HasAfter);

/// <summary>How much a node stands out.</summary>
internal enum Emphasis
{
    Normal,
    Faint,
    Strong,
}

internal sealed class PictureNode(string id)
{
    public string Id => id;

    public List<Row> Rows { get; } = [];

    /// <summary>The source lines of its statements.</summary>
    public IReadOnlyList<int> Lines { get; init; } = [];

    /// <summary>Whether it is a pill with centred text, rather than a box of code.</summary>
    public bool IsRound { get; init; }

    public Emphasis Emphasis { get; set; }

    /// <summary>Nodes of one group have one colour.</summary>
    public int? Group { get; set; }

    public JsonObject Fields { get; } = [];

    public List<NodeFacts> Facts { get; } = [];

    /// <summary>Its content, or else its name.</summary>
    public string Label =>
        string.Join('\n', Rows.Where(row => row.Kind == RowKind.Content).Select(row => row.Text).DefaultIfEmpty(id));
}

/// <summary>How an edge is drawn.</summary>
internal enum Stroke
{
    Plain,
    Exception,
    Faint,
    Back,
    Critical,
    Offending,
}

/// <summary>An edge between places in <see cref="Picture.Nodes"/>. Its kind is its name in JSON.</summary>
internal sealed class PictureEdge(int from, int to, string kind)
{
    public int From => from;

    public int To => to;

    public string Kind => kind;

    /// <summary>When it is taken.</summary>
    public string? Label { get; init; }

    /// <summary>What the structure says of it.</summary>
    public List<string> Remarks { get; } = [];

    public Stroke Stroke { get; set; }

    public JsonObject Fields { get; } = [];

    public string Caption => string.Join(", ", Label is null ? Remarks : Remarks.Prepend(Label));

    public void Mark(string remark, Stroke stroke)
    {
        Remarks.Add(remark);
        Stroke = stroke;
    }
}
