using Weir.Ir;
using Weir.Testing;

namespace Weir.Cil.Tests;

public sealed class InvalidCodeTests
{
    [Theory]
    [InlineData("nop; .bytes 0x24", "IL_0001: 0x24 is no opcode")]
    [InlineData(".bytes 0xfe", "is no opcode")]
    [InlineData(".bytes 0x20 1", "ends inside an instruction")]
    [InlineData(".bytes 0x45 0xff 0xff 0xff 0x7f", "ends inside an instruction")]
    [InlineData("nop", "past the end")]
    [InlineData("i; a: dup; brtrue a", "past the end")]
    [InlineData("volatile.", "ends with a prefix")]
    [InlineData("tail.; ret", "takes no prefix")]
    [InlineData("r; unaligned. 3; ldind.i4; pop; ret", "alignment")]
    [InlineData("br 99", "leaves the method")]
    [InlineData("br 1", "middle of an instruction")]
    [InlineData("r; br a; volatile.; a: ldind.i4; pop; ret", "middle of an instruction")]
    [InlineData("pop; ret", "too few")]
    [InlineData("i; ret", "left on the stack")]
    [InlineData("a: i; br a", "another path")]
    [InlineData("ldloc 14; pop; ret", "no local 14")]
    [InlineData("ldarg.s 200; pop; ret", "no argument 200")]
    [InlineData("i; d; add; pop; ret", "cannot be combined")]
    [InlineData("i; l; ceq; pop; ret", "cannot be combined")]
    [InlineData("o; o; add; pop; ret", "cannot take")]
    [InlineData("d; d; and; pop; ret", "cannot take")]
    [InlineData("o; stloc.0; ret", "cannot be used as")]
    [InlineData("call 0x0a00ffff; ret", "names nothing")]
    [InlineData("call field; ret", "corrupt")]
    [InlineData("ldsfld method; pop; ret", "not that of a field")]
    [InlineData("call signature; pop; ret", "calli takes")]
    [InlineData("callvirt action; ret", "static")]
    [InlineData("ldstr Object; pop; ret", "no string")]
    [InlineData("ldtoken 0x7f000001; pop; ret", "names no type")]
    [InlineData("rethrow", "kind of handler")]
    [InlineData("endfinally", "kind of handler")]
    [InlineData("a: ret; b: endfinally; z: .finally a b b z", "returns from inside")]
    [InlineData("a: br z; b: endfinally; z: ret; .finally a b b z", "not allowed")]
    [InlineData("a: nop; b: endfinally; z: ret; .finally a b b z", "not allowed")]
    [InlineData("br m; a: nop; m: leave z; b: endfinally; z: ret; .finally a b b z", "not allowed")]
    [InlineData("i; a: leave z; b: endfinally; z: ret; .finally a b b z", "values on the stack")]
    [InlineData("a: leave z; b: leave z; z: ret; .finally a b b z", "leave cannot")]
    [InlineData("a: nop; m: leave z; b: endfinally; c: endfinally; z: ret; .finally a b b c; .finally m c c z", "overlap")]
    [InlineData("a: nop; m: leave z; b: endfinally; c: endfinally; z: ret; .finally a c c z; .finally m b b c", "precedes")]
    [InlineData("a: nop; b: endfinally; z: ret; .finally a z b z", "beside")]
    [InlineData("a: b: endfinally; z: ret; .finally a b b z", "whole instructions")]
    public void InvalidCodeIsNamed(string il, string message)
    {
        using Sample sample = Assembler.Assemble(il);
        Assert.Contains(message, Assert.Throws<InvalidBodyException>(() => sample.Lift()).Message);
    }

    /// <summary>Whatever bytes are changed, the file is refused, or each method is refused or lifts to a sound body.</summary>
    [Fact]
    public void CorruptionNeverCausesAnotherException()
    {
        using var folder = new TemporaryFolder();
        string path = new CSharpCompiler { EmbedSource = true }.Compile(folder.Root, """
            using System; using System.Collections.Generic;
            class C<T> {
                enum E : short { A } E e; static long s;
                int M(List<DayOfWeek> days, T t, int[,] grid, double d) {
                    try { foreach (var day in days) if (day is DayOfWeek.Monday or DayOfWeek.Friday && d > 1) return grid[0, 1]; }
                    catch (Exception x) when (x.Message.Length > 2 || e == E.A) { s += Array.Empty<byte>()[0]; throw; }
                    finally { lock (days) Console.WriteLine("done" + t); }
                    switch (s) { case 0: return 1; case 1: return (int)d; case 2: return t?.GetHashCode() ?? 3; default: return 0; }
                }
            }
            """);
        (string Path, byte[] Bytes)[] files =
            [.. new[] { path, Path.ChangeExtension(path, ".pdb") }.Select(file => (file, File.ReadAllBytes(file)))];
        var random = new Random(1);
        int refused = 0;
        for (int round = 0; round < 3000; round++)
        {
            (string file, byte[] original) = files[round % 4 == 0 ? 1 : 0];
            byte[] bytes = [.. original];
            for (int changes = random.Next(1, 4); changes > 0; changes--)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(random.Next(2) == 0 ? 32 : 256);
            File.WriteAllBytes(file, bytes);
            refused += CountRefusals(path);
            File.WriteAllBytes(file, original);
        }

        Assert.InRange(refused, 100, 2000);
    }

    private static int CountRefusals(string path)
    {
        if (CilProgram.Classify(path) != AssemblyKind.Managed)
        {
            Assert.Throws<InputException>(() => CilProgram.Open([path], []));
            return 1;
        }

        using var program = CilProgram.Open([path], []);
        int refused = 0;
        foreach (MethodId method in Sample.MethodsOf(program).Where(program.HasBody))
        {
            _ = (program.NameOf(method), program.TraitsOf(method));
            ISourceMap map = program.SourceMapOf(method);
            if (map.StatementOf(0) is { } statement)
                program.ReadSource(statement.File);
            try
            {
                Printer.Print(Sample.Lift(program, method), program, map);
            }
            catch (InvalidBodyException)
            {
                refused++;
            }
        }

        Assert.All(program.Warnings, warning => Assert.DoesNotContain('\n', warning));
        return refused;
    }
}
