using System.Text;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

/// <summary>The formats <c>dot</c> and <c>svg</c>.</summary>
internal static class PictureOutput
{
    public const string Dot = "dot", Svg = "svg";

    /// <summary>Whether a drawing was asked for.</summary>
    /// <exception cref="InputException">It was, in a format that there is not.</exception>
    public static bool IsWanted(Invocation invocation) =>
        Path.GetExtension(invocation.OutputPath)?.ToLowerInvariant() is ".png" or ".pdf" or ".jpg" or ".jpeg" or ".gif" or ".eps"
            ? throw new InputException(
                $"{invocation.OutputPath}: pictures are written as .svg or .dot. Write one of those, and convert it.")
            : invocation.Format is Dot or Svg;

    public static void Write(Invocation invocation, IReadOnlyList<Picture> pictures) => invocation.Write(stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        if (invocation.Format == Svg)
            SvgWriter.Write(pictures, writer);
        else
            DotWriter.Write(pictures, writer);
        return pictures.Count;
    });
}
