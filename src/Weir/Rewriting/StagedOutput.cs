using Weir.Ir;

namespace Weir;

/// <summary>
/// Builds an output in a hidden folder on the same disk, and then moves it into place: a new folder in one step, and into an
/// existing one file by file. Until then nothing shows, and disposal removes every trace.
/// </summary>
internal sealed class StagedOutput : IDisposable
{
    private const UnixFileMode OwnerMayAll = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly OutputPlan _plan;
    private readonly ILookup<int, OutputEntry> _byFile;
    private readonly string _staging;

    public StagedOutput(OutputPlan plan)
    {
        (_plan, _byFile) = (plan, plan.Entries.ToLookup(entry => entry.File));
        string existing = plan.Folder;
        while (!Directory.Exists(existing))
            existing = Path.GetDirectoryName(existing) ?? throw new DirectoryNotFoundException($"There is no drive {existing}");
        _staging = Directory.CreateDirectory(Path.Join(existing, $".weir-{Path.GetRandomFileName()}")).FullName;
    }

    /// <summary>The file name for the debug information of one of the program's files.</summary>
    public string DebugNameOf(int file) => Path.GetFileName(
        _byFile[file].FirstOrDefault(entry => entry.IsDebug)?.Name
            ?? Path.ChangeExtension(_byFile[file].FirstOrDefault()?.Name ?? "", ".pdb"));

    /// <summary>Puts one of the program's files wherever the plan has it.</summary>
    public void Add(int file, WrittenFile written)
    {
        foreach (OutputEntry entry in _byFile[file])
        {
            if (written.Code is null)
            {
                Copy(entry);
            }
            else if ((entry.IsDebug ? written.Debug : written.Code) is { } bytes)
            {
                File.WriteAllBytes(Prepare(entry), bytes);
                CopyPermissions(entry);
            }
        }
    }

    /// <summary>Copies all other files, and makes the output appear.</summary>
    public void Commit()
    {
        foreach (OutputEntry entry in _byFile[-1])
            Copy(entry);
        if (!Directory.Exists(_plan.Folder))
        {
            Directory.CreateDirectory(Path.GetDirectoryName(_plan.Folder)!);
            Directory.Move(_staging, _plan.Folder);
            return;
        }

        foreach (OutputEntry entry in _plan.Entries)
        {
            string staged = Path.Join(_staging, entry.Name), target = Path.Join(_plan.Folder, entry.Name);
            if (entry.LinkTarget is not null)
                Link(entry, target);
            else if (entry.Source is DirectoryInfo)
                Directory.CreateDirectory(target);
            else if (File.Exists(staged))
                File.Move(staged, target, overwrite: true);
        }
    }

    public void Dispose()
    {
        if (Directory.Exists(_staging))
            Directory.Delete(_staging, recursive: true);
    }

    private static void Link(OutputEntry entry, string path)
    {
        if (new FileInfo(path).LinkTarget is null && !Path.Exists(path))
            Directory.CreateSymbolicLink(path, entry.LinkTarget!);
    }

    private string Prepare(OutputEntry entry)
    {
        string path = Path.Join(_staging, entry.Name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        return path;
    }

    private void Copy(OutputEntry entry)
    {
        string path = Prepare(entry);
        if (entry.LinkTarget is not null)
        {
            Link(entry, path);
            return;
        }

        if (entry.Source is DirectoryInfo)
            Directory.CreateDirectory(path);
        else if (entry.Source is FileInfo { Length: 0 })
            File.WriteAllBytes(path, []); // It may be a pipe, whose reading would never end.
        else
            File.Copy(entry.Source.FullName, path);
        CopyPermissions(entry);
    }

    private void CopyPermissions(OutputEntry entry)
    {
        if (!OperatingSystem.IsWindows())
            File.SetUnixFileMode(Path.Join(_staging, entry.Name),
                File.GetUnixFileMode(entry.Source.FullName) | (entry.Source is DirectoryInfo ? OwnerMayAll : 0));
    }
}
