using Mono.Cecil;
using Mono.Cecil.Cil;
using Weir.Testing;

namespace Weir.Cil.Tests;

/// <summary>The oracles for written IL must accept what is correct and reject what is not.</summary>
public sealed class IlCheckTests(IlCheckTests.Libraries libraries) : IClassFixture<IlCheckTests.Libraries>
{
    private const string Source = """
        using System;
        using System.Collections.Generic;

        public struct Point { public int X; public override string ToString() => ""; }
        public class Animal { public string Name; }
        public class Cat : Animal, IComparable { public int CompareTo(object other) => 0; }
        public class Dog : Animal, IComparable { public int CompareTo(object other) => 0; }

        public static unsafe class C
        {
            public static int Argument(string good, object bad) => int.Parse(good);
            public static Animal Result(Cat good, string bad) => good;
            public static string Receiver(Animal good, object bad) => good.Name;
            public static void Field(string good, object bad, Animal animal) => animal.Name = good;
            public static IEnumerable<object> Variance(List<string> good, List<int> bad) => good;
            public static T Parameter<T, U>(T good, U bad) => good;
            public static object Box<T, U>(T good, U bad) => good;
            public static Point Struct(Point good, Guid bad) => good;
            public static int Element(int[] good, long[] bad) => good[0];
            public static string Constrained<T, U>(ref T good, ref U bad) => good.ToString();
            public static int Address(ref Point good, ref long bad) => good.X;
            public static IComparable Merge(Cat good, Animal bad, Dog dog) => dog is null ? good : (IComparable)dog;
            public static int Indirect(int good, long bad, delegate*<int, int> f) => f(good);
            public static int Pointers(int[] items) { fixed (int* p = items) { int* q = stackalloc int[2]; return *p + q[1]; } }
        }
        """;

    [Theory]
    [InlineData("i; n; add; starg.s 2; ret")]
    [InlineData("r; i; add; ldind.i4; pop; ret")]
    [InlineData("n; ldind.i8; stloc.1; n; stloc.s 6; ret")]
    [InlineData("o; ldnull; cgt.un; stloc.s 8; ret")]
    [InlineData("i; brtrue a; ldstr text; br b; a: ldnull; b: stloc.s 5; ret")]
    [InlineData("r; volatile.; unaligned. 1; ldind.i4; pop; ret")]
    [InlineData("a: nop; m: leave d; b: pop; leave m; d: ret; .catch a b b d")]
    [InlineData("a: leave e; b: pop; ldc.i4.1; endfilter; c: rethrow; e: ret; .filter a b c e b")]
    public void CorrectCodeIsAccepted(string code) =>
        Assert.Equal((1, 1), (Check(IlCheck.Types, code).Accepted, Check(IlCheck.Jit, code).Accepted));

    [Theory]
    [InlineData("pop; ret", "the stack is empty")]
    [InlineData("i; ret", "the stack is not empty")]
    [InlineData("nop", "no instruction starts")]
    [InlineData("br 1; ret", "no instruction starts")]
    [InlineData("i; i; i; i; i; i; i; i; i; i; i; i; i; i; i; i; i; throw", "declared maximum of 16")]
    [InlineData("i; brtrue a; i; a: ret", "on another path")]
    [InlineData("i; brtrue a; i; br b; a: l; b: pop; ret", "meets")]
    [InlineData("br b; a: pop; ret; b: i; br a", "only a backward branch")]
    [InlineData("i; l; add; pop; ret", "cannot be combined")]
    [InlineData("d; d; xor; pop; ret", "cannot be combined")]
    [InlineData("o; o; clt; pop; ret", "cannot be compared")]
    [InlineData("l; stloc.0; ret", "found Int64, expected System.Int32")]
    [InlineData("o; stloc.2; ret", "expected System.IntPtr")]
    [InlineData("r; stloc.2; ret", "found ByRef System.Int32, expected System.IntPtr")]
    [InlineData("ldloca.s 1; stloc.s 6; ret", "expected System.Int32&")]
    [InlineData("x; stloc.s 5; ret", "found Value Lost")]
    [InlineData("x; brtrue a; a: ret", "found Value Lost")]
    [InlineData("r; ldind.i8; pop; ret", "the place holds System.Int32")]
    [InlineData("r; o; stind.ref; ret", "the place holds System.Int32")]
    [InlineData("o; ldlen; pop; ret", "expected an array")]
    [InlineData("ldloc.s 99; pop; ret", "no such variable")]
    [InlineData("i; i; localloc; pop; pop; ret", "needs an empty stack")]
    [InlineData("volatile.; nop; ret", "out of place")]
    [InlineData("r; unaligned. 3; ldind.i4; pop; ret", "out of place")]
    [InlineData("i; l; n; f; d; o; r; x; tail.; call M; nop; ret", "out of place")]
    [InlineData("rethrow", "not in a catch")]
    [InlineData("endfinally", "not in a finally")]
    [InlineData("a: br c; b: endfinally; c: ret; .finally a b b c", "cannot leave the Try")]
    [InlineData("a: ret; b: endfinally; c: ret; .finally a b b c", "only by leave")]
    [InlineData("a: leave c; b: leave c; c: ret; .finally a b b c", "cannot leave the Finally")]
    [InlineData("br m; a: nop; m: leave c; b: endfinally; c: ret; .finally a b b c", "cannot enter the Try")]
    [InlineData("i; a: pop; leave c; b: endfinally; c: ret; .finally a b b c", "start of a try block")]
    [InlineData("a: nop; m: leave e; b: endfinally; c: endfinally; e: ret; .finally a b b c; .finally m c c e", "overlaps")]
    public void TheTypeCheckRejects(string code, string reason) =>
        Assert.Contains(reason, Assert.Single(Check(IlCheck.Types, code).Rejected), StringComparison.Ordinal);

    [Theory]
    [InlineData("pop; ret")]
    [InlineData("nop")]
    [InlineData("i; brtrue a; i; a: ret")]
    [InlineData("ldloc.s 99; pop; ret")]
    [InlineData("a: br c; b: endfinally; c: ret; .finally a b b c")]
    public void TheJitRejects(string code) => Assert.Single(Check(IlCheck.Jit, code).Rejected);

    [Fact]
    public void AMethodThatNeedsAMissingAssemblyIsNeitherAcceptedNorRejected()
    {
        using Sample sample = Assembler.Assemble("ret");
        IlReport report = IlCheck.Types(sample.Program.Modules[0].Image.Path);
        Assert.Equal((0, 0, 1), (report.Accepted, report.Rejected.Count, report.Unchecked.Count));
    }

    [Fact]
    public void AnOperandOfAnotherTypeIsRejected()
    {
        Assert.Empty(IlCheck.Types(libraries.Compiled).Rejected);
        List<string> broken = [];
        IlReport report = CheckBroken(IlCheck.Types, method =>
        {
            if (method.Parameters is not [{ Name: "good" }, ..])
                return;
            method.Body.Instructions.First(instruction => instruction.OpCode == OpCodes.Ldarg_0).OpCode = OpCodes.Ldarg_1;
            broken.Add($"C.{method.Name}");
        });

        Assert.Equal(13, broken.Count);
        Assert.Equal(broken, report.Rejected.Select(line => line.Split(':')[0]));
    }

    [Fact]
    public void TheJitChecksVirtualMethodsToo()
    {
        IlReport report = CheckBroken(IlCheck.Jit, method =>
        {
            if (method.IsVirtual)
                method.Body.Instructions.RemoveAt(0);
        });

        Assert.Equal(["Point.ToString", "Cat.CompareTo", "Dog.CompareTo"], report.Rejected.Select(line => line.Split(':')[0]));
    }

    private IlReport Check(Func<string, string[], IlReport> check, string code)
    {
        using Sample sample = Assembler.Assemble(code);
        return check(sample.Program.Modules[0].Image.Path, [libraries.Folder.Root]);
    }

    private IlReport CheckBroken(Func<string, string[], IlReport> check, Action<MethodDefinition> damage)
    {
        using var folder = new TemporaryFolder();
        using var module = ModuleDefinition.ReadModule(libraries.Compiled);
        foreach (MethodDefinition method in module.GetTypes().SelectMany(type => type.Methods))
            damage(method);
        module.Write(folder.PathOf("Sample.dll"));
        return check(folder.Root, []);
    }

    public sealed class Libraries : IDisposable
    {
        public Libraries()
        {
            new CSharpCompiler { Name = "Missing" }.Compile(
                Folder.Root, """[assembly: System.Reflection.AssemblyVersion("1.0")] public struct Lost { public long A, B; }""");
            Compiled = new CSharpCompiler { Optimize = true }.Compile(Folder.Root, Source);
        }

        public TemporaryFolder Folder { get; } = new();

        public string Compiled { get; }

        public void Dispose() => Folder.Dispose();
    }
}
