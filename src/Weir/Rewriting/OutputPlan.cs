namespace Weir;

/// <summary>One file, folder or link of the output.</summary>
/// <param name="Source">What it is a copy of.</param>
/// <param name="Name">Its path below <see cref="OutputPlan.Folder"/>.</param>
/// <param name="File">The index of the program's file that it is, or whose debug information it is; else -1.</param>
/// <param name="IsDebug">Whether it is the debug information.</param>
/// <param name="LinkTarget">What it leads to, if it stays a symbolic link.</param>
internal sealed record OutputEntry(
    FileSystemInfo Source, string Name, int File = -1, bool IsDebug = false, string? LinkTarget = null);

/// <summary>All that a rewrite will write, settled and checked before the work starts.</summary>
/// <param name="Folder">The full path of the folder that receives it.</param>
/// <param name="Shown">What the user called the output.</param>
/// <param name="Entries">What goes into the folder; a subfolder precedes its contents.</param>
/// <param name="Warnings">What the user should know about the output.</param>
internal sealed record OutputPlan(
    string Folder, string Shown, IReadOnlyList<OutputEntry> Entries, IReadOnlyList<string> Warnings);
