using Weir.Ir;

namespace Weir;

/// <summary>
/// A project or solution as an input. One run of MSBuild restores it, builds it and says where the results are.
/// </summary>
internal static class ProjectBuild
{
    public static bool IsProject(string path) =>
        Path.GetExtension(path).ToLowerInvariant() is ".csproj" or ".vbproj" or ".fsproj";

    public static bool IsSolution(string path) => Path.GetExtension(path).ToLowerInvariant() is ".sln" or ".slnx" or ".slnf";

    public static bool IsSolutionFilter(string path) => path.EndsWith(".slnf", StringComparison.OrdinalIgnoreCase);

    public static void Add(string input, InputOptions options, ResolvedInputs resolved)
    {
        var sdk = DotnetSdk.Find(input);
        string path = Path.GetFullPath(input);
        var recorder = new BuildRecorder(resolved.Scratch, options);
        string[] mode = options.NoBuild ? ["-property:WeirNoBuild=true", "-property:BuildProjectReferences=false"] : ["-restore"];

        options.Progress?.Invoke($"{(options.NoBuild ? "Reading" : "Building")} {input} ({options.Configuration})");
        var output = sdk.Run(
            Path.GetDirectoryName(path)!,
            ["msbuild", path, "-target:WeirResolve", "-maxCpuCount", .. mode, .. recorder.Arguments]);
        if (output.ExitCode != 0)
            throw BuildErrors.Describe(input, output, "Fix it so that 'dotnet build' passes, or give a built .dll.");

        var projects = recorder.Read();
        if (projects.Count == 0)
            throw new InputException(
                $"{input}: it builds no C#, Visual Basic or F# project in {options.Configuration}. Check --configuration.");

        var unbuilt = projects.FindAll(project => !File.Exists(project.Assembly));
        if (unbuilt.Count > 0 && (options.NoBuild || unbuilt.Count == projects.Count))
        {
            throw new InputException($"{input}: {unbuilt[0].Assembly} has not been built. " + (options.NoBuild
                ? $"Run 'dotnet build -c {options.Configuration}' first, or leave out --no-build."
                : "Give a project that compiles an assembly."));
        }

        // A project may only run commands or gather others.
        resolved.Warnings.AddRange(
            unbuilt.Select(project => $"{project.Project}: its build made no assembly, so it was passed over."));
        foreach (var project in projects.Except(unbuilt))
        {
            resolved.AddAssembly(project.Assembly);
            resolved.References.AddRange(project.References.Where(File.Exists));
        }
    }
}
