using System.Reflection.PortableExecutable;

namespace Weir.Cil;

/// <summary>What an image holds besides CIL and metadata, none of which survives rewriting.</summary>
internal static class ImageTraits
{
    public static bool IsReadyToRun(this Image image) => image.Header().ManagedNativeHeaderDirectory.Size > 0;

    /// <summary>Whether it has native code that no CIL stands behind, or entry points for native callers.</summary>
    public static bool IsMixedMode(this Image image) =>
        image.Header().VtableFixupsDirectory.Size > 0 || !(image.Header().Flags.HasFlag(CorFlags.ILOnly) || image.IsReadyToRun());

    /// <summary>Whether it was signed with a private key. Public and delayed signing leave the signature zero.</summary>
    public static bool HasStrongNameSignature(this Image image)
    {
        DirectoryEntry signature = image.Header().StrongNameSignatureDirectory;
        PEMemoryBlock rest = image.Reader.GetSectionData(signature.RelativeVirtualAddress & int.MaxValue);
        return rest.GetContent(0, Math.Clamp(signature.Size, 0, rest.Length)).AsSpan().ContainsAnyExcept((byte)0);
    }

    public static bool HasAuthenticodeSignature(this Image image) => image.Reader.PEHeaders.PEHeader!.CertificateTableDirectory.Size > 0;

    public static bool HasSeveralFiles(this Image image) => image.Metadata.AssemblyFiles.Count > 0 || !image.Metadata.IsAssembly;

    private static CorHeader Header(this Image image) => image.Reader.PEHeaders.CorHeader!;
}
