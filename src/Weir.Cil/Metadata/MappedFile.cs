using System.IO.MemoryMappedFiles;

namespace Weir.Cil;

/// <summary>A file mapped read-only into memory. It holds no file handle, so thousands can be open at once.</summary>
internal sealed unsafe class MappedFile : IDisposable
{
    private readonly MemoryMappedViewAccessor? _view;

    /// <exception cref="IOException">The file cannot be read, or has 2 GiB or more.</exception>
    /// <exception cref="UnauthorizedAccessException">The file may not be read.</exception>
    public MappedFile(string path)
    {
        if (LengthOf(path) == 0)
            return;
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read | FileShare.Delete, bufferSize: 0);
        Length = stream.Length <= int.MaxValue ? (int)stream.Length : throw new IOException("It has 2 GiB or more.");
        if (Length == 0)
            return;
        using var map =
            MemoryMappedFile.CreateFromFile(stream, null, 0, MemoryMappedFileAccess.Read, HandleInheritability.None, true);
        _view = map.CreateViewAccessor(0, 0, MemoryMappedFileAccess.Read);
        Start = (byte*)_view.SafeMemoryMappedViewHandle.DangerousGetHandle() + _view.PointerOffset;
    }

    public byte* Start { get; }

    public int Length { get; }

    public ReadOnlySpan<byte> Bytes => new(Start, Length);

    /// <summary>A file's length, without opening it. That of a pipe or device, where a read might never end, is zero.</summary>
    public static long LengthOf(string path) =>
        new FileInfo(File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path).Length;

    /// <summary>Whether an exception says that a file cannot be read.</summary>
    public static bool IsUnreadable(Exception e) => e is IOException or UnauthorizedAccessException;

    public void Dispose() => _view?.Dispose();
}
