using Weir.Ir;

namespace Weir;

/// <summary>Turns what the user named into files that a front end reads, building and unpacking as needed.</summary>
internal static class InputResolver
{
    private const string Kinds = "a .dll, .exe, .nupkg, project, solution, .cs or .flow file, or a folder";

    private enum Kind
    {
        Assembly,
        Folder,
        Package,
        Project,
        Source,
        Flow,
    }

    public static ResolvedInputs Resolve(IReadOnlyList<string> inputs, InputOptions options)
    {
        // Every cheap check comes before the first build, so a mistyped path is reported at once.
        var kinds = Check(inputs, options);
        var resolved = new ResolvedInputs();
        try
        {
            resolved.References.AddRange(options.References.Select(Path.GetFullPath));
            foreach (var (input, kind) in inputs.Zip(kinds).DistinctBy(pair => Path.GetFullPath(pair.First)))
                Add(input, kind, options, resolved);

            Replace(resolved.Assemblies, IdenticalFiles.Distinct(resolved.Assemblies));
            Replace(resolved.References, resolved.References.Except(resolved.Assemblies));
            Replace(resolved.OutputFolders, resolved.OutputFolders.Distinct());
            return resolved;
        }
        catch
        {
            resolved.Dispose();
            throw;
        }
    }

    private static Kind[] Check(IReadOnlyList<string> inputs, InputOptions options)
    {
        if (inputs.Count == 0)
            throw new InputException($"No input was given. Name {Kinds}.");

        Kind[] kinds = [.. inputs.Select(KindOf)];
        int flow = Array.IndexOf(kinds, Kind.Flow);
        if (flow >= 0 && inputs.FirstOrDefault(input => Path.GetFullPath(input) != Path.GetFullPath(inputs[flow])) is { } other)
            throw new InputException(
                $"{inputs[flow]}: a .flow file is a whole program and cannot be combined with {other}. Give it alone.");

        if (options.References.FirstOrDefault(reference => !Path.Exists(reference)) is { } missing)
            throw new InputException($"{missing}: this reference does not exist. Give an assembly or a folder of assemblies.");

        if (string.IsNullOrWhiteSpace(options.Configuration))
            throw new InputException("The configuration is empty. Give one such as Debug or Release.");

        return kinds;
    }

    private static Kind KindOf(string input)
    {
        if (string.IsNullOrWhiteSpace(input))
            throw new InputException($"An input's path is empty. Name {Kinds}.");
        if (Directory.Exists(input))
            return Kind.Folder;
        if (!File.Exists(input))
            throw new InputException($"{input}: no such file or folder. Check the path.");
        if (ProjectBuild.IsProject(input) || ProjectBuild.IsSolution(input))
            return Kind.Project;
        if (AssemblyFile.HasExtension(input) || AssemblyFile.BehindLauncher(input) is not null)
            return Kind.Assembly;

        return Path.GetExtension(input).ToLowerInvariant() switch
        {
            ".nupkg" => Kind.Package,
            ".cs" => Kind.Source,
            ".flow" => Kind.Flow,
            ".pdb" => throw new InputException($"{input}: a PDB holds no code. Give its assembly; the PDB is found beside it."),
            ".snupkg" => throw new InputException(
                $"{input}: a symbol package holds no code. Give its .nupkg, in the same folder."),
            ".vb" or ".fs" => throw new InputException(
                $"{input}: only C# is compiled as a single file. Give this file's project."),
            _ => throw new InputException($"{input}: unknown kind of input. Give {Kinds}."),
        };
    }

    private static void Add(string input, Kind kind, InputOptions options, ResolvedInputs resolved)
    {
        try
        {
            switch (kind)
            {
                case Kind.Assembly:
                    AssemblyFile.Add(input, resolved);
                    break;
                case Kind.Folder:
                    FolderInput.Add(input, options, resolved);
                    break;
                case Kind.Package:
                    PackageInput.Add(input, resolved);
                    break;
                case Kind.Project:
                    ProjectBuild.Add(input, options, resolved);
                    break;
                case Kind.Source:
                    SingleFileBuild.Add(input, options, resolved);
                    break;
                case Kind.Flow:
                    resolved.FlowFile = input;
                    break;
            }
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{input}: {e.Message.TrimEnd('.')}. Check permissions and free disk space.", e);
        }
    }

    private static void Replace(List<string> list, IEnumerable<string> items)
    {
        string[] kept = [.. items];
        list.Clear();
        list.AddRange(kept);
    }
}
