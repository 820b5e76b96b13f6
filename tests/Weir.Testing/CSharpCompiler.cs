using System.Runtime.InteropServices;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Text;

namespace Weir.Testing;

/// <summary>Where a compiled assembly's portable PDB goes.</summary>
public enum PdbKind
{
    Beside,
    Embedded,
    None,
}

/// <summary>
/// Compiles C# text in this process, against the running framework: <c>new CSharpCompiler { Optimize = true }.Compile(folder,
/// text)</c>.
/// </summary>
public sealed record CSharpCompiler
{
    private static readonly Lazy<MetadataReference[]> Framework = new(() =>
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => path.StartsWith(RuntimeEnvironment.GetRuntimeDirectory(), StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ]);

    /// <summary>The name of the assembly, and of its files.</summary>
    public string Name { get; init; } = "Sample";

    /// <summary>Release rather than Debug.</summary>
    public bool Optimize { get; init; }

    public PdbKind Pdb { get; init; } = PdbKind.Beside;

    /// <summary>Whether it is a program, with a <c>.runtimeconfig.json</c>, that <c>dotnet</c> can run.</summary>
    public bool Executable { get; init; }

    public bool EmbedSource { get; init; }

    /// <summary>Whether to write a reference assembly.</summary>
    public bool ReferenceOnly { get; init; }

    /// <summary>The source's path as the PDB records it, if not the true one.</summary>
    public string? MappedSourcePath { get; init; }

    /// <summary>The paths of further assemblies to compile against.</summary>
    public IReadOnlyList<string> References { get; init; } = [];

    /// <summary>Writes <c>Name.cs</c> and what it compiles to into a folder, and returns the assembly's path.</summary>
    public string Compile(string folder, string source)
    {
        Directory.CreateDirectory(folder);
        string stem = Path.Combine(folder, Name), recordedPath = MappedSourcePath ?? stem + ".cs";
        byte[] bytes = Encoding.UTF8.GetBytes(source);
        File.WriteAllBytes(stem + ".cs", bytes);
        var text = SourceText.From(bytes, bytes.Length, Encoding.UTF8, SourceHashAlgorithm.Sha256, canBeEmbedded: true);
        var compilation = CSharpCompilation.Create(
            Name,
            [CSharpSyntaxTree.ParseText(text, path: recordedPath)],
            [.. Framework.Value, .. References.Select(path => MetadataReference.CreateFromImage(File.ReadAllBytes(path)))],
            new CSharpCompilationOptions(
                Executable ? OutputKind.ConsoleApplication : OutputKind.DynamicallyLinkedLibrary,
                optimizationLevel: Optimize ? OptimizationLevel.Release : OptimizationLevel.Debug,
                allowUnsafe: true,
                deterministic: true,
                concurrentBuild: false));

        using MemoryStream assembly = new();
        using MemoryStream? pdb = Pdb == PdbKind.Beside && !ReferenceOnly ? new() : null;
        var options = new EmitOptions(
            metadataOnly: ReferenceOnly,
            includePrivateMembers: !ReferenceOnly,
            debugInformationFormat: Pdb == PdbKind.Embedded
                ? DebugInformationFormat.Embedded
                : DebugInformationFormat.PortablePdb,
            pdbFilePath: stem + ".pdb");
        EmitResult result = compilation.Emit(
            assembly, pdb, options: options, embeddedTexts: EmbedSource ? [EmbeddedText.FromSource(recordedPath, text)] : null);
        if (!result.Success)
            throw new InvalidOperationException(
                string.Join('\n', result.Diagnostics.Where(d => d.Severity == DiagnosticSeverity.Error)));

        File.WriteAllBytes(stem + ".dll", assembly.ToArray());
        if (pdb is not null)
            File.WriteAllBytes(stem + ".pdb", pdb.ToArray());
        if (Executable)
        {
            File.WriteAllText(stem + ".runtimeconfig.json", $$"""
                { "runtimeOptions": { "framework": { "name": "Microsoft.NETCore.App", "version": "{{Environment.Version.Major}}.0.0" } } }
                """);
        }

        return stem + ".dll";
    }
}
