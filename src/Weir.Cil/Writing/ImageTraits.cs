using System.Reflection.PortableExecutable;

namespace Weir.Cil;

/// <summary>What an image holds besides CIL and metadata, none of which survives rewriting.</summary>
internal static class ImageTraits
{
    public static bool IsReadyToRun(this Image image) => image.Header().ManagedNativeHeaderDirectory.Size > 0;

    /// <summary>Whether its precompiled code lies in an image that it shares with others (READYTORUN_FLAG_COMPONENT).</summary>
    public static bool IsCompositeComponent(this Image image) =>
        image.Contents(image.Header().ManagedNativeHeaderDirectory) is { Length: > 8 } header && (header[8] & 0x20) != 0;

    /// <summary>Whether it has native code that no CIL stands behind, or entry points for native callers.</summary>
    public static bool IsMixedMode(this Image image) =>
        image.Header().VtableFixupsDirectory.Size > 0 || !(image.Header().Flags.HasFlag(CorFlags.ILOnly) || image.IsReadyToRun());

    /// <summary>Whether it was signed with a private key. Public and delayed signing leave the signature zero.</summary>
    public static bool HasStrongNameSignature(this Image image) =>
        image.Contents(image.Header().StrongNameSignatureDirectory).ContainsAnyExcept((byte)0);

    public static bool HasAuthenticodeSignature(this Image image) =>
        image.Reader.PEHeaders.PEHeader!.CertificateTableDirectory.Size > 0;

    public static bool HasSeveralFiles(this Image image) => image.Metadata.AssemblyFiles.Count > 0 || !image.Metadata.IsAssembly;

    private static CorHeader Header(this Image image) => image.Reader.PEHeaders.CorHeader!;

    private static ReadOnlySpan<byte> Contents(this Image image, DirectoryEntry directory)
    {
        PEMemoryBlock rest = image.Reader.GetSectionData(directory.RelativeVirtualAddress & int.MaxValue);
        return rest.GetContent(0, Math.Clamp(directory.Size, 0, rest.Length)).AsSpan();
    }
}
