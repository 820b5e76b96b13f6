using Weir.Ir;

namespace Weir.Cil;

/// <summary>Tells the user why a file that they named cannot be used, and what to do.</summary>
internal static class InputFiles
{
    /// <summary>Opens a file by its full path.</summary>
    public static T Read<T>(string path, Func<string, T> open)
    {
        if (!File.Exists(path))
        {
            throw new InputException(Directory.Exists(path)
                ? $"{path} is a folder, not an assembly. Name the files in it."
                : $"{path} does not exist. Check the path, or build the project first.");
        }

        try
        {
            return open(Path.GetFullPath(path));
        }
        catch (Exception e) when (MappedFile.IsUnreadable(e))
        {
            throw new InputException(
                $"{path} cannot be read: {e.Message} Check its permissions, and that no build is writing it.", e);
        }
    }

    /// <summary>The full path of a reference.</summary>
    public static string Reference(string path) => Path.Exists(path)
        ? Path.GetFullPath(path)
        : throw new InputException($"The reference {path} does not exist. Name an assembly or a folder of them.");

    public static void RequireManaged(string path, Image image)
    {
        if (image.Kind == AssemblyKind.Managed)
            return;
        throw new InputException(path + image.Kind switch
        {
            AssemblyKind.Reference =>
                " is a reference assembly, with no real code. Pass the implementation, from bin or lib rather than ref.",
            AssemblyKind.Native =>
                " is native code, not a .NET assembly. If it starts a .NET program, pass the .dll of the same name.",
            AssemblyKind.Damaged => " is truncated or corrupt. Build or copy it again.",
            _ when image.IsEmpty => " is empty. Build or copy it again.",
            _ => " is not a .NET assembly. Pass a .dll or .exe that a .NET compiler wrote.",
        });
    }
}
