using System.Text;
using Weir.Ir;

namespace Weir;

/// <summary>Writes a file whole or not at all: into a temporary file beside it, which then takes its name.</summary>
internal static class AtomicFile
{
    private const int MaximumLinks = 40;

    private static readonly StringComparison PathComparison =
        OperatingSystem.IsWindows() || OperatingSystem.IsMacOS() ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;

    /// <summary>Writes UTF-8 text without a byte order mark.</summary>
    public static void WriteText(string path, Action<TextWriter> write, IEnumerable<string>? inputs = null) =>
        Write(path, inputs: inputs, write: stream =>
        {
            using var writer = new StreamWriter(stream, new UTF8Encoding(false), leaveOpen: true);
            write(writer);
        });

    /// <summary>Writes a file, unless it is one of the inputs. If writing fails, what was there stays.</summary>
    /// <exception cref="InputException">The file cannot or must not be written.</exception>
    public static void Write(string path, Action<Stream> write, IEnumerable<string>? inputs = null)
    {
        try
        {
            Check(path, inputs);
            using var device = OpenIfDevice(path);
            if (device is null)
                Replace(RealPath(path), write);
            else
                write(device);
        }
        catch (UnauthorizedAccessException e)
        {
            throw new InputException(
                $"{path}: no permission to write here. Choose another folder, or change its permissions.", e);
        }
        catch (IOException e)
        {
            throw new InputException($"{path}: cannot be written ({e.Message.TrimEnd('.')}). Choose another place.", e);
        }
    }

    /// <summary>Makes the checks that need no writing, so that a command can refuse before it starts its work.</summary>
    /// <exception cref="InputException">The file cannot or must not be written.</exception>
    public static void Check(string path, IEnumerable<string>? inputs = null)
    {
        if (string.IsNullOrWhiteSpace(path))
            throw new InputException("The output's path is empty. Name a file.");
        if (Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new InputException($"{path}: this names a folder. Name a file in it.");
        if (IsDeviceName(Path.GetFullPath(path)))
            return;

        string target = RealPath(path);
        if (!Directory.Exists(Path.GetDirectoryName(target)))
            throw new InputException($"{path}: the folder {Path.GetDirectoryName(target)} does not exist. Create it first.");
        if (inputs?.Any(input => File.Exists(input) && RealPath(input).Equals(target, PathComparison)) == true)
            throw new InputException($"{path}: this is an input, and inputs are never changed. Choose another name.");
        if (new FileInfo(target) is { Exists: true, IsReadOnly: true })
            throw new InputException($"{path}: this file is read-only. Choose another name, or change its permissions.");
    }

    /// <summary>Whether a path names a device, or a link to one.</summary>
    public static bool IsDevice(string path) => IsDeviceName(Path.GetFullPath(path)) || IsDeviceName(RealPath(path));

    private static void Replace(string target, Action<Stream> write)
    {
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".weir-{Path.GetRandomFileName()}");
        var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write);
        try
        {
            using (stream)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
                write(stream);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>Opens a device or a named pipe, which a rename would destroy. Returns null for anything else.</summary>
    private static Stream? OpenIfDevice(string path)
    {
        // Opening these anew would not share the position in a file that the shell has redirected them to.
        string full = Path.GetFullPath(path);
        if (full is "/dev/stdout" or "/dev/fd/1")
            return Console.OpenStandardOutput();
        if (full is "/dev/stderr" or "/dev/fd/2")
            return Console.OpenStandardError();

        bool isDevice = IsDevice(full);
        if (!isDevice && new FileInfo(RealPath(full)) is not { Exists: true, Length: 0 })
            return null;

        var stream = new FileStream(full, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice || !stream.CanSeek)
            return stream;

        stream.Dispose();
        return null;
    }

    /// <summary>
    /// Windows turns <c>NUL</c> and <c>CON</c> into <c>\\.\NUL</c> and <c>\\.\CON</c>. <c>/dev/shm</c> holds ordinary files.
    /// </summary>
    private static bool IsDeviceName(string fullPath) =>
        OperatingSystem.IsWindows()
            ? fullPath.StartsWith(@"\\.\", StringComparison.Ordinal)
            : Path.GetDirectoryName(fullPath) is "/dev" or "/dev/fd" or "/dev/pts" or "/proc/self/fd";

    /// <summary>The full path with every symbolic link in it followed.</summary>
    public static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        string real = Path.GetPathRoot(full)!;
        var pending = new Stack<string>(PartsOf(full).Reverse());
        for (int links = 0; pending.TryPop(out string? part);)
        {
            string next = Path.GetFullPath(Path.Join(real, part));
            if (new FileInfo(next).LinkTarget is not { } target)
            {
                real = next;
                continue;
            }

            if (++links > MaximumLinks)
                throw new InputException($"{path}: its symbolic links form a loop. Choose another name.");
            if (Path.IsPathRooted(target))
                real = Path.GetPathRoot(target)!;
            foreach (string inner in PartsOf(target).Reverse())
                pending.Push(inner);
        }

        return real;
    }

    private static string[] PartsOf(string path) =>
        path[Path.GetPathRoot(path)!.Length..].Split(
            [Path.DirectorySeparatorChar, Path.AltDirectorySeparatorChar], StringSplitOptions.RemoveEmptyEntries);
}
