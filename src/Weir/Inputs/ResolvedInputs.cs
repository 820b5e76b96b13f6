namespace Weir;

/// <summary>The files that a front end reads for what the user named. Disposal removes the temporary ones.</summary>
internal sealed class ResolvedInputs : IDisposable
{
    /// <summary>The <c>.flow</c> file, as the user wrote its path. If there is one, there are no assemblies.</summary>
    public string? FlowFile { get; set; }

    /// <summary>The assemblies to analyse, as full paths.</summary>
    public List<string> Assemblies { get; } = [];

    /// <summary>What they depend on, as full paths; the user's own references come first.</summary>
    public List<string> References { get; } = [];

    /// <summary>The folders that hold the assemblies with what they need to run: given, built or unpacked.</summary>
    public List<string> OutputFolders { get; } = [];

    public List<string> Warnings { get; } = [];

    public ScratchFolder Scratch { get; } = new();

    /// <summary>Adds an assembly whose own folder is its output folder.</summary>
    public void AddAssembly(string path)
    {
        Assemblies.Add(path);
        OutputFolders.Add(Path.GetDirectoryName(path)!);
    }

    public void Dispose() => Scratch.Dispose();
}
