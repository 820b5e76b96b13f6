using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class InputTests : IDisposable
{
    private const string Source = "public abstract class C { public int M() => 1; public abstract void N(); }";

    private readonly TemporaryFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("empty", AssemblyKind.NotAnImage, "is empty")]
    [InlineData("text", AssemblyKind.NotAnImage, "not a .NET assembly")]
    [InlineData("elf", AssemblyKind.Native, "native code")]
    [InlineData("native", AssemblyKind.Native, "native code")]
    [InlineData("header", AssemblyKind.Damaged, "truncated")]
    [InlineData("tail", AssemblyKind.Damaged, "truncated")]
    [InlineData("reference", AssemblyKind.Reference, "reference assembly")]
    public void ABadFileGetsOneLine(string file, AssemblyKind kind, string cause)
    {
        byte[] good = File.ReadAllBytes(new CSharpCompiler { ReferenceOnly = file == "reference" }.Compile(_folder.Root, Source));
        if (file == "native") // Without its CLI header, which the 15th data directory locates.
            good.AsSpan(new PEHeaders(new MemoryStream(good)).PEHeaderStartOffset + 96 + 14 * 8, 8).Clear();
        string path = _folder.Write("Bad.dll", file switch
        {
            "empty" => [],
            "text" => "version 1"u8.ToArray(),
            "elf" => [0x7F, .. "ELF"u8],
            "header" => good[..100],
            "tail" => good[..^1],
            _ => good,
        });

        Assert.Equal(kind, CilProgram.Classify(path));
        string message = Assert.Throws<InputException>(() => CilProgram.Open([path], [])).Message;
        Assert.StartsWith(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void WhatDoesNotExistIsNamed()
    {
        Assert.Contains("No.dll does not exist",
            Assert.Throws<InputException>(() => CilProgram.Open([_folder.PathOf("No.dll")], [])).Message);
        Assert.Contains(
            "lost does not exist", Assert.Throws<InputException>(() => CilProgram.Open([], [_folder.PathOf("lost")])).Message);
        Assert.Contains("is a folder", Assert.Throws<InputException>(() => CilProgram.Open([_folder.Root], [])).Message);
    }

    [Fact]
    public void MethodsAreNumberedThroughAllInputs()
    {
        string first = new CSharpCompiler { Name = "A" }.Compile(_folder.Root, Source);
        string empty = new CSharpCompiler { Name = "E" }.Compile(_folder.Root, "");
        string last = new CSharpCompiler { Name = "B" }.Compile(
            _folder.Root, "namespace N.O; static class G<T> { static class I { static string M<U>() => \"b\"; } }");
        using var program = CilProgram.Open([first, empty, first, last], []);
        Assert.Equal(["C.M", "C.N", "C..ctor", "N.O.G.I.M"], Sample.MethodsOf(program).Select(program.NameOf));
        Assert.Equal([true, false, true, true], Sample.MethodsOf(program).Select(program.HasBody));
        Assert.Equal("b", program.TextOf(Sample.Lift(program, new MethodId(3)).Only(Opcode.String).Symbol));
    }

    [Fact]
    public void ThreadsLiftWhatOneThreadDoes()
    {
        string[] LiftAll(int threads)
        {
            using var program = CilProgram.Open([Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "System.Linq.dll")], []);
            return
            [
                .. Sample.MethodsOf(program).Where(program.HasBody).AsParallel().AsOrdered().WithDegreeOfParallelism(threads)
                    .Select(method => Printer.Print(Sample.Lift(program, method), program, program.SourceMapOf(method))),
            ];
        }

        Assert.Equal(LiftAll(1), LiftAll(4));
    }

    [Theory]
    [InlineData("System.Linq.Expressions.dll")]
    [InlineData("Microsoft.VisualBasic.Core.dll")]
    [InlineData("System.Net.Sockets.dll")]
    public void EveryMethodOfAFrameworkAssemblyLifts(string file)
    {
        using var program = CilProgram.Open([Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), file)], []);
        var (reader, builder) = (program.CreateReader(), new BodyBuilder());
        foreach (MethodId method in Sample.MethodsOf(program).Where(program.HasBody))
        {
            reader.Read(method, View.Source, builder);
            Sample.Verified(builder.Body);
        }

        Assert.True(program.MethodCount > 500);
        Assert.Empty(program.Warnings);
    }
}
