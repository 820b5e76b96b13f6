using System.IO.Compression;
using System.Reflection;
using System.Reflection.Emit;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.CompilerServices;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>Small assemblies and packages, made without a compiler.</summary>
internal static class InputFixtures
{
    /// <summary>An assembly with one method.</summary>
    public static byte[] Managed(string name, string method = "Run", bool isReference = false)
    {
        var assembly = new PersistedAssemblyBuilder(new AssemblyName(name), typeof(object).Assembly);
        if (isReference)
            assembly.SetCustomAttribute(new CustomAttributeBuilder(typeof(ReferenceAssemblyAttribute).GetConstructor([])!, []));

        var type = assembly.DefineDynamicModule(name).DefineType("Sample", TypeAttributes.Public);
        type.DefineMethod(method, MethodAttributes.Public | MethodAttributes.Static).GetILGenerator().Emit(OpCodes.Ret);
        type.CreateType();
        using var stream = new MemoryStream();
        assembly.Save(stream);
        return stream.ToArray();
    }

    /// <summary>A well-formed image whose directory entry for the CLI header is empty, as in a native DLL.</summary>
    public static byte[] Native()
    {
        const int CliHeaderEntry = 96 + (14 * 8);
        byte[] image = Managed("Native");
        image.AsSpan(new PEHeaders(new MemoryStream(image)).PEHeaderStartOffset + CliHeaderEntry, 8).Clear();
        return image;
    }

    public static byte[] Zip(params (string Name, byte[] Bytes)[] entries)
    {
        using var stream = new MemoryStream();
        using (var zip = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (var (name, bytes) in entries)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(bytes);
            }
        }

        return stream.ToArray();
    }

    public static ResolvedInputs Resolve(params string[] inputs) => InputResolver.Resolve(inputs, new InputOptions());

    /// <summary>The one line with which inputs are refused.</summary>
    public static string Refusal(params string[] inputs) => Refusal(new InputOptions(), inputs);

    public static string Refusal(InputOptions options, params string[] inputs)
    {
        string message = Assert.Throws<InputException>(() => InputResolver.Resolve(inputs, options)).Message;
        Assert.DoesNotContain('\n', message);
        return message;
    }

    public static string[] MethodsOf(string assembly)
    {
        using var image = new PEReader(File.OpenRead(assembly));
        var metadata = image.GetMetadataReader();
        return [.. metadata.MethodDefinitions.Select(method => metadata.GetString(metadata.GetMethodDefinition(method).Name))];
    }

    public static string[] Relative(string root, IEnumerable<string> paths) =>
        [.. paths.Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))];
}
