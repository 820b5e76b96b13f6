using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Weir.Cil;

/// <summary>The file of an assembly: its headers, sections and metadata (ECMA-335, II.24 and II.25).</summary>
internal sealed unsafe class Image : IDisposable
{
    private readonly MappedFile _file;
    private readonly SectionHeader[] _sections = [];

    /// <summary>Maps a file. The other members are for use only if <see cref="HasMetadata"/>.</summary>
    public Image(string path)
    {
        Path = path;
        _file = new MappedFile(path);
        if (!_file.Bytes.StartsWith("MZ"u8))
        {
            Kind = IsElfOrMachO(_file.Bytes) ? AssemblyKind.Native : AssemblyKind.NotAnImage;
            return;
        }

        try
        {
            Reader = new PEReader(_file.Start, _file.Length);
            _sections = [.. Reader.PEHeaders.SectionHeaders];
            Kind = IsTruncated() ? AssemblyKind.Damaged : Reader.HasMetadata ? AssemblyKind.Managed : AssemblyKind.Native;
            if (Kind != AssemblyKind.Managed)
                return;
            Metadata = Reader.GetMetadataReader(MetadataReaderOptions.None);
            if (!Metadata.IsAssembly)
                return;
            AssemblyDefinition assembly = Metadata.GetAssemblyDefinition();
            Name = Metadata.GetString(assembly.Name);
            CustomAttributeHandleCollection attributes = assembly.GetCustomAttributes();
            if (Metadata.HasAttribute(attributes, MetadataQueries.CompilerServices, "ReferenceAssemblyAttribute"))
                Kind = AssemblyKind.Reference;
        }
        catch (Exception e) when (IsCorruption(e))
        {
            Kind = AssemblyKind.Damaged;
        }
    }

    public string Path { get; }

    public AssemblyKind Kind { get; }

    public bool IsEmpty => _file.Length == 0;

    public bool HasMetadata => Kind is AssemblyKind.Managed or AssemblyKind.Reference;

    /// <summary>The assembly's simple name; empty for a module without a manifest.</summary>
    public string Name { get; } = "";

    public PEReader Reader { get; } = null!;

    public MetadataReader Metadata { get; } = null!;

    /// <summary>Whether an exception is one of those by which System.Reflection.Metadata rejects corrupt bytes.</summary>
    public static bool IsCorruption(Exception e) =>
        e is BadImageFormatException or OverflowException or ArgumentException or InvalidCastException or InvalidDataException;

    /// <summary>The bytes from a relative virtual address to the end of its section.</summary>
    public BlobReader At(int address)
    {
        foreach (ref readonly SectionHeader section in _sections.AsSpan())
        {
            int offset = address - section.VirtualAddress;
            if ((uint)offset < (uint)section.SizeOfRawData)
                return new BlobReader(_file.Start + section.PointerToRawData + offset, section.SizeOfRawData - offset);
        }

        throw new BadImageFormatException("The body lies outside the file.");
    }

    public void Dispose()
    {
        Reader?.Dispose();
        _file.Dispose();
    }

    private static bool IsElfOrMachO(ReadOnlySpan<byte> bytes) =>
        bytes is [0x7F, (byte)'E', (byte)'L', (byte)'F', ..] or [0xCE or 0xCF, 0xFA, 0xED, 0xFE, ..]
            or [0xCA, 0xFE, 0xBA, 0xBE, ..];

    private bool IsTruncated()
    {
        foreach (SectionHeader section in _sections)
        {
            if ((long)(uint)section.PointerToRawData + (uint)section.SizeOfRawData > _file.Length)
                return true;
        }

        return false;
    }
}
