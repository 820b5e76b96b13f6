using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>Moves a method's sequence points to its new code, and encodes them (Portable PDB, "Sequence Points Blob").</summary>
internal static class SequencePointBlob
{
    /// <summary>
    /// Each instruction gets the point that covered its origin. One without an origin goes with the one before it.
    /// </summary>
    public static List<(int Offset, SequencePoint Point)> Remap(SequencePoint[] points, CodeMap? map)
    {
        if (map is null)
            return [.. points.Select(point => (point.Offset, point))];
        List<(int, SequencePoint)> moved = [];
        int[] offsets = Array.ConvertAll(points, point => point.Offset);
        int current = -1;
        foreach (var (offset, origin) in map.Instructions)
        {
            int found = Array.BinarySearch(offsets, origin), covering = found >= 0 ? found : ~found - 1;
            if (covering >= 0 && covering != current)
                moved.Add((offset, points[current = covering]));
        }

        return moved;
    }

    /// <summary>Writes points, of which there is at least one. Returns their document if they have only one.</summary>
    public static DocumentHandle Encode(
        BlobBuilder blob, List<(int Offset, SequencePoint Point)> points, StandaloneSignatureHandle locals)
    {
        DocumentHandle document = points[0].Point.Document;
        bool hasOneDocument = points.TrueForAll(moved => moved.Point.Document == document);
        blob.WriteCompressedInteger(MetadataTokens.GetRowNumber(locals));
        if (!hasOneDocument)
            blob.WriteCompressedInteger(MetadataTokens.GetRowNumber(document));

        int previousOffset = 0;
        SequencePoint? previousVisible = null;
        foreach (var (offset, point) in points)
        {
            if (point.Document != document)
            {
                blob.WriteCompressedInteger(0);
                blob.WriteCompressedInteger(MetadataTokens.GetRowNumber(document = point.Document));
            }

            blob.WriteCompressedInteger(offset - previousOffset);
            previousOffset = offset;
            if (point.IsHidden)
            {
                blob.WriteUInt16(0); // No lines and no columns.
                continue;
            }

            WriteSpan(blob, point, previousVisible);
            previousVisible = point;
        }

        return hasOneDocument ? document : default;
    }

    private static void WriteSpan(BlobBuilder blob, SequencePoint point, SequencePoint? previous)
    {
        blob.WriteCompressedInteger(point.EndLine - point.StartLine);
        if (point.EndLine == point.StartLine)
            blob.WriteCompressedInteger(point.EndColumn - point.StartColumn);
        else
            blob.WriteCompressedSignedInteger(point.EndColumn - point.StartColumn);

        if (previous is { } before)
        {
            blob.WriteCompressedSignedInteger(point.StartLine - before.StartLine);
            blob.WriteCompressedSignedInteger(point.StartColumn - before.StartColumn);
        }
        else
        {
            blob.WriteCompressedInteger(point.StartLine);
            blob.WriteCompressedInteger(point.StartColumn);
        }
    }
}
