using System.ComponentModel;
using System.Diagnostics;
using System.IO.Enumeration;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Weir.Cil;
using Weir.Ir;

namespace Weir;

/// <summary>The assembly that a run starts from.</summary>
/// <param name="File">Its full path.</param>
/// <param name="HasEntryPoint">Whether it has a <c>Main</c>.</param>
/// <param name="HasTests">Whether it uses a test framework.</param>
internal sealed record EntryAssembly(string File, bool HasEntryPoint, bool HasTests)
{
    private static readonly string[] TestFrameworks =
    [
        "xunit.core", "xunit.v3.core", "nunit.framework", "Microsoft.VisualStudio.TestPlatform.TestFramework",
        "MSTest.TestFramework", "TUnit.Core",
    ];

    public string Folder => Path.GetDirectoryName(File)!;

    /// <summary>Whether <c>dotnet test</c> runs it. Tests without that host are a program of their own.</summary>
    private bool NeedsTestHost => HasTests && (Has("testhost.dll") || Has("Microsoft.TestPlatform.CoreUtilities.dll"));

    /// <summary>The one assembly among those of an input that can be run.</summary>
    /// <exception cref="InputException">There is none, or several.</exception>
    public static EntryAssembly Find(string input, IReadOnlyList<string> assemblies) =>
        assemblies.Select(Read).Where(entry => entry.HasEntryPoint || entry.NeedsTestHost).ToList() switch
        {
            [var only] => only,
            [] => throw new InputException(
                $"{input}: this is a library, with no entry point to run. Give its test project, or a program that uses it with --include."),
            var several => throw new InputException(
                $"{input}: it has several programs ({string.Join(", ", several.Select(entry => Path.GetFileName(entry.File)))}). Give one of them."),
        };

    /// <summary>This assembly, those that patterns name in its folder, and for tests the projects that they test.</summary>
    /// <exception cref="InputException">A pattern matches no assembly.</exception>
    public string[] With(IEnumerable<string> patterns)
    {
        string[] files = [.. Directory.GetFiles(Folder).Where(AssemblyFile.MayHoldCode).Order(StringComparer.Ordinal)];
        HashSet<string> projects =
            HasTests ? [.. Manifests.ProjectFiles(Path.ChangeExtension(File, DependencyManifest.Suffix))] : [];
        return [.. files.Where(file => projects.Contains(Path.GetFileName(file))).Concat(patterns.SelectMany(Matching))
            .Prepend(File).Distinct()];

        string[] Matching(string pattern) =>
            Array.FindAll(files,
                file => Matches(pattern, file) && CilProgram.Classify(file) == AssemblyKind.Managed) is { Length: > 0 } found
                ? found
                : throw new InputException(
                    $"No assembly in {Folder} matches '{pattern}'. Give a file's name; * stands for any text.");
    }

    /// <summary>Runs the copy of this assembly that lies in a folder.</summary>
    /// <exception cref="InputException">It cannot be started.</exception>
    public T RunIn<T>(string folder, IReadOnlyList<string> arguments, Func<ProcessStartInfo, T> run)
    {
        string copy = Path.Join(folder, Path.GetFileName(File)), settings = Path.ChangeExtension(copy, ".runtimeconfig.json");
        string launcher = Path.ChangeExtension(copy, OperatingSystem.IsWindows() ? ".exe" : null);
        bool hasSettings = System.IO.File.Exists(settings);
        bool bringsRuntime = Has("System.Private.CoreLib.dll") || (!hasSettings && launcher == copy);
        ProcessStartInfo start = NeedsTestHost ? DotnetSdk.Find(File).Command(["test", copy, .. arguments])
            : bringsRuntime && System.IO.File.Exists(launcher) ? new(launcher, arguments)
            : new(DotnetSdk.FindHost(File), ["exec", copy, .. arguments]);
        if (!hasSettings && !NeedsTestHost)
            System.IO.File.WriteAllText(settings, Manifests.RuntimeSettings(new Version(Environment.Version.Major, 0, 0)));
        try
        {
            return run(start);
        }
        catch (Win32Exception e)
        {
            throw new InputException(
                $"{start.FileName}: cannot be started ({e.Message.TrimEnd('.')}). Check that the program runs by itself.", e);
        }
    }

    private static bool Matches(string pattern, string file) =>
        FileSystemName.MatchesSimpleExpression(Path.GetFileName(pattern), Path.GetFileName(file))
        || FileSystemName.MatchesSimpleExpression(Path.GetFileName(pattern), Path.GetFileNameWithoutExtension(file));

    private static EntryAssembly Read(string file)
    {
        using Image image = InputFiles.Read(file, static path => new Image(path));
        InputFiles.RequireManaged(file, image);
        MetadataReader metadata = image.Reader.GetMetadataReader();
        CorHeader header = image.Reader.PEHeaders.CorHeader!;
        return new EntryAssembly(file, header.EntryPointTokenOrRelativeVirtualAddress != 0, metadata.AssemblyReferences.Any(
            reference => TestFrameworks.Contains(metadata.GetString(metadata.GetAssemblyReference(reference).Name))));
    }

    private bool Has(string name) => System.IO.File.Exists(Path.Join(Folder, name));
}
