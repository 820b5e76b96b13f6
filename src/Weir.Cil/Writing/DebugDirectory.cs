using System.Buffers.Binary;
using System.IO.Compression;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;

namespace Weir.Cil;

/// <summary>A portable PDB, with the id and the SHA-256 checksum by which an assembly names it.</summary>
internal sealed record PdbImage(byte[] Bytes, BlobContentId Id, byte[] Checksum);

/// <summary>
/// Ties a finished image to its PDB (PE/COFF, "The .debug Section", and .NET's addendum to it). The PDB names rows of the image,
/// so it is made afterwards, and the directory goes at the end of the last section, where it moves nothing.
/// </summary>
internal static class DebugDirectory
{
    private const int EntrySize = 28;
    private const int SectionHeaderSize = 40;
    private const ushort PortablePdbVersion = 0x0100;
    private const ushort PortableCodeView = 0x504D;

    public static byte[] Append(byte[] image, PEHeaders headers, PdbImage pdb, string pdbName, bool embed)
    {
        List<Entry> entries =
        [
            new(DebugDirectoryEntryType.CodeView, PortablePdbVersion, PortableCodeView, pdb.Id.Stamp, CodeView(pdb, pdbName)),
            new(DebugDirectoryEntryType.PdbChecksum, 1, 0, 0, [.. "SHA256\0"u8, .. pdb.Checksum]),
            new(DebugDirectoryEntryType.Reproducible, 0, 0, 0, []),
        ];
        if (embed)
            entries.Add(
                new(DebugDirectoryEntryType.EmbeddedPortablePdb, PortablePdbVersion, PortablePdbVersion, 0, Compress(pdb.Bytes)));

        PEHeader header = headers.PEHeader!;
        SectionHeader last = headers.SectionHeaders[^1];
        int start = Align(last.VirtualSize, 4);
        byte[] directory = Serialize(entries, last.VirtualAddress + start, last.PointerToRawData + start);
        int virtualSize = start + directory.Length, rawSize = Align(virtualSize, header.FileAlignment);
        Array.Resize(ref image, last.PointerToRawData + rawSize);
        directory.CopyTo(image, last.PointerToRawData + start);

        int optional = headers.PEHeaderStartOffset;
        int debug = optional + (header.Magic == PEMagic.PE32 ? 144 : 160);
        int section = optional + headers.CoffHeader.SizeOfOptionalHeader
            + (SectionHeaderSize * (headers.SectionHeaders.Length - 1));
        Set(optional + 56, Align(last.VirtualAddress + virtualSize, header.SectionAlignment)); // SizeOfImage
        Set(debug, last.VirtualAddress + start);
        Set(debug + 4, entries.Count * EntrySize);
        Set(section + 8, virtualSize);
        Set(section + 16, rawSize);
        Set(section + 36, (int)(last.SectionCharacteristics & ~SectionCharacteristics.MemDiscardable));
        return image;

        void Set(int offset, int value) => BinaryPrimitives.WriteInt32LittleEndian(image.AsSpan(offset), value);
    }

    private static int Align(int value, int alignment) => (value + alignment - 1) / alignment * alignment;

    private static byte[] Serialize(List<Entry> entries, int address, int pointer)
    {
        var blob = new BlobBuilder();
        int offset = entries.Count * EntrySize;
        foreach (Entry entry in entries)
        {
            blob.WriteUInt32(0);
            blob.WriteUInt32(entry.Stamp);
            blob.WriteUInt16(entry.Major);
            blob.WriteUInt16(entry.Minor);
            blob.WriteInt32((int)entry.Type);
            blob.WriteInt32(entry.Data.Length);
            blob.WriteInt32(entry.Data.Length == 0 ? 0 : address + offset);
            blob.WriteInt32(entry.Data.Length == 0 ? 0 : pointer + offset);
            offset += entry.Data.Length;
        }

        entries.ForEach(entry => blob.WriteBytes(entry.Data));
        return blob.ToArray();
    }

    private static byte[] CodeView(PdbImage pdb, string name)
    {
        var blob = new BlobBuilder();
        blob.WriteBytes("RSDS"u8.ToArray());
        blob.WriteGuid(pdb.Id.Guid);
        blob.WriteInt32(1); // The age.
        blob.WriteUTF8(name + '\0');
        return blob.ToArray();
    }

    private static byte[] Compress(byte[] pdb)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write("MPDB"u8);
        writer.Write(pdb.Length);
        using (var deflate = new DeflateStream(stream, CompressionLevel.Optimal, leaveOpen: true))
            deflate.Write(pdb);
        return stream.ToArray();
    }

    private sealed record Entry(DebugDirectoryEntryType Type, ushort Major, ushort Minor, uint Stamp, byte[] Data);
}
