namespace Weir;

/// <summary>Recognises copies of a file. Only files that agree in length and first block are read to the end.</summary>
internal static class IdenticalFiles
{
    private const int BlockSize = 4096;

    /// <summary>The paths in their order, without those whose bytes an earlier one has.</summary>
    public static List<string> Distinct(IReadOnlyList<string> paths)
    {
        var kept = new List<string>();
        var byFingerprint = new Dictionary<int, List<string>>();
        foreach (string path in paths)
        {
            int fingerprint = paths.Count == 1 ? 0 : FingerprintOf(path);
            if (!byFingerprint.TryGetValue(fingerprint, out var alike))
                byFingerprint[fingerprint] = alike = [];
            if (alike.Exists(other => AreSame(path, other)))
                continue;

            alike.Add(path);
            kept.Add(path);
        }

        return kept;
    }

    /// <summary>Whether two files have the same bytes. One that cannot be read is like no other; its reader says why.</summary>
    public static bool AreSame(string first, string second)
    {
        try
        {
            using FileStream left = File.OpenRead(first), right = File.OpenRead(second);
            if (left.Length != right.Length)
                return false;

            Span<byte> leftBlock = stackalloc byte[BlockSize], rightBlock = stackalloc byte[BlockSize];
            while (Read(left, leftBlock) is { IsEmpty: false } block)
            {
                if (!block.SequenceEqual(Read(right, rightBlock)))
                    return false;
            }

            return true;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private static int FingerprintOf(string path)
    {
        try
        {
            using var file = File.OpenRead(path);
            var hash = new HashCode();
            hash.AddBytes(Read(file, stackalloc byte[BlockSize]));
            return hash.ToHashCode();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return 0;
        }
    }

    private static Span<byte> Read(Stream stream, Span<byte> block) =>
        block[..stream.ReadAtLeast(block, block.Length, throwOnEndOfStream: false)];
}
