using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using System.Runtime.Loader;

namespace Weir.Testing;

/// <summary>What a check of IL found. Each line starts with the name of a method.</summary>
/// <param name="Accepted">The number of methods that passed.</param>
/// <param name="Rejected">Those that did not, and why.</param>
/// <param name="Unchecked">Those that need an assembly that is missing.</param>
public sealed record IlReport(int Accepted, IReadOnlyList<string> Rejected, IReadOnlyList<string> Unchecked);

/// <summary>
/// Two oracles for written IL, which share nothing with Weir's reader and writer. Each takes an assembly or a folder of them, and
/// loads it into a context of its own. What it refers to is sought beside it, in the given folders, and in this process.
/// </summary>
public static class IlCheck
{
    /// <summary>Checks every method by the rules of ECMA-335, partition III.</summary>
    public static IlReport Types(string path, params string[] referenceFolders) => Run(path, referenceFolders, method =>
    {
        new IlTypeChecker(method).Check();
        return true;
    });

    /// <summary>Has the JIT compile every method that is not generic. It heeds the stack's shape more than its types.</summary>
    public static IlReport Jit(string path, params string[] referenceFolders) => Run(path, referenceFolders, method =>
    {
        if (method.ContainsGenericParameters)
            return false;
        method.MethodHandle.GetFunctionPointer(); // Without this, a virtual method is skipped in silence.
        RuntimeHelpers.PrepareMethod(method.MethodHandle);
        return true;
    });

    private static IlReport Run(string path, string[] referenceFolders, Func<MethodBase, bool> check)
    {
        path = Path.GetFullPath(path);
        bool isFolder = Directory.Exists(path);
        var context = new FolderContext([isFolder ? path : Path.GetDirectoryName(path)!, .. referenceFolders]);
        List<string> rejected = [], missing = [];
        int accepted = 0;
        foreach (string file in isFolder ? Directory.GetFiles(path, "*.dll").Order(StringComparer.Ordinal).ToArray() : [path])
        {
            Module? module = null;
            foreach (var (token, name) in MethodsWithIl(file))
            {
                module ??= context.LoadFile(file).ManifestModule;
                try
                {
                    accepted += check(module.ResolveMethod(token)!) ? 1 : 0;
                }
                catch (SystemException e)
                {
                    (e is FileNotFoundException or FileLoadException ? missing : rejected)
                        .Add($"{name}: {e.Message.ReplaceLineEndings(" ")}");
                }
            }
        }

        context.Unload();
        return new IlReport(accepted, rejected, missing);
    }

    /// <summary>The core library has none here: a process can load only its own.</summary>
    private static List<(int Token, string Name)> MethodsWithIl(string file)
    {
        using var image = new PEReader(File.OpenRead(file));
        if (!image.HasMetadata || Path.GetFileName(file) == FolderContext.CoreLibrary)
            return [];
        MetadataReader metadata = image.GetMetadataReader();
        return
        [
            .. from handle in metadata.MethodDefinitions
               let method = metadata.GetMethodDefinition(handle)
               where method.RelativeVirtualAddress != 0
               let type = metadata.GetTypeDefinition(method.GetDeclaringType())
               select (MetadataTokens.GetToken(handle),
                   $"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}.{metadata.GetString(method.Name)}".TrimStart('.')),
        ];
    }

    /// <summary>
    /// A context that can be unloaded never uses precompiled code; and loading from a stream leaves the files free.
    /// </summary>
    private sealed class FolderContext(string[] folders) : AssemblyLoadContext(isCollectible: true)
    {
        public static readonly string CoreLibrary = typeof(object).Module.ScopeName;

        private readonly Dictionary<string, Assembly> _loaded = [];

        public Assembly LoadFile(string path)
        {
            if (_loaded.TryGetValue(path, out Assembly? assembly))
                return assembly;
            using FileStream stream = File.OpenRead(path);
            return _loaded[path] = LoadFromStream(stream);
        }

        protected override Assembly? Load(AssemblyName name) =>
            name.Name + ".dll" != CoreLibrary
                && folders.Select(folder => Path.Join(folder, name.Name + ".dll")).FirstOrDefault(File.Exists) is { } path
                ? LoadFile(path)
                : null;
    }
}
