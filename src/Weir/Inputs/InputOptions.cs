namespace Weir;

/// <summary>How inputs are built, and where their dependencies are.</summary>
public sealed record InputOptions
{
    /// <summary>Assemblies, or folders of them, that the inputs need and that are not found by themselves.</summary>
    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>The configuration of projects, solutions and C# files. Debug keeps the most evidence.</summary>
    public string Configuration { get; init; } = "Debug";

    /// <summary>Whether to read what projects and solutions last built instead of building them.</summary>
    public bool NoBuild { get; init; }

    /// <summary>Is told, in one line, of each slow step as it starts.</summary>
    public Action<string>? Progress { get; init; }
}
