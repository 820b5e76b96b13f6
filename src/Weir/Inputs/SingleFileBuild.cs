using System.Text.RegularExpressions;
using Weir.Cil;
using Weir.Ir;

namespace Weir;

/// <summary>
/// A <c>.cs</c> file as an input, with the defaults of a file-based app. The SDK's compiler is called directly, which is several
/// times as fast as MSBuild; only a file with <c>#:</c> directives needs that.
/// </summary>
internal static partial class SingleFileBuild
{
    private const string NoEntryPoint = "CS5001";
    private const string SeveralEntryPoints = "CS0017";
    private const string StatementsInLibrary = "CS8805";

    private static readonly string[] ImplicitUsings =
    [
        "System", "System.Collections.Generic", "System.IO", "System.Linq", "System.Net.Http",
        "System.Threading", "System.Threading.Tasks",
    ];

    public static void Add(string input, InputOptions options, ResolvedInputs resolved)
    {
        var sdk = DotnetSdk.Find(input);
        string text = File.ReadAllText(input);
        options.Progress?.Invoke($"Compiling {input} ({options.Configuration})");
        if (sdk.ReferencePack is { } pack && !Directive().IsMatch(text))
            Compile(sdk, pack, input, text, options, resolved);
        else
            Build(sdk, input, text, options, resolved);
    }

    private static void Compile(
        DotnetSdk sdk, string pack, string input, string text, InputOptions options, ResolvedInputs resolved)
    {
        string work = resolved.Scratch.Create();
        string name = UnusualCharacter().Replace(Path.GetFileNameWithoutExtension(input), "_");
        string assembly = Path.Combine(resolved.Scratch.Create(), (name.Length > 0 ? name : "Program") + ".dll");
        string usings = Path.Combine(work, "GlobalUsings.g.cs");
        File.WriteAllLines(usings, ImplicitUsings.Select(space => $"global using global::{space};"));

        string framework = Directory.GetDirectories(Path.Combine(pack, "ref"))[0];
        var version = Version.Parse(TargetFrameworks.Parse(Path.GetFileName(framework)).Version.ToString(3));
        bool optimize = options.Configuration.Equals("Release", StringComparison.OrdinalIgnoreCase);

        // Source generators take long to load, and those of the framework only complete partial declarations.
        string[] generators = text.Contains("partial", StringComparison.Ordinal)
            ? AssembliesIn(Path.Combine(pack, "analyzers", "dotnet", "cs"))
            : [];
        var references = options.References.Select(Path.GetFullPath)
            .SelectMany(path => Directory.Exists(path) ? AssembliesIn(path).Where(HasMetadata) : [path]);

        // The quotes keep the compiler from splitting a path at a space, comma or semicolon.
        File.WriteAllLines(Path.Combine(work, "arguments.rsp"),
        [
            "-nologo", "-nostdlib", "-utf8output", "-fullpaths", "-deterministic", "-debug:portable", "-unsafe", "-warn:0",
            "-nullable:enable", "-skipanalyzers", "-features:FileBasedProgram", optimize ? "-optimize+" : "-optimize-",
            "-define:" + string.Join(';', Symbols(options.Configuration, version)),
            $"-out:\"{assembly}\"",
            .. AssembliesIn(framework).Concat(references).DistinctBy(Path.GetFileName).Select(path => $"-reference:\"{path}\""),
            .. generators.Select(path => $"-analyzer:\"{path}\""),
            $"\"{Path.GetFullPath(input)}\"",
            $"\"{usings}\"",
        ]);

        string[] command = ["exec", sdk.Compiler, "-noconfig", "-shared", "@arguments.rsp"];
        if (AsProgramOrLibrary(input, text, kind => sdk.Run(work, [.. command, $"-target:{kind}"])))
            File.WriteAllText(Path.ChangeExtension(assembly, ".runtimeconfig.json"), Manifests.RuntimeSettings(version));

        resolved.AddAssembly(assembly);
    }

    private static void Build(DotnetSdk sdk, string input, string text, InputOptions options, ResolvedInputs resolved)
    {
        string path = Path.GetFullPath(input);
        var recorder = new BuildRecorder(resolved.Scratch, options);

        // These reach every project of the build, and one that the file names needs its Directory.Build.props.
        string[] isolation = Directive().Matches(text).Any(directive => directive.Groups[1].Value == "project")
            ? []
            : ["-property:ImportDirectoryBuildProps=false", "-property:ImportDirectoryBuildTargets=false"];
        string[] command = ["build", path, "-property:PublishAot=false", .. isolation, .. recorder.Arguments];
        string folder = Path.GetDirectoryName(path)!;
        AsProgramOrLibrary(input, text, kind => sdk.Run(folder, [.. command, $"-property:WeirOutputType={kind}"]));

        var project = recorder.Read().FirstOrDefault()
            ?? throw new InputException(
                $"{input}: the SDK did not say what it built. Build the file with 'dotnet build', and give its .dll.");
        resolved.AddAssembly(project.Assembly);
        resolved.References.AddRange(project.References);
    }

    /// <summary>
    /// Compiles as the likelier kind, and as the other if the compiler objects. Returns whether the result can be run.
    /// </summary>
    private static bool AsProgramOrLibrary(string input, string text, Func<string, ProcessOutput> compile)
    {
        bool isProgram = text.Contains("Main", StringComparison.Ordinal);
        var output = compile(isProgram ? "exe" : "library");
        if (BuildErrors.Has(output, NoEntryPoint, SeveralEntryPoints, StatementsInLibrary))
        {
            isProgram = !isProgram;
            output = compile(isProgram ? "exe" : "library");
        }

        return output.ExitCode == 0
            ? isProgram
            : throw BuildErrors.Describe(
                input, output, "Fix it, or give the file's project if it needs other files or packages.");
    }

    private static IEnumerable<string> Symbols(string configuration, Version framework) =>
    [
        "TRACE", "NET", "NETCOREAPP", NotInSymbol().Replace(configuration.ToUpperInvariant(), "_"),
        $"NET{framework.Major}_{framework.Minor}",
        .. "1_0 1_1 2_0 2_1 2_2 3_0 3_1".Split(' ').Select(version => $"NETCOREAPP{version}_OR_GREATER"),
        .. Enumerable.Range(5, framework.Major - 4).Select(major => $"NET{major}_0_OR_GREATER"),
    ];

    private static bool HasMetadata(string path) => CilProgram.Classify(path) is AssemblyKind.Managed or AssemblyKind.Reference;

    private static string[] AssembliesIn(string folder) =>
        Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder).Where(AssemblyFile.MayHoldCode).Order(StringComparer.Ordinal)]
            : [];

    [GeneratedRegex(@"^[ \t]*#:(\w*)", RegexOptions.Multiline)]
    private static partial Regex Directive();

    [GeneratedRegex(@"[^\w.-]")]
    private static partial Regex UnusualCharacter();

    [GeneratedRegex(@"\W")]
    private static partial Regex NotInSymbol();
}
