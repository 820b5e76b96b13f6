using System.IO.MemoryMappedFiles;
using Weir.Ir;
using static Weir.Probes.RecordLayout;

namespace Weir;

/// <summary>Weir's side of the file in which probes record what they see.</summary>
internal sealed class ProbeRecord : IDisposable
{
    private readonly MemoryMappedFile _file;
    private readonly MemoryMappedViewAccessor _view;
    private readonly long _size;

    /// <summary>Makes an empty record in a program's folder.</summary>
    public ProbeRecord(string folder, int probes)
    {
        (Folder, _size) = (folder, SizeFor(probes));
        var stream = new FileStream(
            Path.Join(folder, FileName), FileMode.Create, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
        _file = MemoryMappedFile.CreateFromFile(
            stream, null, _size, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false);
        _view = _file.CreateViewAccessor();
    }

    public string Folder { get; }

    /// <summary>
    /// How many probes a folder may hold already, as it does if a program that is being verified verifies itself.
    /// </summary>
    public static int ProbesIn(string folder) =>
        new FileInfo(Path.Join(folder, FileName)) is { Exists: true } record ? (int)EntryOf(0, record.Length) : 0;

    public void SetFlips(int probe, long bits) => _view.Write(EntryOf(probe, _size) + Value, bits);

    public bool IsExercised(int probe) => _view.ReadByte(probe) != 0;

    public bool IsViolated(int probe) => _view.ReadInt32(EntryOf(probe, _size) + Violated) != 0;

    /// <summary>The first value that violated a fact.</summary>
    public string Seen(int probe, IrType type)
    {
        long entry = EntryOf(probe, _size), value = _view.ReadInt64(entry + Value);
        if (type.Kind != TypeKind.Reference || value == 0)
            return Literals.Spell(type, value);
        int length = _view.ReadInt32(entry + TextLength);
        char[] start = new char[Math.Clamp(length, 0, MaxTextLength)];
        _view.ReadArray(entry + Text, start, 0, start.Length);
        string text = new string(start) + (length > MaxTextLength ? "..." : "");
        return value == AString ? Literals.Quote(text) : $"an object of the type {text}";
    }

    public void Dispose()
    {
        _view.Dispose();
        _file.Dispose();
    }
}
