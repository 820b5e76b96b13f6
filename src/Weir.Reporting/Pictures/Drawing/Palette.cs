namespace Weir.Reporting;

/// <summary>The colours and strokes of DOT and SVG: dark on light, and never the only sign of what they mean.</summary>
internal static class Palette
{
    public const string Ink = "#1b1f24";
    public const string Grey = "#59636e";
    public const string Paper = "#ffffff";

    private const string Blue = "#0b57b0";
    private const string Purple = "#8a4baf";

    private static readonly string[] Groups = ["#fff1b8", "#d3e8ff", "#d4f3d9", "#f3dcfb", "#ffdccb", "#cdf2f0"];

    public static string Fill(PictureNode node) => node.Group is { } group ? Groups[group % Groups.Length] : "#f6f8fa";

    public static (string Colour, double Width, bool IsDashed) Outline(PictureNode node) => node.Emphasis switch
    {
        Emphasis.Strong => (Ink, 3, false),
        Emphasis.Faint => (Grey, 1.5, true),
        _ => (Ink, 1.5, false),
    };

    public static (string Colour, double Width, bool IsDashed) Line(Stroke stroke) => stroke switch
    {
        Stroke.Exception => (Purple, 1.5, true),
        Stroke.Faint => (Grey, 1.2, true),
        Stroke.Back => (Blue, 2.6, false),
        Stroke.Critical => ("#b85c00", 2.6, false),
        Stroke.Offending => ("#c9182b", 2.6, false),
        _ => (Ink, 1.6, false),
    };

    public static (string Colour, bool IsBold) Text(RowKind kind) => kind switch
    {
        RowKind.Heading => (Ink, true),
        RowKind.Exception => (Purple, false),
        RowKind.Test => (Grey, false),
        RowKind.Fact => ("#0a6b3d", false),
        RowKind.Remark => (Blue, true),
        _ => (Ink, false),
    };
}
