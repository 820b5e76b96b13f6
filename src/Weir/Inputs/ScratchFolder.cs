using System.Globalization;
using Weir.Ir;

namespace Weir;

/// <summary>A private temporary folder, made on first use and removed on disposal.</summary>
internal sealed class ScratchFolder : IDisposable
{
    private DirectoryInfo? root;
    private int count;

    public bool IsEmpty => root is null;

    /// <summary>The path of a new, empty folder.</summary>
    public string Create()
    {
        try
        {
            root ??= Directory.CreateTempSubdirectory("weir-");
            return root.CreateSubdirectory((++count).ToString(CultureInfo.InvariantCulture)).FullName;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"{Path.GetTempPath()}: cannot make a temporary folder here. " +
                "Set TMPDIR (TEMP on Windows) to a writable folder.", e);
        }
    }

    public static void Remove(DirectoryInfo? folder)
    {
        try
        {
            folder?.Delete(recursive: true);
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            // A virus scanner may hold a file for a moment. That must not cost the user the results.
        }
    }

    public void Dispose()
    {
        Remove(root);
        root = null;
    }
}
