using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.InteropServices;
using NuGet.Versioning;
using Weir.Ir;

namespace Weir;

/// <summary>An installation of .NET that has an SDK.</summary>
/// <param name="Root">The folder of the <c>dotnet</c> program.</param>
/// <param name="Compiler">The newest SDK's <c>csc.dll</c>.</param>
internal sealed record DotnetSdk(string Root, string Compiler)
{
    private static readonly string HostName = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";

    /// <summary>
    /// Set by an enclosing build or test run, these would tie MSBuild to another SDK than the project asks for.
    /// </summary>
    private static readonly string[] InheritedFromBuilds = ["MSBuildExtensionsPath", "MSBuildSDKsPath", "MSBUILD_EXE_PATH"];

    public string Host => Path.Combine(Root, HostName);

    /// <summary>The newest of the reference packs that the SDK compiles against, if it came with one.</summary>
    public string? ReferencePack => NewestFirst(Path.Combine(Root, "packs", "Microsoft.NETCore.App.Ref")).FirstOrDefault();

    /// <summary>The SDK that the user's own <c>dotnet</c> command would use, or else the one that Weir runs on.</summary>
    public static DotnetSdk Find(string input) => Find(input, CandidateRoots());

    public static DotnetSdk Find(string input, IEnumerable<string> roots)
    {
        foreach (string root in roots.Where(root => File.Exists(Path.Combine(root, HostName))))
        {
            var compilers =
                NewestFirst(Path.Combine(root, "sdk")).Select(sdk => Path.Combine(sdk, "Roslyn", "bincore", "csc.dll"));
            if (compilers.FirstOrDefault(File.Exists) is { } compiler)
                return new DotnetSdk(root, compiler);
        }

        throw new InputException(
            $"{input}: building it needs the .NET SDK, and none is on the PATH or under DOTNET_ROOT. " +
            "Install it, or give a built .dll.");
    }

    /// <summary>The <c>dotnet</c> program that starts applications, which needs no SDK.</summary>
    public static string FindHost(string input) =>
        CandidateRoots().Select(root => Path.Combine(root, HostName)).FirstOrDefault(File.Exists)
        ?? throw new InputException($"{input}: running it needs 'dotnet', which is neither on the PATH nor under DOTNET_ROOT.");

    /// <summary>How to start a command of the SDK.</summary>
    public ProcessStartInfo Command(IEnumerable<string> arguments)
    {
        var start = new ProcessStartInfo(Host, arguments);
        foreach (string name in InheritedFromBuilds)
            start.Environment.Remove(name);
        start.Environment["DOTNET_HOST_PATH"] = Host;
        start.Environment["DOTNET_NOLOGO"] = "true";
        start.Environment["DOTNET_CLI_FORCE_UTF8_ENCODING"] = "true";
        return start;
    }

    /// <summary>Runs <c>dotnet</c>. The folder decides which <c>global.json</c> applies.</summary>
    public ProcessOutput Run(string folder, IEnumerable<string> arguments)
    {
        ProcessStartInfo start = Command(arguments);
        start.WorkingDirectory = folder;
        try
        {
            return ChildProcess.Run(start);
        }
        catch (Win32Exception e)
        {
            throw new InputException($"{Host}: cannot be started. Repair the .NET SDK, or give a built .dll.", e);
        }
    }

    private static IEnumerable<string> CandidateRoots()
    {
        string path = Environment.GetEnvironmentVariable("PATH") ?? "";
        foreach (string folder in path.Split(Path.PathSeparator).Where(Path.IsPathFullyQualified))
        {
            var host = new FileInfo(Path.Combine(folder, HostName));
            if (host.Exists)
                yield return Path.GetDirectoryName((host.ResolveLinkTarget(returnFinalTarget: true) ?? host).FullName)!;
        }

        if (Environment.GetEnvironmentVariable("DOTNET_ROOT") is { Length: > 0 } root)
            yield return Path.GetFullPath(root);

        // The runtime is in ROOT/shared/Microsoft.NETCore.App/VERSION.
        yield return Path.GetFullPath(Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", ".."));
    }

    /// <summary>The subfolders that are named by a version.</summary>
    public static IEnumerable<string> NewestFirst(string folder) =>
        (Directory.Exists(folder) ? Directory.GetDirectories(folder) : [])
            .Where(subfolder => NuGetVersion.TryParse(Path.GetFileName(subfolder), out _))
            .OrderByDescending(subfolder => NuGetVersion.Parse(Path.GetFileName(subfolder)));
}
