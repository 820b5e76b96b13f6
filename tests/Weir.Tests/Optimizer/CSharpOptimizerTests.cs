using System.Reflection;
using System.Runtime.Loader;
using Mono.Cecil;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>
/// That each pass does its job on compiled C#, and leaves alone the near miss; and that random programs keep their meaning.
/// </summary>
public sealed class CSharpOptimizerTests
{
    [Theory]
    [InlineData("branches", "if (a > 5) { if (a > 2) return 1; return 77; } return 0;",
        "if (a > 5) { if (a > 7) return 1; return 77; } return 0;", "ldc.i4.s 77")]
    [InlineData("constants", "if (a == 3) return a * a; return 0;", "if (a >= 3) return a * a; return 0;", "mul")]
    [InlineData("overflow-checks", "return checked((a & 255) + 1);", "return checked((a & int.MaxValue) + 1);", "add.ovf")]
    [InlineData("known-bits", "return (a >>> 24) & 255;", "return (a >> 24) & 255;", "and")]
    [InlineData("demanded-bits", "return (a | 256) & 255;", "return (a | 128) & 255;", "or")]
    [InlineData("narrowing,peepholes", "return (int)((long)a + b);", "return (int)(((long)a + b) >> 1);", "conv.i8")]
    [InlineData("algebra", "return (a + b) - b;", "return checked((a + b) - b);", "sub")]
    [InlineData("reassociation", "return (a + 70) + (b + 7);", "return checked((a + 70) + (b + 7));", "ldc.i4.s 70")]
    [InlineData("dead-code", "if (b > 0) a = a % b; return 0;", "if (b >= 0) a = a % b; return 0;", "rem")]
    [InlineData("copies,dead-loops", "for (int i = 0; i < 9; i++) b *= 3; return 0;",
        "for (int i = 0; i < 9; i++) b *= 3; return b;", "mul")]
    [InlineData("strength-reduction", "return a < 0 ? 0 : a / 8;", "return a < -1 ? 0 : a / 8;", "div")]
    [InlineData("induction-variables,constants", "for (int i = 0; i < 9; i++) b ^= 12 * i; return b;",
        "for (int i = 0; i < 9; i++) b ^= b * i; return b;", "mul")]
    public void APassRemovesAnInstructionOnlyWhereItMay(string passes, string removable, string nearMiss, string instruction)
    {
        using var folder = new TemporaryFolder();
        string source =
            $"public static class C {{ public static int Yes(int a, int b) {{ {removable} }} public static int No(int a, int b) {{ {nearMiss} }} }}";
        string original =
            new CSharpCompiler().Compile(folder.PathOf("original"), source), copy = folder.PathOf("copy/Sample.dll");

        Assert.Equal(0, Tool.Run("optimize", original, "-o", copy, "--passes", passes, "--verify-ir").ExitCode);

        Assert.Equal((true, false, true),
            (Has(original, "Yes", instruction), Has(copy, "Yes", instruction), Has(copy, "No", instruction)));
        Assert.Equal(Results(original, "Yes", "No"), Results(copy, "Yes", "No"));
    }

    [Theory]
    [InlineData("for (int i = 0; i < b; i++) { } return 0;", false)]
    [InlineData("for (int i = 0; i <= b; i++) { } return 0;", true)]
    [InlineData("for (int i = 0; i < b; i += 2) { } return 0;", true)]
    [InlineData("for (int i = a; i != b; i += 3) { } return 0;", false)]
    [InlineData("for (int i = a; i != b; i += 2) { } return 0;", true)]
    [InlineData("for (int i = 0; i < b;) { if (a > 0) i++; } return 0;", true)]
    public void AnIdleLoopGoesOnlyIfItIsProvedToEnd(string body, bool stays)
    {
        using var folder = new TemporaryFolder();
        string original = new CSharpCompiler()
            .Compile(folder.PathOf("original"), $"public static class C {{ public static int F(int a, int b) {{ {body} }} }}");

        Tool.Run("optimize", original, "-o", folder.PathOf("copy/Sample.dll"));

        Assert.Equal(stays, Has(folder.PathOf("copy/Sample.dll"), "F", "add"));
    }

    [Fact]
    public void AnAssumptionDropsTheCodeThatDiesAndStillRunsTheInitialiser()
    {
        using var folder = new TemporaryFolder();
        string copy = folder.PathOf("copy/Sample.dll"), original = new CSharpCompiler().Compile(folder.PathOf("original"), """
            namespace App { public static class Features { static Features() { C.Calls = 100; } public static bool Logging { get; } = true; } }
            public static class C { public static int Calls; public static int F(int a, int b) => (App.Features.Logging ? 77 : 1) + Calls; }
            """);

        var run = Tool.Run(
            "optimize", original, "-o", copy, "--assume", "Features.Logging=false", "--assume", "Features.Loging=true");

        Assert.False(Has(copy, "F", "ldc.i4.s 77"));
        Assert.All(Results(copy, "F"), result => Assert.Equal("101", result));
        Assert.Contains("Nothing reads Features.Loging", run.Error);
        Assert.Contains(
            "cannot have the value null", Tool.Run("optimize", original, "-o", copy, "--assume", "Features.Logging=null").Error);
        Assert.Equal(2, Tool.Run("optimize", original, "-o", copy, "--assume", "Logging").ExitCode);
    }

    [Fact]
    public void AValueIsSavedBeforeTheNextOpReusesIt()
    {
        using var folder = new TemporaryFolder();
        string copy = folder.PathOf("copy/Sample.dll");
        string original = new CSharpCompiler { Pdb = PdbKind.None }.Compile(folder.PathOf("original"), """
            public static class C
            {
                public static int F(int a, int b) { int t; return Two(a + ((b + (t = a + b)) - t), t); }
                static int Two(int a, int b) => a * 100 + b;
            }
            """);

        var run = Tool.Run(
            "optimize", original, "-o", copy, "--passes", "algebra,copies,dead-code,available-expressions", "--verify-ir");

        Assert.Contains("available-expressions", run.Output);
        Assert.Equal(Results(original, "F"), Results(copy, "F"));
    }

    [Fact]
    public void ReadingALengthIsNotReportedAsAChange()
    {
        using var folder = new TemporaryFolder();
        string original = new CSharpCompiler { Optimize = true }
            .Compile(folder.PathOf("original"), "public static class C { public static int F(int[] a) => a.Length; }");

        var run = Tool.Run("optimize", original, "-o", folder.PathOf("copy/Sample.dll"), "--method", "C.F", "--format", "json");

        Assert.Empty(run.Json.GetProperty("passes").EnumerateArray());
    }

    [Fact]
    public void AStoreThatLetsGoOfAnObjectStays()
    {
        using var folder = new TemporaryFolder();
        string copy = folder.PathOf("copy/Sample.dll"), original = new CSharpCompiler().Compile(folder.PathOf("original"), """
            public static class C
            {
                public static void Used(object[] all) { object o = all[0]; System.GC.KeepAlive(o); o = null; System.GC.Collect(); }
                public static void Unused() { object o = null; System.GC.Collect(); }
            }
            """);

        Tool.Run("optimize", original, "-o", copy);

        Assert.Equal((true, false), (Has(copy, "Used", "ldnull"), Has(copy, "Unused", "ldnull")));
    }

    [Fact]
    public void AReadThroughAnAddressIsNamedAsItEscapesTheAssumption()
    {
        using var folder = new TemporaryFolder();
        string original = new CSharpCompiler().Compile(
            folder.PathOf("original"),
                "public static class C { public static int Level; public static string F() => Level.ToString(); }");

        var run = Tool.Run("optimize", original, "-o", folder.PathOf("copy/Sample.dll"), "--assume", "C.Level=7");

        Assert.Contains("C.F uses C.Level by its address", run.Error);
    }

    [Fact]
    public void RandomProgramsKeepTheirMeaningUnderAllPasses() =>
        Assert.Empty(DifferentialTester.Check([.. Enumerable.Range(0, 30).Select(seed => RandomCSharpPrograms.Generate(seed))],
            PassTransformations.Together));

    [Fact]
    public void RandomProgramsKeepTheirMeaningUnderEachPass() =>
        Assert.Empty(DifferentialTester.Check([.. Enumerable.Range(30, 4).Select(seed => RandomCSharpPrograms.Generate(seed))],
            PassTransformations.EachAlone));

    private static bool Has(string assembly, string method, string instruction)
    {
        using var module = ModuleDefinition.ReadModule(assembly);
        return module.GetType("C").Methods.Single(each => each.Name == method).Body.Instructions
            .Any(each => $"{each.OpCode.Name} {each.Operand}".StartsWith(instruction, StringComparison.Ordinal));
    }

    private static List<string> Results(string assembly, params string[] methods)
    {
        using FileStream image = File.OpenRead(assembly);
        Type type = new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(image).GetType("C")!;
        int[] values = [int.MinValue, -9, -1, 0, 1, 3, 6, 200, int.MaxValue];
        return [.. from method in methods from a in values from b in values select Result(type.GetMethod(method)!, a, b)];

        static string Result(MethodInfo method, int a, int b)
        {
            try
            {
                return $"{method.Invoke(null, [a, b])}";
            }
            catch (TargetInvocationException e)
            {
                return e.InnerException!.GetType().Name;
            }
        }
    }
}
