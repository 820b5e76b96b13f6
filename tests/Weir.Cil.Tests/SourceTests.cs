using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class SourceTests : IDisposable
{
    private const string Source = """
        class C
        {
            int M(int count)
            {
                if (count > 0)
                {
                    int twice = count * 2;
                    return twice;
                }
                return 0;
            }
        }
        """;

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(PdbKind.Beside)]
    [InlineData(PdbKind.Embedded)]
    public void APdbGivesLinesAndNames(PdbKind kind)
    {
        using CilProgram program = Open(new() { Pdb = kind });
        Body body = Sample.Lift(program, default);
        ISourceMap map = program.SourceMapOf(default);
        int origin = body.Only(Opcode.Multiply).Origin;
        Assert.True(map.HasSource);
        Assert.Equal(new SourceSpan(_folder.PathOf("Sample.cs"), 7, 13, 7, 35), map.StatementOf(origin));
        Assert.Null(map.StatementOf(body.Only(Opcode.Branch).Origin));
        Assert.Equal(["this", "count", null, "twice", null], NamesAt(body, map, origin));
        Assert.Equal(["this", "count", null, null, null], NamesAt(body, map, 0));
        Assert.Equal(Source, program.ReadSource(_folder.PathOf("Sample.cs")));
        Assert.Empty(program.Warnings);
    }

    [Theory]
    [InlineData("none", null)]
    [InlineData("stale", "is from another build of Sample.dll")]
    [InlineData("windows", "is a Windows PDB")]
    [InlineData("truncated", "is truncated")]
    [InlineData("empty", "is truncated")]
    public void WithoutAUsablePdbAnalysisGoesOn(string kind, string? warning)
    {
        byte[] other =
            File.ReadAllBytes(Path.ChangeExtension(new CSharpCompiler().Compile(_folder.PathOf("other"), "class D {}"), ".pdb"));
        string path = new CSharpCompiler { Pdb = kind == "none" ? PdbKind.None : PdbKind.Beside }.Compile(_folder.Root, Source);
        byte[] windows = [.. "Microsoft C/C++ MSF 7.00\r\n"u8];
        if (kind != "none")
            _folder.Write("Sample.pdb", kind switch { "stale" => other, "windows" => windows, "empty" => [], _ => other[..50] });

        using var program = CilProgram.Open([path], []);
        string[] warnings = [.. program.Warnings];
        ISourceMap map = program.SourceMapOf(default);
        Assert.Equal((false, null, "IL_002a"), (map.HasSource, map.StatementOf(1), map.LabelOf(42)));
        Assert.Equal(["this", "count", "V_0", "V_1", "V_2"], NamesAt(Sample.Lift(program, default), map, 0));
        Assert.Equal(warnings, program.Warnings);
        Assert.Equal(warning is null ? 0 : 1, warnings.Length);
        Assert.All(warnings, line => Assert.Contains($"Sample.pdb {warning}", line));
    }

    [Fact]
    public void AChangedFileIsNotShownButOtherLineEndsAre()
    {
        using CilProgram program = Open(new());
        string windows = Source.ReplaceLineEndings("\r\n");
        Assert.Equal(windows, program.ReadSource(_folder.Write("Sample.cs", windows)));
        Assert.Null(program.ReadSource(_folder.Write("Sample.cs", Source + " ")));
        Assert.Null(program.ReadSource(_folder.Write("Unrelated.cs", Source)));
    }

    [Theory]
    [InlineData("class C {}")]
    [InlineData(Source + "\n/* Long enough to be deflated: " + Source + Source + "*/")]
    public void EmbeddedSourceNeedsNoFile(string source)
    {
        using var program = CilProgram.Open([new CSharpCompiler { EmbedSource = true }.Compile(_folder.Root, source)], []);
        File.Delete(_folder.PathOf("Sample.cs"));
        Assert.Equal(source, program.ReadSource(_folder.PathOf("Sample.cs")));
    }

    [Fact]
    public void AMappedPathIsSoughtAroundTheAssembly()
    {
        using var program = CilProgram.Open(
            [new CSharpCompiler { MappedSourcePath = "/_/src/Code.cs" }.Compile(_folder.PathOf("src/bin/Debug"), Source)], []);
        Assert.Null(program.ReadSource("/_/src/Code.cs"));
        _folder.Write("src/Code.cs", Source);
        Assert.Equal(Source, program.ReadSource("/_/src/Code.cs"));
    }

    [Fact]
    public void TraitsTellWhoWroteAMethod()
    {
        using var sample = Sample.Compile("""
            System.Func<int> f = () => Local();
            int Local() => 1;
            class C
            {
                int Auto { get; }
                async System.Threading.Tasks.Task Async() => await System.Threading.Tasks.Task.Yield();
                System.Collections.Generic.IEnumerable<int> Iterator() { yield return 1; }
                [System.CodeDom.Compiler.GeneratedCode("tool", "1")] class Tool { System.Action Made() => () => { }; }
            }
            """, new() { Executable = true });
        MethodTraits TraitsOf(string start, string end = "") =>
            sample.Program.TraitsOf(Sample.MethodsOf(sample.Program).Single(method =>
            sample.Program.NameOf(method) is var name && name.Contains(start) && name.EndsWith(end, StringComparison.Ordinal)));

        Assert.Equal(
            MethodTraits.None, TraitsOf("Program.<Main>$") | TraitsOf("$>b__") | TraitsOf("g__Local") | TraitsOf("C.Async"));
        Assert.Equal(MethodTraits.Generated, TraitsOf("get_Auto") & TraitsOf("Tool.Made") & TraitsOf("<Made>b__"));
        Assert.Equal(MethodTraits.StateMachine, TraitsOf("<Async>", "MoveNext"));
        Assert.Equal(MethodTraits.StateMachine, TraitsOf("<Iterator>", "MoveNext"));
        Assert.Equal(MethodTraits.StateMachine | MethodTraits.Generated, TraitsOf("<Iterator>", "Dispose"));
    }

    private static IEnumerable<string?> NamesAt(Body body, ISourceMap map, int origin) =>
        Enumerable.Range(0, body.Slots.Length).Select(slot => map.NameOf(new SlotId(slot), origin));

    private CilProgram Open(CSharpCompiler compiler) => CilProgram.Open([compiler.Compile(_folder.Root, Source)], []);
}
