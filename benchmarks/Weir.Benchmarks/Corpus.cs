using System.Runtime.InteropServices;
using Weir.Testing;

namespace Weir.Benchmarks;

/// <summary>A real program to analyse.</summary>
/// <param name="Name">What tables call it.</param>
/// <param name="Locate">Gives its folder, or its assembly with the dependencies beside it. May restore a package.</param>
internal sealed record CorpusEntry(string Name, Func<string> Locate);

/// <summary>Real programs: those that come with the SDK, and libraries with portable PDBs from NuGet.</summary>
internal static class Corpus
{
    public static CorpusEntry Runtime { get; } =
        new("shared runtime", () => Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory()));

    public static CorpusEntry AspNetCore { get; } =
        new("ASP.NET Core", () =>
            DotnetSdk.NewestFirst(Path.Combine(Dotnet.Sdk.Root, "shared", "Microsoft.AspNetCore.App")).First());

    public static CorpusEntry Roslyn { get; } = new("Roslyn", () => RoslynFolder);

    public static CorpusEntry FSharp { get; } =
        new("F# compiler", () =>
            Path.GetFullPath(Path.Combine(RoslynFolder, "..", "..", "FSharp", "FSharp.Compiler.Service.dll")));

    public static IReadOnlyList<CorpusEntry> Sdk { get; } = [Runtime, AspNetCore, Roslyn, FSharp];

    public static IReadOnlyList<CorpusEntry> Libraries { get; } =
    [
        Library("Dapper", "2.1.89"),
        Library("FluentAssertions", "7.2.2"),
        Library("Google.Protobuf", "3.36.2"),
        Library("Humanizer.Core", "3.0.10", assembly: "Humanizer"),
        Library("ICSharpCode.Decompiler", "11.2.0.10050"),
        Library("MimeKit", "4.18.2"),
        Library("MySqlConnector", "3.0.0"),
        Library("NodaTime", "3.3.7"),
        Library("SharpZipLib", "1.4.2", assembly: "ICSharpCode.SharpZipLib"),
        Library("StackExchange.Redis", "3.4.35"),
    ];

    private static string RoslynFolder => Path.GetDirectoryName(Dotnet.Sdk.Compiler)!;

    private static CorpusEntry Library(string package, string version, string? assembly = null) =>
        new($"{package} {version}", () => Path.Combine(Restore(package, version), (assembly ?? package) + ".dll"));

    private static string Restore(string package, string version)
    {
        string folder = Repository.PathOf($"artifacts/corpus/{package}.{version}");
        if (Directory.Exists(folder))
            return folder;

        // The folder gets its name last, so an interrupted restore is not taken for a finished one.
        Console.Error.WriteLine($"Restoring {package} {version}");
        string partial = folder + ".partial";
        Dotnet.Run(
            "msbuild", Repository.PathOf("benchmarks/Corpus/Library.proj"), "-restore", "-target:CopyLibrary", "-verbosity:quiet",
            BuildRecorder.Property("Library", package), BuildRecorder.Property("LibraryVersion", version),
            BuildRecorder.Property("Destination", partial));
        Directory.Move(partial, folder);
        return folder;
    }
}
