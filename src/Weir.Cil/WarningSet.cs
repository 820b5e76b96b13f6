namespace Weir.Cil;

/// <summary>Warnings from any thread, each once and sorted, so that they do not depend on which thread came first.</summary>
internal sealed class WarningSet
{
    private readonly HashSet<string> _lines = new(StringComparer.Ordinal);

    public void Add(string line)
    {
        // Names come from the input, and must not break the line or reach a terminal as commands.
        char[] text = line.ToCharArray();
        for (int i = 0; i < text.Length; i++)
            text[i] = char.IsControl(text[i]) ? '?' : text[i];
        lock (_lines)
            _lines.Add(new string(text));
    }

    public string[] ToSorted()
    {
        string[] lines;
        lock (_lines)
            lines = [.. _lines];
        Array.Sort(lines, StringComparer.Ordinal);
        return lines;
    }
}
