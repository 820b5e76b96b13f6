using System.Runtime.InteropServices;

namespace Weir.Cil;

/// <summary>
/// Owns every assembly that a program has opened, inputs and references alike, each once. Any thread may use it.
/// </summary>
internal sealed class AssemblyLoader : IDisposable
{
    private readonly Dictionary<string, TypeIndex> _byPath = new(StringComparer.Ordinal);
    private readonly Dictionary<string, Dictionary<string, string>> _folders = new(StringComparer.Ordinal);
    private readonly Lock _lock = new();
    private List<string>? _sharedFrameworks;

    /// <summary>The runtime that Weir runs on, then the newest version of each other framework installed with it.</summary>
    public IReadOnlyList<string> SharedFrameworks => _sharedFrameworks ??= FindSharedFrameworks();

    /// <summary>Opens a file of any <see cref="AssemblyKind"/>, by its full path.</summary>
    public TypeIndex Open(string path)
    {
        lock (_lock)
        {
            if (!_byPath.TryGetValue(path, out TypeIndex? assembly))
                _byPath[path] = assembly = new TypeIndex(new Image(path));
            return assembly;
        }
    }

    /// <summary>The assembly in a file, if it is readable and has the given name.</summary>
    public TypeIndex? OpenNamed(string? path, string name)
    {
        try
        {
            return path is not null && Open(path) is { Image.HasMetadata: true } assembly
                && assembly.Image.Name.Equals(name, StringComparison.OrdinalIgnoreCase) ? assembly : null;
        }
        catch (Exception e) when (MappedFile.IsUnreadable(e))
        {
            return null;
        }
    }

    /// <summary>
    /// The assembly of a name in a folder. The name comes from an input, so it is looked up and never made into a path.
    /// </summary>
    public TypeIndex? FindIn(string folder, string name)
    {
        Dictionary<string, string> files = FilesOf(folder);
        return OpenNamed(files.GetValueOrDefault(name + ".dll"), name) ?? OpenNamed(files.GetValueOrDefault(name + ".exe"), name);
    }

    /// <summary>The paths of a folder's files by their names, in any case. A folder that cannot be listed has none.</summary>
    public Dictionary<string, string> FilesOf(string folder)
    {
        lock (_lock)
        {
            if (_folders.TryGetValue(folder, out Dictionary<string, string>? files))
                return files;
            _folders[folder] = files = new(StringComparer.OrdinalIgnoreCase);
            foreach (string path in List(folder, Directory.GetFiles))
                files.TryAdd(Path.GetFileName(path), path);
            return files;
        }
    }

    public void Dispose()
    {
        foreach (TypeIndex assembly in _byPath.Values)
            assembly.Image.Dispose();
    }

    private static string[] List(string folder, Func<string, string[]> list)
    {
        try
        {
            string[] paths = list(folder);
            Array.Sort(paths, StringComparer.Ordinal);
            return paths;
        }
        catch (Exception e) when (MappedFile.IsUnreadable(e))
        {
            return [];
        }
    }

    private static List<string> FindSharedFrameworks()
    {
        string runtime = Path.TrimEndingDirectorySeparator(RuntimeEnvironment.GetRuntimeDirectory());
        List<string> folders = [runtime];
        string? shared = Path.GetDirectoryName(Path.GetDirectoryName(runtime));
        if (shared is null || Path.GetFileName(shared) != "shared")
            return folders;
        foreach (string framework in List(shared, Directory.GetDirectories))
        {
            (string? Folder, Version Version) newest = (null, new Version());
            foreach (string folder in List(framework, Directory.GetDirectories))
            {
                if (Version.TryParse(Path.GetFileName(folder).Split('-')[0], out Version? version) && version > newest.Version)
                    newest = (folder, version);
            }

            if (newest.Folder is not null)
                folders.Add(newest.Folder);
        }

        return folders;
    }
}
