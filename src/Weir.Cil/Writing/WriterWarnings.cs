namespace Weir.Cil;

/// <summary>What became of the assemblies that were written. Those that share a fate share a line.</summary>
internal sealed class WriterWarnings
{
    public const string ReadyToRun = "ReadyToRun code is dropped, so the copy is IL only and starts more slowly. "
        + "To precompile it again, run crossgen2 on it, or rewrite before 'dotnet publish -p:PublishReadyToRun=true' does.";

    public const string Composite = "the copy no longer belongs to its composite ReadyToRun image, "
        + "and cannot run beside assemblies that still do. Rewrite their whole folder.";

    public const string StrongName = "the strong name is kept, but its signature is gone. "
        + ".NET does not check it; for .NET Framework, sign the copy again with 'sn -R'.";

    public const string Authenticode = "the Authenticode signature is removed. Sign the copy again if it needs one.";

    public const string UnusablePdb = "the PDB cannot be used, so the copy has none and its stack traces have no lines.";

    private const int MaxNamed = 3;

    private readonly SortedDictionary<string, SortedSet<string>> _namesByFate = new(StringComparer.Ordinal);

    public void Add(Image image, string fate)
    {
        lock (_namesByFate)
        {
            _namesByFate.TryAdd(fate, new(StringComparer.Ordinal));
            _namesByFate[fate].Add(Path.GetFileName(image.Path));
        }
    }

    public string[] ToLines()
    {
        var lines = new WarningSet();
        lock (_namesByFate)
        {
            foreach (var (fate, names) in _namesByFate)
            {
                string more = names.Count > MaxNamed ? $" and {names.Count - MaxNamed} more" : "";
                lines.Add($"{string.Join(", ", names.Take(MaxNamed))}{more}: {fate}");
            }
        }

        return lines.ToSorted();
    }
}
