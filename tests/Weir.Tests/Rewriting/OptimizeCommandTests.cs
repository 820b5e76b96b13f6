using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.Loader;
using System.Text.Json;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

public sealed class OptimizeCommandTests : IDisposable
{
    private const string Source = """
        using System;
        using System.Linq;
        using System.Threading.Tasks;

        static class Program
        {
            static async Task Main()
            {
                try
                {
                    await Outer(3);
                }
                catch (DivideByZeroException e)
                {
                    Console.WriteLine(e.StackTrace);
                }
            }

            static async Task Outer(int count)
            {
                await Task.Delay(0);
                for (int i = count; i >= 0; i--)
                    Console.WriteLine(Enumerable.Range(0, 2).Sum(j => Divide(12, i + j)));
            }

            [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
            static int Divide(int a, int b)
            {
                int scaled = a * 2;
                if (b > 100)
                    return Math.Abs(scaled);
                return scaled / b;
            }
        }
        """;

    private readonly TemporaryFolder _folder = new();

    private string Input => _folder.PathOf("in");

    private string Output => _folder.PathOf("out");

    [Theory]
    [InlineData(PdbKind.Beside, false)]
    [InlineData(PdbKind.Beside, true)]
    [InlineData(PdbKind.Embedded, true)]
    public void TheCopyPrintsTheSameStackTrace(PdbKind pdb, bool optimize)
    {
        new CSharpCompiler { Executable = true, Pdb = pdb, Optimize = optimize }.Compile(Input, Source);
        JsonElement stats = Optimize(Input, Output).Json.GetProperty("stats");
        string[] expected = Run(Input);
        Directory.Delete(Input, recursive: true);

        Assert.Equal(expected, Run(Output));
        Assert.Contains(expected, line => line.EndsWith("Sample.cs:line 32", StringComparison.Ordinal));
        Assert.Equal((stats.GetProperty("methods").GetInt32(), 0),
            (stats.GetProperty("rewritten").GetInt32(), stats.GetProperty("kept").GetInt32()));
        Assert.Empty(IlCheck.Types(Output).Rejected.Concat(IlCheck.Jit(Output).Rejected));
    }

    [Fact]
    public void TheBytesAndTheReportDoNotDependOnThreads()
    {
        Compile();
        File.Copy(typeof(Core.Graph).Assembly.Location, Path.Join(Input, "Weir.Core.dll"));
        Tool one = Optimize(Input, Output, "--threads", "1");
        Directory.Move(Output, _folder.PathOf("first"));
        Tool four = Optimize(Input, Output, "--threads", "4");

        Assert.Equal(one, four);
        Assert.All(["Sample.dll", "Sample.pdb", "Weir.Core.dll"], name =>
        {
            Assert.True(IdenticalFiles.AreSame(_folder.PathOf($"first/{name}"), Path.Join(Output, name)));
            Assert.False(IdenticalFiles.AreSame(Path.Join(Input, name), Path.Join(Output, name)));
        });
    }

    [Fact]
    public void TheReportCountsTheInstructionsOfBothFiles()
    {
        string assembly = Compile();
        JsonElement stats = Optimize(Input, Output).Json.GetProperty("stats");

        Assert.Equal(Count(assembly), stats.GetProperty("instructionsBefore").GetInt32());
        Assert.Equal(Count(Path.Join(Output, "Sample.dll")), stats.GetProperty("instructionsAfter").GetInt32());

        static int Count(string path)
        {
            using var module = Mono.Cecil.ModuleDefinition.ReadModule(path);
            return module.GetTypes().SelectMany(type => type.Methods).Sum(method => method.Body.Instructions.Count);
        }
    }

    [Fact]
    public void OnlySelectedMethodsAreRewrittenAndTheOthersKeepTheirLines()
    {
        Compile();
        Assert.Equal(
            1, Optimize(Input, Output, "--method", "*.Divide").Json.GetProperty("stats").GetProperty("rewritten").GetInt32());
        Assert.Equal(Run(Input), Run(Output));
    }

    [Theory]
    [InlineData(0x26)] // pop, on an empty stack
    [InlineData(0x24)] // no opcode
    public void AMethodWithInvalidCodeIsKeptAndNamed(byte opcode)
    {
        string assembly = new CSharpCompiler().Compile(Input, "static class C { static void Good() { } static void Bad() { } }");
        byte[] bytes = File.ReadAllBytes(assembly);
        using (var image = new PEReader([.. bytes]))
        {
            MetadataReader metadata = image.GetMetadataReader();
            int address = metadata.GetMethodDefinition(metadata.MethodDefinitions.Last()).RelativeVirtualAddress;
            image.PEHeaders.TryGetDirectoryOffset(new DirectoryEntry(address, 1), out int header);
            bytes[header + 1] = opcode;
        }

        File.WriteAllBytes(assembly, bytes);
        Tool run = Optimize(Input, Output);
        JsonElement kept = Assert.Single(run.Json.GetProperty("kept").EnumerateArray());

        Assert.Equal("C.Bad", kept.GetProperty("method").GetString());
        Assert.StartsWith("its code is invalid", kept.GetProperty("reason").GetString(), StringComparison.Ordinal);
        Assert.Equal(1, run.Json.GetProperty("stats").GetProperty("rewritten").GetInt32());
        Assert.StartsWith("C.Bad", Assert.Single(IlCheck.Types(Output).Rejected), StringComparison.Ordinal);
    }

    [Fact]
    public void ATransformationCanKeepAMethodOrMakeItCallAnotherLibrary()
    {
        string probes = new CSharpCompiler { Name = "Probes" }.Compile(Output, """
            namespace Probes;
            public static class Probe { public static void Hit(int value) => System.Console.WriteLine($"hit {value}"); }
            """);
        string assembly = new CSharpCompiler { Executable = true }.Compile(
            Input, "static class C { static void Main() { System.Console.WriteLine(1); Other(); } static void Other() => System.Console.WriteLine(2); }");
        using var rewriter = Rewriter.Open([assembly]);
        var result = rewriter.WriteTo(Output, new RewriteOptions { CopyWholeFolders = true, Transform = Redirect });

        Assert.Equal([new("C.Other", "it is not wanted")], result.Kept);
        Assert.Equal(["hit 1", "2"], Run(Output));

        Body Redirect(MethodRewrite method)
        {
            if (method.Workspace.Program.NameOf(method.Workspace.Method) != "C.Main")
                throw new UnwritableBodyException("it is not wanted");
            Body body = method.Workspace.Body;
            int call = Array.FindIndex(body.Ops.ToArray(), op => op.Code == Opcode.Call);
            body.Edit(new ValueId(call)).Immediate = method.Writer.Import(probes, "Probes.Probe.Hit").Handle;
            return body;
        }
    }

    [Theory]
    [InlineData("in/Sample.dll", "Say with -o")]
    [InlineData("in/Sample.dll -o out --passes inline", "There is no pass 'inline'")]
    [InlineData("p.flow -o p.flow", "never changed")]
    [InlineData("in -o out --method Nothing", "No method with a body matches")]
    public void WrongUsageIsOneLineAndLeavesNothing(string arguments, string message)
    {
        Compile();
        _folder.Write("p.flow", "x := 1\n");
        Tool run = Tool.Run(["optimize",
            .. arguments.Split(' ').Select(word => word is "in" or "out" || word.Contains('.') ? _folder.PathOf(word) : word)]);

        Assert.Equal((2, ""), (run.ExitCode, run.Output));
        Assert.Contains(message, Assert.Single(run.Error.TrimEnd().Split('\n')), StringComparison.Ordinal);
        Assert.Equal(2, Directory.GetFileSystemEntries(_folder.Root).Length);
    }

    [Fact]
    public void ACommandThatOnlyReadsDoesNotLoadTheWritersLibrary()
    {
        var context = new OwnContext();
        string[] arguments = ["check", Compile(), "-o", Output];
        context.LoadFromAssemblyName(new("Weir.Cli")).EntryPoint!.Invoke(null, [arguments]);
        string?[] loaded = [.. context.Assemblies.Select(assembly => assembly.GetName().Name)];

        Assert.True(File.Exists(Output));
        Assert.Contains("Weir.Cil", loaded);
        Assert.DoesNotContain("Mono.Cecil", loaded);
    }

    public void Dispose() => _folder.Dispose();

    private static Tool Optimize(string input, string output, params string[] options)
    {
        Tool run = Tool.Run(["optimize", input, "-o", output, "--passes", "none", "--format", "json", .. options]);
        Assert.True(run.ExitCode == 0, run.Error);
        return run;
    }

    private static string[] Run(string folder) => [.. DotnetSdk.Find(folder).Run(folder, ["Sample.dll"]).Lines];

    private string Compile() => new CSharpCompiler { Executable = true }.Compile(Input, Source);

    /// <summary>Loads the tool anew, apart from what other tests have loaded.</summary>
    private sealed class OwnContext : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            Path.Join(AppContext.BaseDirectory, name.Name + ".dll") is var path && File.Exists(path)
                ? LoadFromAssemblyPath(path)
                : null;
    }
}
