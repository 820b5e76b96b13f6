using Weir.Ir;

namespace Weir;

/// <summary>A folder as an input: the solution or project in it, or else the assemblies in and below it.</summary>
internal static class FolderInput
{
    /// <summary>More folders than any build output has: the user named a home folder or a disk by mistake.</summary>
    public const int MaximumFolders = 100_000;

    private static readonly EnumerationOptions Files = new() { AttributesToSkip = FileAttributes.None };
    private static readonly EnumerationOptions Subfolders = new() { AttributesToSkip = FileAttributes.ReparsePoint };

    public static void Add(string input, InputOptions options, ResolvedInputs resolved)
    {
        if (BuildFileIn(input) is { } buildFile)
            ProjectBuild.Add(buildFile, options, resolved);
        else if (!AddAssemblies(Path.GetFullPath(input), input, resolved))
            throw new InputException($"{input}: this folder holds no .NET assembly with code, and no project. {Advice(input)}");
    }

    /// <summary>Adds the assemblies in and below a folder, one for each file name. Returns whether there were any.</summary>
    /// <param name="folder">A full path.</param>
    /// <param name="shownAs">What messages call the folder.</param>
    /// <param name="resolved">Where they go.</param>
    public static bool AddAssemblies(string folder, string shownAs, ResolvedInputs resolved)
    {
        var byName = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        var shadowed = new List<string>();
        var damaged = new List<InputException>();
        foreach (string file in FilesUnder(folder, shownAs).Where(AssemblyFile.MayHoldCode))
        {
            if (!HoldsCode(file, damaged))
                continue;

            string name = Path.GetFileName(file);
            if (byName.TryAdd(name, file))
                resolved.Assemblies.Add(file);
            else if (!IdenticalFiles.AreSame(file, byName[name]))
                shadowed.Add(file);
        }

        if (byName.Count == 0)
            return damaged.Count == 0 ? false : throw damaged[0];

        resolved.OutputFolders.Add(Path.TrimEndingDirectorySeparator(folder));
        resolved.Warnings.AddRange(damaged.Select(problem => problem.Message));
        if (shadowed is [var first, ..])
        {
            string more = shadowed.Count > 1 ? $", and likewise {shadowed.Count - 1} more" : "";
            resolved.Warnings.Add(
                $"{shownAs}: passed over {Path.GetRelativePath(folder, first)} for its namesake " +
                $"{Path.GetRelativePath(folder, byName[Path.GetFileName(first)])}{more}. " +
                "Name a subfolder to analyse that instead.");
        }

        return true;
    }

    private static bool HoldsCode(string file, List<InputException> damaged)
    {
        try
        {
            return AssemblyFile.HoldsCode(file);
        }
        catch (InputException e)
        {
            damaged.Add(e);
            return false;
        }
    }

    private static string? BuildFileIn(string folder)
    {
        string[] files = [.. Directory.GetFiles(folder).Order(StringComparer.Ordinal)];
        string[] solutions = Array.FindAll(files, file => ProjectBuild.IsSolution(file) && !ProjectBuild.IsSolutionFilter(file));
        return (solutions.Length > 0 ? solutions : Array.FindAll(files, ProjectBuild.IsProject)) switch
        {
            [] => null,
            [var only] => only,
            var several => throw new InputException(
                $"{folder}: this folder holds {string.Join(" and ", several.Select(Path.GetFileName))}. " +
                "Name the one to analyse."),
        };
    }

    /// <summary>
    /// Breadth first, so that the nearest of two namesakes comes first, and then the one for the newer framework.
    /// </summary>
    private static IEnumerable<string> FilesUnder(string root, string shownAs)
    {
        var pending = new Queue<string>([root]);
        for (int visited = 1; pending.TryDequeue(out string? folder); visited++)
        {
            if (visited > MaximumFolders)
                throw new InputException(
                    $"{shownAs}: more than {MaximumFolders} folders lie below this one. Name the build's output folder.");

            foreach (string file in Directory.EnumerateFiles(folder, "*", Files).Order(StringComparer.Ordinal))
                yield return file;

            string[] subfolders = Array.FindAll(Directory.GetDirectories(folder, "*", Subfolders), MayHoldOutput);
            foreach (string subfolder in subfolders.Length > 1 ? NewestFirst(subfolders) : subfolders)
                pending.Enqueue(subfolder);
        }
    }

    private static IEnumerable<string> NewestFirst(string[] folders) =>
        folders.OrderByDescending(folder => TargetFrameworks.Rank(Path.GetFileName(folder)))
            .ThenBy(folder => folder, StringComparer.Ordinal);

    private static bool MayHoldOutput(string folder) => Path.GetFileName(folder) is not ("obj" or "node_modules" or ['.', ..]);

    private static string Advice(string folder)
    {
        string[] files = [.. FilesUnder(folder, folder)];
        string? other = Array.Find(files, ProjectBuild.IsSolution)
            ?? Array.Find(files, ProjectBuild.IsProject)
            ?? Array.Find(files, file => Path.GetExtension(file) is ".nupkg" or ".flow" or ".cs");
        return other is null ? "Give a build's output folder, such as bin/Debug." : $"Name a file in it, such as {other}.";
    }
}
