using System.Collections.Concurrent;
using System.Text;

namespace Weir;

/// <summary>Standard input, read only as far as some run asks for it, and kept so that every run gets the same.</summary>
/// <param name="reader">The input; null for that of this process.</param>
internal sealed class RecordedInput(TextReader? reader)
{
    private const int ChunkSize = 1 << 14;

    private readonly ConcurrentDictionary<int, Lazy<byte[]>> _chunks = [];
    private readonly Lazy<Stream> _ofProcess = new(Console.OpenStandardInput);
    private readonly Encoder _encoder = new UTF8Encoding(false).GetEncoder();

    /// <summary>The input from its start. A reader that waits for more does not hold up one that is further back.</summary>
    public IEnumerable<byte[]> Chunks()
    {
        for (int i = 0; _chunks.GetOrAdd(i, _ => new Lazy<byte[]>(Read)).Value is { Length: > 0 } chunk; i++)
            yield return chunk;
    }

    public TextReader AsText() => new Replay(Chunks().GetEnumerator());

    private byte[] Read()
    {
        byte[] bytes = new byte[4 * ChunkSize];
        if (reader is null)
            return bytes[.._ofProcess.Value.Read(bytes)];
        char[] text = new char[ChunkSize];
        return bytes[.._encoder.GetBytes(text.AsSpan(0, reader.Read(text)), bytes, flush: false)];
    }

    private sealed class Replay(IEnumerator<byte[]> chunks) : TextReader
    {
        private readonly Decoder _decoder = Encoding.UTF8.GetDecoder();
        private char[] _text = [];
        private int _next;

        public override int Read()
        {
            while (_next == _text.Length)
            {
                if (!chunks.MoveNext())
                    return -1;
                (_text, _next) = (new char[_decoder.GetCharCount(chunks.Current, flush: false)], 0);
                _decoder.GetChars(chunks.Current, _text, flush: false);
            }

            return _text[_next++];
        }
    }
}
