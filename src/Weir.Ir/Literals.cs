using System.Globalization;
using System.Text;

namespace Weir.Ir;

/// <summary>Spells values as a programmer would write them.</summary>
internal static class Literals
{
    /// <summary>A number that is encoded as in <see cref="Opcode.Constant"/>, or null.</summary>
    public static string Spell(IrType type, long bits) => type.Kind switch
    {
        TypeKind.Integer when type.IsUnsigned => ((ulong)bits & type.Mask).ToString(CultureInfo.InvariantCulture),
        TypeKind.NativeInteger when type.IsUnsigned && bits < 0 => $"~{(~bits).ToString(CultureInfo.InvariantCulture)}",
        TypeKind.Integer or TypeKind.NativeInteger => bits.ToString(CultureInfo.InvariantCulture),
        TypeKind.Float when type.Bits == 32 =>
            ((float)BitConverter.Int64BitsToDouble(bits)).ToString(CultureInfo.InvariantCulture),
        TypeKind.Float => BitConverter.Int64BitsToDouble(bits).ToString(CultureInfo.InvariantCulture),
        TypeKind.Reference => "null",
        _ => "default",
    };

    public static string Hex(ulong bits) => "0x" + bits.ToString("x", CultureInfo.InvariantCulture);

    /// <summary>Text in quotes, with escapes for whatever is not printable.</summary>
    public static string Quote(string text) => $"\"{Printable(text.Replace("\\", "\\\\").Replace("\"", "\\\""))}\"";

    /// <summary>Source text for a message: on one line, and with the middle left out if it is long.</summary>
    public static string Excerpt(ReadOnlySpan<char> source)
    {
        const int Half = 48;
        return source.Length > 4 * Half ? $"{OneLine(source[..Half])} ... {OneLine(source[^Half..])}" : OneLine(source);

        static string OneLine(ReadOnlySpan<char> text) => Printable(string.Join(' ', text.ToString().Split(
            ['\r', '\n', '\t'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)));
    }

    /// <summary>Text in which nothing can steer a terminal, start a line or be no character at all.</summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
            return text;
        var result = new StringBuilder(text.Length + 8);
        for (int i = 0; i < text.Length; i++)
        {
            char c = text[i];
            if (char.IsSurrogatePair(text, i))
                result.Append(c).Append(text[++i]);
            else if (char.IsControl(c) || char.IsSurrogate(c)
                || c is (>= '\u2028' and <= '\u202e') or (>= '\u2066' and <= '\u2069'))
                result.Append(c switch { '\n' => "\\n", '\r' => "\\r", '\t' => "\\t", _ => $"\\u{(int)c:x4}" });
            else
                result.Append(c);
        }

        return result.ToString();
    }
}
