using Weir.Ir;

namespace Weir;

/// <summary>Refuses an output that would change the input, or destroy what the user keeps where it goes.</summary>
internal static class OutputGuard
{
    /// <summary>Whether a full path is a folder or lies below it.</summary>
    public static bool IsWithin(string path, string folder) =>
        Path.GetRelativePath(folder, path) is var relative && !Path.IsPathRooted(relative)
            && relative.Split(Path.DirectorySeparatorChar)[0] != "..";

    /// <param name="plan">The output.</param>
    /// <param name="inputFolders">The folders that it is a copy of; none if it is a copy of single files.</param>
    /// <exception cref="InputException">The output must not be written.</exception>
    public static void Check(OutputPlan plan, IReadOnlyList<string> inputFolders)
    {
        string[] folders = [.. inputFolders.Select(AtomicFile.RealPath)];
        if (Array.Find(folders, folder => IsWithin(plan.Folder, folder)) is { } input)
            throw new InputException(
                $"{plan.Shown}: this is within the input {input}, and inputs are never changed. Choose a folder outside it.");
        if (File.Exists(plan.Folder))
            throw new InputException(
                $"{plan.Shown}: {plan.Folder} is a file, but a folder is needed there. Choose another name.");
        if (plan.Entries.GroupBy(entry => entry.Name).FirstOrDefault(alike => alike.Count() > 1) is { } clash)
            throw new InputException(
                $"{plan.Shown}: two of its files would be named {clash.Key}. Choose another name, or give one input.");
        if (!Directory.Exists(plan.Folder))
            return;

        string[] sources = [.. plan.Entries.Where(entry => entry.File >= 0).Select(entry => entry.Source.FullName)];
        bool isEarlierCopy =
            plan.Entries.Any(entry => entry is { File: >= 0, IsDebug: false } && File.Exists(Path.Join(plan.Folder, entry.Name)));
        foreach (OutputEntry entry in plan.Entries.Where(entry => entry.LinkTarget is null))
        {
            string target = Path.Join(plan.Folder, entry.Name);
            if (Array.Exists(folders, folder => IsWithin(AtomicFile.RealPath(target), folder)))
                throw new InputException(
                    $"{target}: this leads into the input, and inputs are never changed. Choose another folder.");
            if (entry.Source is DirectoryInfo ? File.Exists(target) : Directory.Exists(target))
                throw new InputException(
                    $"{target}: this is in the way of the copy of {entry.Source.FullName}. Move it, or choose another place.");
            if (folders.Length == 0)
                AtomicFile.Check(target, sources);
            else if (entry.File < 0 && IsUsersOwn(new FileInfo(target), entry.Source, isEarlierCopy))
                throw new InputException(
                    $"{target}: this is not from the input, and would be replaced. Remove it, or choose another folder.");
        }
    }

    /// <summary>
    /// A copy has the time of its original. So in an earlier copy of the program, an older file is from an earlier build, and a
    /// newer one has been edited there.
    /// </summary>
    private static bool IsUsersOwn(FileInfo target, FileSystemInfo source, bool isEarlierCopy) =>
        target.Exists && !(isEarlierCopy && target.LastWriteTimeUtc <= source.LastWriteTimeUtc)
        && !IdenticalFiles.AreSame(target.FullName, source.FullName);
}
