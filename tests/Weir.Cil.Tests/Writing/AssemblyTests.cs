using System.Reflection;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>What surrounds the code of a written assembly.</summary>
public sealed class AssemblyTests : IDisposable
{
    private readonly TemporaryFolder _folder = new();

    [Fact]
    public void ALostStrongNameSignatureIsReported()
    {
        string original =
            _folder.Write("Mono.Cecil.dll", File.ReadAllBytes(typeof(Mono.Cecil.ModuleDefinition).Assembly.Location));
        Assert.Contains(Copies.Stretched(original).Warnings, line => line.Contains("sn -R", StringComparison.Ordinal));
    }

    [Fact]
    public void PrecompiledCodeIsDroppedAndResourcesAreKept()
    {
        string original = _folder.Write(
            "System.Collections.NonGeneric.dll", File.ReadAllBytes(typeof(System.Collections.Queue).Assembly.Location));
        Copies.Copy copy = Copies.Stretched(original);
        using PEReader before = new(File.OpenRead(original)), after = new(File.OpenRead(copy.Path));

        Assert.NotEqual(0, before.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size);
        Assert.Equal((Machine.I386, 0),
            (after.PEHeaders.CoffHeader.Machine, after.PEHeaders.CorHeader!.ManagedNativeHeaderDirectory.Size));
        Assert.Contains(copy.Warnings, line => line.Contains("PublishReadyToRun", StringComparison.Ordinal));
        Assert.Equal(
            before.PEHeaders.PEHeader!.CertificateTableDirectory.Size > 0,
            copy.Warnings.Any(line => line.Contains("Authenticode", StringComparison.Ordinal)));
        Assert.True(Contents(after, after.PEHeaders.PEHeader!.ResourceTableDirectory)
            .IndexOf(System.Text.Encoding.Unicode.GetBytes("FileVersion")) > 0);
        Assert.Equal(ManagedResources(original), ManagedResources(copy.Path));
        object? queue = Activator.CreateInstance(Load(copy.Path).GetType("System.Collections.Queue")!, new List<int> { 1, 2 });
        Assert.Equal([1, 2], ((System.Collections.IEnumerable)queue!).Cast<int>());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void OnlyAPartOfACompositeImageIsWrittenThoughNoMethodHasChanged(bool isComponent)
    {
        byte[] bytes = File.ReadAllBytes(typeof(System.Collections.Queue).Assembly.Location);
        var headers = new PEHeaders(new MemoryStream(bytes));
        Assert.True(headers.TryGetDirectoryOffset(headers.CorHeader!.ManagedNativeHeaderDirectory, out int header));
        bytes[header + 8] = (byte)((bytes[header + 8] & ~0x20) | (isComponent ? 0x20 : 0));
        using var program = CilProgram.Open([_folder.Write("Part.dll", bytes)], []);
        using IProgramWriter writer = program.CreateWriter();

        Assert.Equal(isComponent, writer.Finish(0, "Part.pdb").Code is not null);
    }

    [Fact]
    public void NoReferenceIsNeeded()
    {
        string library = new CSharpCompiler { Name = "Library" }.Compile(_folder.PathOf("elsewhere"), """
            public enum Size : long { Huge = 1L << 40 }
            public class Outer<T> { public enum Tiny : byte { One = 1 } }
            public class MarkAttribute(Size size) : System.Attribute { public Size Size => size; }
            """);
        string original = new CSharpCompiler { References = [library] }.Compile(_folder.Root, """
            public class C
            {
                public const Size Field = Size.Huge;
                [Mark(Size.Huge)]
                public static object M(Size? size = Size.Huge,
                    Outer<int>.Tiny tiny = Outer<int>.Tiny.One)
                { const Size Local = Size.Huge; return Local; }
            }
            """);
        byte[]? without = Copies.ThroughSsa(original).Written.Code;
        File.Copy(library, _folder.PathOf("Library.dll"));

        Assert.NotNull(without);
        Assert.Equal(without, Copies.ThroughSsa(original).Written.Code);
    }

    [Fact]
    public void AMixedModeAssemblyIsNotRewritten()
    {
        string original = new CSharpCompiler().Compile(_folder.Root, "class C { }");
        byte[] bytes = File.ReadAllBytes(original);
        bytes[new PEHeaders(new MemoryStream(bytes)).CorHeaderStartOffset + 16] &= unchecked((byte)~CorFlags.ILOnly);
        File.WriteAllBytes(original, bytes);
        using var program = CilProgram.Open([original], []);
        using IProgramWriter writer = program.CreateWriter();

        Assert.Contains("mixed-mode", Assert.Throws<UnwritableBodyException>(
            () => writer.Replace(default, Sample.Lift(program, default))).Message, StringComparison.Ordinal);
        Assert.Null(writer.Finish(0, "Sample.pdb").Code);
        Assert.StartsWith(
            "Sample.dll: copied unchanged, as it is mixed-mode", Assert.Single(writer.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void AnAssemblyThatCecilWouldChangeIsNotRewritten()
    {
        Copies.Copy copy = Copies.Stretched(new CSharpCompiler().Compile(_folder.Root, """
            using System.Runtime.InteropServices;
            public class C
            {
                [MarshalAs(
                    UnmanagedType.SafeArray, SafeArraySubType = VarEnum.VT_RECORD, SafeArrayUserDefinedSubType = typeof(C))]
                public object[] Records;
            }
            """));

        Assert.Null(copy.Written.Code);
        Assert.Contains("marshalling descriptors", copy.Written.Refusal, StringComparison.Ordinal);
    }

    public void Dispose() => _folder.Dispose();

    private static ReadOnlySpan<byte> Contents(PEReader image, DirectoryEntry directory) =>
        image.GetSectionData(directory.RelativeVirtualAddress).GetContent(0, directory.Size).AsSpan();

    private static Assembly Load(string path) =>
        new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(new MemoryStream(File.ReadAllBytes(path)));

    private static string[] ManagedResources(string path)
    {
        Assembly assembly = Load(path);
        Assert.NotEmpty(assembly.GetManifestResourceNames());
        return [.. assembly.GetManifestResourceNames()
            .Select(name => name + new StreamReader(assembly.GetManifestResourceStream(name)!).ReadToEnd())];
    }
}
