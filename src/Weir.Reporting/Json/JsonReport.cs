using System.Text.Encodings.Web;
using System.Text.Json;
using Weir.Checks;

namespace Weir.Reporting;

/// <summary>The one JSON object of a command, written as it grows. It ends with <c>stats</c>.</summary>
internal sealed class JsonReport : IDisposable
{
    private const int FlushAtBytes = 1 << 16;

    private readonly Stream _stream;

    public JsonReport(Stream stream)
    {
        // The output is a document of its own, never part of a page, so "a + b" and accents need no escapes.
        Writer = new Utf8JsonWriter(_stream = stream, new JsonWriterOptions
        {
            Indented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        });
        Writer.WriteStartObject();
    }

    public Utf8JsonWriter Writer { get; }

    /// <summary>Writes an array property with an object for each item.</summary>
    public void WriteObjects<T>(string name, IEnumerable<T> items, Action<T> writeProperties)
    {
        Writer.WriteStartArray(name);
        foreach (T item in items)
            WriteObject(item, writeProperties);
        Writer.WriteEndArray();
    }

    public void WriteObject<T>(T item, Action<T> writeProperties)
    {
        Writer.WriteStartObject();
        writeProperties(item);
        Writer.WriteEndObject();
        if (Writer.BytesPending > FlushAtBytes)
            Writer.Flush();
    }

    public void WriteStrings(string name, IEnumerable<string> items)
    {
        Writer.WriteStartArray(name);
        foreach (string item in items)
            WriteItem(item);
        Writer.WriteEndArray();
    }

    /// <summary>Adds a string to the open array.</summary>
    public void WriteItem(string item)
    {
        Writer.WriteStringValue(item);
        if (Writer.BytesPending > FlushAtBytes)
            Writer.Flush();
    }

    /// <summary>
    /// Writes <c>file</c> and <c>line</c>. Without source both are null, and <c>offset</c> names the instruction.
    /// </summary>
    public void WritePlace(Place place)
    {
        if (place.Span is { } span)
        {
            Writer.WriteString("file", span.File);
            Writer.WriteNumber("line", span.Line);
            return;
        }

        Writer.WriteNull("file");
        Writer.WriteNull("line");
        Writer.WriteString("offset", place.Label);
    }

    public void Finish(Statistics statistics)
    {
        Writer.WriteStartObject("stats");
        Writer.WriteNumber("methods", statistics.Methods);
        Writer.WriteNumber("instructions", statistics.Instructions);
        Writer.WriteNumber("skipped", statistics.Skipped);
        Writer.WriteNumber("degraded", statistics.Degraded);
        foreach (var (name, count) in statistics.Totals)
            Writer.WriteNumber(name, count);
        if (statistics.Found.Count > 0)
        {
            Writer.WriteStartObject("found");
            foreach (var (analysis, count) in statistics.Found)
                Writer.WriteNumber(analysis, count);
            Writer.WriteEndObject();
        }

        Writer.WriteEndObject();
        Writer.WriteEndObject();
        Writer.Flush();
        _stream.WriteByte((byte)'\n');
    }

    /// <summary>What is not finished is dropped, so an early error leaves no stray brace.</summary>
    public void Dispose()
    {
        Writer.Reset();
        Writer.Dispose();
    }
}
