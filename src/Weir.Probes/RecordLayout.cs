namespace Weir.Probes;

/// <summary>
/// The file through which a program and Weir talk: a byte for each fact that says whether its probe has run, and then an entry
/// for each. Both sides compile this text.
/// </summary>
internal static class RecordLayout
{
    public const string FileName = "Weir.Probes.record";

    /// <summary>In an entry: 32 bits that are not zero once the fact is violated.</summary>
    public const int Violated = 0;

    /// <summary>In an entry: the 32-bit length of <see cref="Text"/>.</summary>
    public const int TextLength = 4;

    /// <summary>In an entry: the 64 bits of the first value that violated the fact, or of the bits to flip.</summary>
    public const int Value = 8;

    /// <summary>In an entry: the start of the string that was seen, or of the name of the object's type.</summary>
    public const int Text = 16;

    public const int MaxTextLength = 32;
    public const int EntrySize = Text + 2 * MaxTextLength;

    /// <summary>The <see cref="Value"/> of a reference that is not null.</summary>
    public const long AnObject = 1, AString = 2;

    /// <summary>The size of the file. The number of facts is rounded up, so that the entries are aligned.</summary>
    public static long SizeFor(int facts) => (facts / 8 + 1) * 8L * (1 + EntrySize);

    public static long EntryOf(int fact, long size) => size / (1 + EntrySize) + (long)fact * EntrySize;
}
