using Weir.Cil;

namespace Weir;

/// <summary>
/// The folder that a program runs from: a copy of its own, made afresh for each run and always at the same path.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    /// <summary>A program may lie among much else, so a subfolder or data file is copied only within these limits.</summary>
    private const int MaxFiles = 20_000;
    private const long MaxBytes = 1L << 30;

    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = FileAttributes.None };

    private readonly string _original;
    private readonly List<FileSystemInfo> _contents = [];

    /// <param name="original">The program's folder.</param>
    /// <param name="scratch">Where the copy goes by default.</param>
    /// <param name="staysBeside">
    /// Whether to put it beside the original if possible. Tests find their data by climbing from their folder to their sources.
    /// </param>
    public RunFolder(string original, ScratchFolder scratch, bool staysBeside)
    {
        _original = original;
        string fallback = scratch.Create();
        Root = (staysBeside ? TryCreateBeside(original) : null) ?? fallback;
        foreach (FileSystemInfo item in new DirectoryInfo(original).GetFileSystemInfos("*", Everything)
            .OrderBy(item => item.Name, StringComparer.Ordinal))
        {
            if (OutputGuard.IsWithin(fallback, item.FullName))
                continue;
            if (ContentsOf(item) is { } contents)
                _contents.AddRange(contents);
            else
                Warnings.Add(
                    $"{item.FullName} is left out of the copy that runs, as it has over {MaxFiles} files or {MaxBytes >> 30} GB.");
        }
    }

    public string Root { get; }

    public List<string> Warnings { get; } = [];

    /// <summary>Fills the folder with the original's files.</summary>
    public void Reset()
    {
        Directory.Delete(Root, recursive: true);
        Directory.CreateDirectory(Root);
        foreach (FileSystemInfo item in _contents)
        {
            string target = Path.Join(Root, Path.GetRelativePath(_original, item.FullName));
            try
            {
                Copy(item, target);
            }
            catch (Exception e) when (e is UnauthorizedAccessException or FileNotFoundException or DirectoryNotFoundException)
            {
                // What cannot be read, or has gone meanwhile, the program could not have read either.
            }
        }
    }

    /// <summary>Puts files in the place of their originals, and makes a library loadable by every program here.</summary>
    public void Replace(IEnumerable<string> files, string library)
    {
        foreach (string file in files.Append(library))
        {
            string target = Path.Join(Root, Path.GetFileName(file));
            File.Delete(target);
            File.Copy(file, target);
        }

        foreach (string manifest in Directory.GetFiles(Root, "*" + DependencyManifest.Suffix))
            Manifests.AddLibrary(manifest, Path.GetFileName(library));
    }

    public void Dispose() => ScratchFolder.Remove(new DirectoryInfo(Root));

    private static string? TryCreateBeside(string original)
    {
        try
        {
            return Path.GetDirectoryName(original) is { } parent
                ? Directory.CreateDirectory(Path.Join(parent, $".weir-{Path.GetRandomFileName()}")).FullName
                : null;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>
    /// An item and all below it, each folder before its contents; null if that is too much. Links are not followed.
    /// </summary>
    private static List<FileSystemInfo>? ContentsOf(FileSystemInfo item)
    {
        List<FileSystemInfo> contents = [item];
        long bytes = 0;
        for (int i = 0; i < contents.Count && contents.Count <= MaxFiles && bytes <= MaxBytes; i++)
        {
            if (contents[i] is DirectoryInfo { LinkTarget: null } folder)
                contents.AddRange(folder.EnumerateFileSystemInfos("*", Everything).Take(MaxFiles));
            bytes += contents[i] is FileInfo { Exists: true } file ? file.Length : 0;
        }

        return contents.Count <= MaxFiles && bytes <= MaxBytes ? contents : null;
    }

    private static void Copy(FileSystemInfo item, string target)
    {
        if (item is DirectoryInfo { LinkTarget: not null })
            Directory.CreateSymbolicLink(target, item.FullName);
        else if (item is DirectoryInfo)
            Directory.CreateDirectory(target);
        else if (item is FileInfo { Length: 0 })
            File.WriteAllBytes(target, []); // It may be a pipe, whose reading would never end.
        else
            File.Copy(item.FullName, target);
    }
}
