using System.Text;
using System.Text.Unicode;

namespace Weir.Ir;

/// <summary>
/// Reads text as people save it: UTF-8, UTF-16 with or without a byte order mark, UTF-32 with one, or else Windows-1252.
/// </summary>
internal static class TextFile
{
    /// <summary>The size of the largest file that is read, unless the caller names another.</summary>
    public const int DefaultMaxBytes = 256 << 20;

    /// <summary>The text of a file, pipe or device, without its byte order mark and with its line ends as they are.</summary>
    /// <exception cref="InputException">The file is missing, unreadable, too large or not text.</exception>
    public static string Read(string path, int maxBytes = DefaultMaxBytes)
    {
        try
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 0);
            return Decode(ReadAll(file, path, maxBytes), path);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: there is no such file. Check the path.", e);
        }
        catch (UnauthorizedAccessException e)
        {
            string cause = Directory.Exists(path)
                ? "this is a folder. Name a file in it."
                : "access is denied. Check its permissions.";
            throw new InputException($"{path}: {cause}", e);
        }
        catch (Exception e) when (e is IOException or ArgumentException or NotSupportedException)
        {
            throw new InputException($"{path}: the file cannot be read. {e.Message}", e);
        }
    }

    /// <summary>The text in the bytes of the file <paramref name="path"/>.</summary>
    /// <exception cref="InputException">The bytes are not text.</exception>
    public static string Decode(ReadOnlySpan<byte> bytes, string path)
    {
        string text = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => DecodeBytewise(bytes[3..]),
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32.GetString(bytes[4..]),
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(bytes[4..]),
            [0xFF, 0xFE, ..] => Encoding.Unicode.GetString(bytes[2..]),
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode.GetString(bytes[2..]),
            _ => bytes.Contains((byte)0) && Utf16Of(bytes) is { } utf16 ? utf16.GetString(bytes) : DecodeBytewise(bytes),
        };

        // Text has no control characters below the bell; executables, archives and pictures have them within a few bytes.
        return text.AsSpan().ContainsAnyInRange('\0', '\u0006')
            ? throw new InputException($"{path}: this is a binary file, not text. Save it as plain text, in UTF-8.")
            : text;
    }

    private static ReadOnlySpan<byte> ReadAll(FileStream file, string path, int maxBytes)
    {
        // A pipe has no length and a device claims none, so the limit also holds while reading.
        long size = file.CanSeek ? file.Length : 0;
        byte[] bytes = [];
        int count = 0;
        while (size <= maxBytes)
        {
            if (count == bytes.Length)
                Array.Resize(ref bytes, (int)Math.Min(maxBytes + 1L, Math.Max(size + 1, 2L * count + 4096)));
            int read = file.Read(bytes, count, bytes.Length - count);
            if (read == 0)
                return bytes.AsSpan(0, count);
            size = count += read;
        }

        string limit = maxBytes >= 1 << 20 ? $"{maxBytes >> 20} MB" : $"{maxBytes} bytes";
        throw new InputException($"{path}: the file is larger than the limit of {limit}. Split it, "
            + "or check that it is the right one.");
    }

    private static string DecodeBytewise(ReadOnlySpan<byte> bytes) =>
        (Utf8.IsValid(bytes) ? Encoding.UTF8 : Windows1252()).GetString(bytes);

    // A method of its own, so that the code pages are loaded only for a file that needs them.
    private static Encoding Windows1252() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>
    /// Spaces, digits and punctuation have a zero high byte, so in UTF-16 the zeros gather on one side of each pair.
    /// </summary>
    private static Encoding? Utf16Of(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length % 2 != 0)
            return null;
        int first = 0, second = 0;
        for (int i = 0; i < bytes.Length; i += 2)
        {
            first += bytes[i] == 0 ? 1 : 0;
            second += bytes[i + 1] == 0 ? 1 : 0;
        }

        return Math.Abs(first - second) * 16L < bytes.Length ? null
            : second > first ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
    }
}
