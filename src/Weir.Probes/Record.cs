using System.IO.MemoryMappedFiles;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Weir.Probes;

/// <summary>
/// The program's side of the record. The file is mapped into memory, so whatever is stored survives any end of the process, and
/// its threads and child processes share it. There is no static constructor to check for, and no lock to deadlock on.
/// </summary>
internal static unsafe class Record
{
    private static byte* s_file;
    private static long s_size;
    private static bool s_isMissing;

    /// <summary>Mapping the file loads assemblies, and the program may be listening for that.</summary>
    [ThreadStatic]
    private static bool t_isOpening;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Exercise(int fact)
    {
        byte* file = s_file;
        if (file == null || file[fact] == 0)
            Mark(fact);
    }

    public static long FlipsOf(int fact) => Mark(fact) is var entry && entry != null ? *(long*)(entry + RecordLayout.Value) : 0;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Violate(int fact, long value) => Violate(fact, value, "");

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static void Violate(int fact, object? value) => Violate(
        fact,
        value == null ? 0 : value is string ? RecordLayout.AString : RecordLayout.AnObject,
        value as string ?? value?.GetType().Name ?? "");

    private static void Violate(int fact, long value, string text)
    {
        byte* entry = Mark(fact);
        if (entry == null || Interlocked.Exchange(ref *(int*)(entry + RecordLayout.Violated), 1) != 0)
            return;
        *(long*)(entry + RecordLayout.Value) = value;
        *(int*)(entry + RecordLayout.TextLength) = text.Length;
        for (int i = 0; i < text.Length && i < RecordLayout.MaxTextLength; i++)
            ((char*)(entry + RecordLayout.Text))[i] = text[i];
    }

    /// <summary>Marks a fact as exercised, and gives its entry; null if there is no record.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static byte* Mark(int fact)
    {
        if (s_file == null && !s_isMissing && !t_isOpening)
            Open();
        byte* file = s_file;
        if (file == null)
            return null;
        if (file[fact] == 0)
            file[fact] = 1;
        return file + RecordLayout.EntryOf(fact, Volatile.Read(ref s_size));
    }

    /// <summary>Threads may race: each then has a view of the same pages, and none is ever unmapped.</summary>
    private static void Open()
    {
        t_isOpening = true;
        try
        {
            var stream = new FileStream(Find(), FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite | FileShare.Delete);
            MemoryMappedViewAccessor view = MemoryMappedFile
                .CreateFromFile(stream, null, 0, MemoryMappedFileAccess.ReadWrite, HandleInheritability.None, leaveOpen: false)
                .CreateViewAccessor();
            GCHandle.Alloc(view);
            Interlocked.Exchange(ref s_size, stream.Length);
            s_file = (byte*)view.SafeMemoryMappedViewHandle.DangerousGetHandle() + view.PointerOffset;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            s_isMissing = true;
        }
        finally
        {
            t_isOpening = false;
        }
    }

    /// <summary>The record lies in the program's folder, and this library there or below.</summary>
    private static string Find()
    {
        string? folder = typeof(Record).Assembly.Location;
        while (!string.IsNullOrEmpty(folder) && !File.Exists(Path.Combine(folder, RecordLayout.FileName)))
            folder = Path.GetDirectoryName(folder);
        return Path.Combine(string.IsNullOrEmpty(folder) ? AppContext.BaseDirectory : folder, RecordLayout.FileName);
    }
}
