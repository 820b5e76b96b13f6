using Weir.Cil;
using Weir.Ir;

namespace Weir;

/// <summary>A <c>.dll</c> or <c>.exe</c> as an input.</summary>
internal static class AssemblyFile
{
    public static bool HasExtension(string path) => Path.GetExtension(path).ToLowerInvariant() is ".dll" or ".exe";

    /// <summary>Whether a file's name allows it to hold code: satellite assemblies hold translations only.</summary>
    public static bool MayHoldCode(string path) =>
        HasExtension(path) && !path.EndsWith(".resources.dll", StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// The assembly that a native launcher starts (<c>App.exe</c> on Windows, <c>App</c> elsewhere), if it is one.
    /// </summary>
    public static string? BehindLauncher(string path)
    {
        bool isExe = path.EndsWith(".exe", StringComparison.OrdinalIgnoreCase);
        string assembly = (isExe ? path[..^".exe".Length] : path) + ".dll";
        return File.Exists(assembly) && CilProgram.Classify(path) == AssemblyKind.Native ? assembly : null;
    }

    public static void Add(string input, ResolvedInputs resolved)
    {
        if (BehindLauncher(input) is { } assembly)
        {
            resolved.Warnings.Add($"{input} is a native launcher, so {Path.GetFileName(assembly)} beside it was read instead.");
            input = assembly;
        }

        resolved.AddAssembly(Path.GetFullPath(input));
    }

    /// <summary>Whether a file is a managed assembly with real method bodies.</summary>
    /// <exception cref="InputException">It is damaged or unreadable.</exception>
    public static bool HoldsCode(string path) => CilProgram.Classify(path) switch
    {
        AssemblyKind.Managed => true,
        AssemblyKind.Reference or AssemblyKind.Native => false,
        _ => throw new InputException($"{path}: this file is truncated, corrupt or no assembly. Build or copy it again."),
    };
}
