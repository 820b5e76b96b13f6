using System.IO.Compression;
using System.Reflection.Metadata;
using System.Security.Cryptography;
using System.Text;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Finds the text that a PDB's document was compiled from: embedded in the PDB, or in a file that has its checksum.
/// </summary>
internal static class SourceFiles
{
    /// <summary>How many of the last segments of a path are tried under the folders around an assembly.</summary>
    private const int MaxSegments = 32;

    private static readonly Guid EmbeddedSource = new("0E8A571B-6926-466E-B4AD-8AB04611F5FE");

    /// <summary>
    /// The text of a file; null if it is not to be had, or if two inputs were built from different files of that name.
    /// </summary>
    public static string? Read(string file, IReadOnlyList<CilModule> modules)
    {
        string? text = null;
        byte[]? checksum = null;
        foreach (CilModule module in modules)
        {
            try
            {
                if (module.Pdb.Metadata is not { } pdb || module.Pdb.Find(file) is not { IsNil: false } document)
                    continue;
                byte[] own = pdb.GetBlobBytes(pdb.GetDocument(document).Hash);
                if (checksum?.Length == own.Length && !own.AsSpan().SequenceEqual(checksum))
                    return null;
                checksum = own;
                if (text is null && (ReadEmbedded(pdb, document) ?? ReadMatching(file, module.Image.Path, checksum)) is { } bytes)
                    text = TextFile.Decode(bytes, file);
            }
            catch (Exception e) when (Image.IsCorruption(e) || e is EndOfStreamException)
            {
                module.Pdb.ReportCorruption();
            }
            catch (InputException)
            {
                return null; // It is not text.
            }
        }

        return text;
    }

    private static byte[]? ReadEmbedded(MetadataReader pdb, DocumentHandle document)
    {
        foreach (CustomDebugInformationHandle handle in pdb.GetCustomDebugInformation(document))
        {
            CustomDebugInformation information = pdb.GetCustomDebugInformation(handle);
            if (pdb.GetGuid(information.Kind) != EmbeddedSource)
                continue;
            BlobReader blob = pdb.GetBlobReader(information.Value);
            int size = blob.ReadInt32(); // Zero if the text is not deflated.
            byte[] stored = blob.ReadBytes(blob.RemainingBytes);
            if (size is <= 0 or > TextFile.DefaultMaxBytes)
                return size == 0 ? stored : null;
            byte[] bytes = new byte[size];
            using var inflater = new DeflateStream(new MemoryStream(stored), CompressionMode.Decompress);
            inflater.ReadExactly(bytes);
            return bytes;
        }

        return null;
    }

    private static byte[]? ReadMatching(string file, string assembly, byte[] checksum)
    {
        foreach (string path in Candidates(file, assembly))
        {
            try
            {
                if (File.Exists(path) && MappedFile.LengthOf(path) is > 0 and <= TextFile.DefaultMaxBytes
                    && File.ReadAllBytes(path) is var bytes && Matches(bytes, checksum))
                {
                    return bytes;
                }
            }
            catch (Exception e) when (MappedFile.IsUnreadable(e))
            {
                // Another candidate may do.
            }
        }

        return null;
    }

    /// <summary>
    /// The path itself; then, as it may have been mapped to <c>/_/</c> or moved, its tails under each folder around the assembly.
    /// </summary>
    private static IEnumerable<string> Candidates(string file, string assembly)
    {
        // An input must not make Weir contact a server of its choosing.
        if (file is not ['\\' or '/', '\\' or '/' or '?', ..])
            yield return file;
        string[] segments = file.Split(['/', '\\'], StringSplitOptions.RemoveEmptyEntries);
        for (int first = Math.Max(0, segments.Length - MaxSegments); first < segments.Length; first++)
        {
            string tail = Path.Join(segments.AsSpan(first));
            for (string? folder = Path.GetDirectoryName(assembly); folder is not null; folder = Path.GetDirectoryName(folder))
                yield return Path.Join(folder, tail);
        }
    }

    /// <summary>Version control may have changed the line ends since the build, which moves no line or column.</summary>
    private static bool Matches(byte[] bytes, byte[] checksum)
    {
        if (HasChecksum(bytes, checksum))
            return true;
        string unix = Encoding.Latin1.GetString(bytes).Replace("\r\n", "\n", StringComparison.Ordinal);
        return HasChecksum(Encoding.Latin1.GetBytes(unix), checksum)
            || HasChecksum(Encoding.Latin1.GetBytes(unix.Replace("\n", "\r\n", StringComparison.Ordinal)), checksum);
    }

    private static bool HasChecksum(byte[] bytes, byte[] checksum)
    {
        HashAlgorithmName? algorithm = checksum.Length switch
        {
            MD5.HashSizeInBytes => HashAlgorithmName.MD5,
            SHA1.HashSizeInBytes => HashAlgorithmName.SHA1,
            SHA256.HashSizeInBytes => HashAlgorithmName.SHA256,
            SHA384.HashSizeInBytes => HashAlgorithmName.SHA384,
            SHA512.HashSizeInBytes => HashAlgorithmName.SHA512,
            _ => null,
        };
        return algorithm is { } name && CryptographicOperations.HashData(name, bytes).AsSpan().SequenceEqual(checksum);
    }
}
