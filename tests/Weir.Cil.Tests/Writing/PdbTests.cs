using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Security.Cryptography;
using Mono.Cecil.Cil;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class PdbTests : IDisposable
{
    /// <summary>Cecil numbers a nested type's methods before those of later types, unlike the compiler.</summary>
    private const string Source = """
        using System;
        using System.Collections.Generic;
        using System.Threading.Tasks;
        using static System.Numerics.BitOperations;
        using Names = System.Collections.Generic.SortedSet<System.Uri>;
        using Text = System.Text;
        #pragma checksum "Unused.cs" "{ff1816ec-aa5e-4d10-87f7-6f4963833460}" "0123"

        public class Work<T>
        {
            public class Inner { public interface IEmpty { } }

            public static async Task<int> Sum(int count)
            {
                int total = 0;
                for (int i = 0; i < count; i++)
                {
                    string text = i.ToString();
                    await Task.Yield();
                    total += text.Length + await Task.FromResult(i);
                }

                return total;
            }

            public static async void Fire() => await Task.Delay(1);

            public static IEnumerable<T> Twice(T item) { yield return item; yield return item; }

            public static void Locals(object value)
            {
                const decimal Price = 1.5m;
                const DayOfWeek Day = DayOfWeek.Friday;
                const Queue<T> Nothing = null;
                const string Word = "word";
                (int Left, long Right) pair = (1, 2);
                dynamic loose = value;
                Console.WriteLine(pair.ToString());
                if (value is string text)
                {
                    double half = text.Length / 2.0;
                    Console.WriteLine(half);
                }
        #line 70 "Other.cs"
                Console.WriteLine(Word + Price + (int)Day + Nothing + (object)loose);
        #line default
            }
        }

        public interface INoCode { }

        public static class Program
        {
            public static void Main() => Array.ForEach([1], x => Console.WriteLine(x));
        }
        """;

    private readonly TemporaryFolder _folder = new();

    [Theory]
    [InlineData(PdbKind.Beside, false)]
    [InlineData(PdbKind.Embedded, true)]
    public void ADebuggerSeesTheSameWhenAllCodeHasMoved(PdbKind kind, bool optimize)
    {
        string original = Compile(kind, optimize);
        Copies.Copy copy = Copies.Stretched(original);
        string[] expected = DebuggerView.Of(original);

        Assert.Equal(expected, DebuggerView.Of(copy.Path));
        Assert.Equal(kind == PdbKind.Beside, copy.Written.Debug is not null);
        Assert.All(
            ["point Other.cs 70", "point Sample.cs 16707566", "local pair", "constant Price", "constant Nothing",
                "import DefineTypeAlias Names", "await yields", "hoisted", "kickoff", "type INoCode", "entry Main",
                "custom 00000001", "custom 30000001"],
            part => Assert.Contains(expected, line => line.Contains(part, StringComparison.Ordinal)));
    }

    [Fact]
    public void ADebuggerSeesTheSameAfterSsaForm()
    {
        string original = Compile(PdbKind.Beside, optimize: false);
        Assert.Equal(DebuggerView.Of(original), DebuggerView.Of(Copies.ThroughSsa(original).Path));
    }

    [Fact]
    public void TheMapsOfEditAndContinueAreDropped()
    {
        string original = Compile(PdbKind.Beside, optimize: false);
        Assert.True(HasSlotMap(original));
        Assert.False(HasSlotMap(Copies.Stretched(original).Path));

        static bool HasSlotMap(string assembly) =>
            File.ReadAllBytes(Path.ChangeExtension(assembly, ".pdb")).AsSpan()
                .IndexOf(new Guid("755F52A8-91C5-45BE-B4B8-209571E552BD").ToByteArray()) >= 0;
    }

    [Fact]
    public void TheImageHasTheChecksumOfItsPdb()
    {
        Copies.Copy copy = Copies.Stretched(Compile(PdbKind.Beside, optimize: true));
        using var image = new PEReader(File.OpenRead(copy.Path));
        using var provider = MetadataReaderProvider.FromPortablePdbImage([.. copy.Written.Debug!]);
        Array.Clear(copy.Written.Debug!, provider.GetMetadataReader().DebugMetadataHeader!.IdStartOffset, 20);

        DebugDirectoryEntry entry = image.ReadDebugDirectory().Single(entry => entry.Type == DebugDirectoryEntryType.PdbChecksum);
        Assert.Equal(SHA256.HashData(copy.Written.Debug!), image.ReadPdbChecksumDebugDirectoryData(entry).Checksum);
    }

    [Fact]
    public void AnUnusablePdbCostsOnlyTheLines()
    {
        string original = Compile(PdbKind.Beside, optimize: true);
        File.WriteAllText(Path.ChangeExtension(original, ".pdb"), "not a PDB");
        Copies.Copy copy = Copies.Stretched(original);

        Assert.Null(copy.Written.Debug);
        Assert.Contains("the copy has none", Assert.Single(copy.Warnings), StringComparison.Ordinal);
        Assert.Empty(IlCheck.Types(copy.Path).Rejected);
    }

    [Fact]
    public void ScopesStayInOrderWhenCodeIsReordered()
    {
        int[] origins = [0, 1, 8, 2, EmittedMethod.NoOrigin, 4, 5, 9];
        var body = new MethodBody(null);
        foreach (int _ in origins)
            body.Instructions.Add(Mono.Cecil.Cil.Instruction.Create(OpCodes.Nop));
        var map = new CodeMap(new EmittedMethod(body, origins, []));

        Assert.Equal([0, 1, 3, 5, 5, 6, 7, 7, 7, 7, 8], Enumerable.Range(0, 11).Select(map.BoundaryOf));
        Assert.Equal([5, 2, 2, 7], ((int[])[3, 6, 8, 9]).Select(map.PointOf));
    }

    public void Dispose() => _folder.Dispose();

    private string Compile(PdbKind kind, bool optimize) =>
        new CSharpCompiler { Pdb = kind, Optimize = optimize, Executable = true, EmbedSource = true }.Compile(
            _folder.Root, Source);
}
