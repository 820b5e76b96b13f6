using Weir.Ir;

namespace Weir;

/// <summary>
/// Decides what the output of a rewrite consists of: assemblies and .flow files give files, and all else gives complete folders.
/// </summary>
internal static class OutputPlanner
{
    private static readonly EnumerationOptions Everything =
        new() { AttributesToSkip = FileAttributes.None, IgnoreInaccessible = false };

    /// <exception cref="InputException">The output must not be written.</exception>
    public static OutputPlan Plan(
        IReadOnlyList<string> named, ResolvedInputs inputs, IReadOnlyList<ProgramFile> files, string output, bool wholeFolders)
    {
        if (string.IsNullOrWhiteSpace(output))
            throw new InputException("The output's path is empty. Name a file or folder.");
        bool areFiles = inputs.FlowFile is not null || (!wholeFolders && named.All(
            input => File.Exists(input) && AssemblyFile.HasExtension(input) && AssemblyFile.BehindLauncher(input) is null));
        OutputPlan plan = areFiles ? PlanFiles(files, output) : PlanFolders(named, inputs.OutputFolders, files, output);
        OutputGuard.Check(plan, areFiles ? [] : inputs.OutputFolders);
        return inputs.FlowFile is null ? plan : plan with { Warnings = [] };
    }

    private static OutputPlan PlanFiles(IReadOnlyList<ProgramFile> files, string output)
    {
        bool isFolder = files.Count > 1 || Directory.Exists(output) || Path.EndsInDirectorySeparator(output);
        string target = AtomicFile.RealPath(output), folder = isFolder ? target : Path.GetDirectoryName(target)!;
        if (!isFolder && AtomicFile.IsDevice(output))
            throw new InputException($"{output}: a program cannot be written to a device. Name a file.");

        List<OutputEntry> entries = [];
        for (int file = 0; file < files.Count; file++)
            AddProgramFile(entries, files, file, Path.GetFileName(isFolder ? files[file].Path : target));
        string[] homes = [.. files.Select(file => AtomicFile.RealPath(Path.GetDirectoryName(file.Path)!)).Distinct()];
        return new OutputPlan(folder, output, entries,
            [.. homes.Select(home => WhatIsLeftBehind(home, entries, folder, output)).OfType<string>()]);
    }

    /// <summary>Names what lies beside the input, may be needed to run it, and does not lie beside the output.</summary>
    private static string? WhatIsLeftBehind(string home, List<OutputEntry> plan, string folder, string output)
    {
        string[] stems =
            [.. plan.Where(entry => !entry.IsDebug).Select(entry => Path.GetFileNameWithoutExtension(entry.Source.Name))];
        List<string> missing = [.. plan.Where(entry => !entry.IsDebug).SelectMany(entry => SettingsOf(entry, home, folder))];
        int libraries = Directory.EnumerateFiles(home, "*.dll").Select(Path.GetFileName)
            .Count(name => !stems.Contains(Path.GetFileNameWithoutExtension(name)) && !File.Exists(Path.Join(folder, name)));
        if (libraries > 0)
            missing.Add($"whichever it uses of the {(libraries == 1 ? "other library" : $"{libraries} other libraries")} there");
        return missing.Count == 0 ? null
            : $"To run, {output} also needs from {home}: {string.Join(", ", missing)}. Give that folder for a complete copy.";
    }

    private static IEnumerable<string> SettingsOf(OutputEntry entry, string home, string folder) =>
        from extension in (string[])[".runtimeconfig.json", ".deps.json"]
        let original = Path.ChangeExtension(entry.Source.Name, extension)
        let copy = Path.ChangeExtension(entry.Name, extension)
        where File.Exists(Path.Join(home, original)) && !File.Exists(Path.Join(folder, copy))
        select original == copy ? original : $"{original} (as {copy})";

    private static OutputPlan PlanFolders(
        IReadOnlyList<string> named, List<string> folders, IReadOnlyList<ProgramFile> files, string output)
    {
        if (!Directory.Exists(output) && (AssemblyFile.HasExtension(output) || IsPackage(output)))
            throw new InputException($"{output}: the copy of {named[0]} is a folder, not one file. Name a folder.");
        string[] roots =
            [.. folders.Where(folder => !folders.Exists(other => other != folder && OutputGuard.IsWithin(folder, other)))];
        var names = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        List<OutputEntry> entries = [];
        foreach (string root in roots)
        {
            // Several folders, as a solution has, each become a subfolder named after their first assembly.
            string name = roots.Length == 1 ? "" : Path.GetFileNameWithoutExtension(
                files.FirstOrDefault(file => OutputGuard.IsWithin(file.Path, root))?.Path ?? root);
            string unique = Enumerable.Range(1, roots.Length).Select(i => i == 1 ? name : $"{name}-{i}").First(names.Add);
            AddFolder(entries, files, root, unique);
        }

        // Where a rewritten assembly has its PDB, the original PDB is not copied as well.
        HashSet<string> debugNames = [.. entries.Where(entry => entry.IsDebug).Select(entry => entry.Name)];
        entries.RemoveAll(entry => entry.File < 0 && debugNames.Contains(entry.Name));
        return new OutputPlan(AtomicFile.RealPath(output), output, entries, [.. named.Where(IsPackage).Select(package =>
            $"{package}: the copy is a folder with the assemblies of its newest framework, not a package. "
            + "To ship one, rewrite before packing.")]);
    }

    private static bool IsPackage(string path) => path.EndsWith(".nupkg", StringComparison.OrdinalIgnoreCase);

    private static void AddFolder(List<OutputEntry> entries, IReadOnlyList<ProgramFile> files, string root, string name)
    {
        ILookup<string, int> byName = Enumerable.Range(0, files.Count).ToLookup(file => Path.GetFileName(files[file].Path));
        var pending = new Queue<OutputEntry>([new OutputEntry(new DirectoryInfo(root), name)]);
        while (pending.TryDequeue(out OutputEntry? folder))
        {
            entries.Add(folder);
            foreach (FileSystemInfo item in ((DirectoryInfo)folder.Source).GetFileSystemInfos("*", Everything)
                .OrderBy(item => item.Name, StringComparer.Ordinal))
            {
                var entry = new OutputEntry(item, Path.Join(folder.Name, item.Name));
                if (item.LinkTarget is not null && item.ResolveLinkTarget(returnFinalTarget: true) is var target
                    && !File.Exists(target!.FullName))
                    entries.Add(entry with { LinkTarget = LinkTo(target.FullName, item, root) });
                else if (item is DirectoryInfo)
                    pending.Enqueue(entry);
                else if (byName[item.Name].Where(file => IsCopyOf(item.FullName, files[file].Path)).ToList() is [var file, ..])
                    AddProgramFile(entries, files, file, entry.Name);
                else
                    entries.Add(entry);
            }
        }
    }

    private static bool IsCopyOf(string path, string original) => path == original || IdenticalFiles.AreSame(path, original);

    /// <summary>A link within the folder leads to the copy of its target, and any other to where it led.</summary>
    private static string LinkTo(string target, FileSystemInfo link, string root) =>
        OutputGuard.IsWithin(target, root) ? Path.GetRelativePath(Path.GetDirectoryName(link.FullName)!, target) : target;

    private static void AddProgramFile(List<OutputEntry> entries, IReadOnlyList<ProgramFile> files, int file, string name)
    {
        var source = new FileInfo(files[file].Path);
        entries.Add(new OutputEntry(source, name, file));
        if (files[file].DebugPath is not { } debug)
            return;
        string debugName = source.Name == Path.GetFileName(name)
            ? Path.GetFileName(debug)
            : Path.ChangeExtension(Path.GetFileName(name), ".pdb");
        entries.Add(new OutputEntry(new FileInfo(debug), Path.Join(Path.GetDirectoryName(name), debugName), file, IsDebug: true));
    }
}
