using Mono.Cecil;
using Mono.Cecil.Cil;
using Weir.Checks;
using Weir.Flow;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Tests;

public sealed class UninitializedVariableTests
{
    private static readonly Rule Rule = Rules.All.Single(rule => rule.Name == "uninitialized-variable");

    [Theory]
    [InlineData("in a; loc x;\nprint x + x;\nx := 1;", "2: `x` is read before it is assigned | 2: `x` starts with no value")]
    [InlineData("in a; loc x;\nif a > 0 { x := 1; }\nif a > 0 {\nprint x; }",
        "4: `x` is not assigned on every path to this read | 2: `x` starts with no value"
            + " | 2: `a > 0` is false | 3: `a > 0` is true")]
    [InlineData("in n; out y;\nwhile n > 0 { y := n; n := n - 1; }",
        "1: The output `y` is not assigned on every path to the exit | 2: `y` starts with no value | 2: `n > 0` is false")]
    [InlineData("in a; out y;\nprint a;", "1: The output `y` is not assigned before the exit | 2: `y` starts with no value")]
    [InlineData("in a; out a, y;\nif a > 0 { y := 1; } else { read y; }")]
    [InlineData("y := x + 1;\nprint y;")]
    public void ReportsAnyPathInFlow(string text, params string[] expected) =>
        Assert.Equal(expected, MarkedCase.Told(Rule, FlowProgram.Parse(text, "sample.flow")));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void IsSilentOnCSharp(bool optimize) =>
        Assert.Empty(MarkedCase.Named("LiveStores").Check(Rule, new CSharpCompiler { Optimize = optimize }, Evidence.Source));

    /// <summary>C# cannot leave a variable unassigned, so its first store is taken out of the IL.</summary>
    [Theory]
    [InlineData("int x = 1; return x;", false, 1)]
    [InlineData("int x = 1; return x;", true, 0)]
    [InlineData("int x = 1; if (a > 0) x = 2; return x;", false, 1)]
    [InlineData("int x = 1; if (a > 0) x = 2; if (a > 0) return x; return 0;", false, 0)]
    [InlineData("int x = 1; bool set = false; if (a > 0) { x = 2; set = true; } return set ? x : 0;", false, 0)]
    public void ReportsOnlyAFeasiblePathInIl(string code, bool zeroesLocals, int findings)
    {
        using TemporaryFolder folder = new();
        string path = new CSharpCompiler().Compile(folder.Root, $"class C {{ int M(int a) {{ {code} }} }}");
        string changed = Path.Combine(folder.Root, "Changed.dll");
        using (var module = ModuleDefinition.ReadModule(path, new ReaderParameters { ReadSymbols = true }))
        {
            MethodBody body = module.GetType("C").Methods.Single(method => method.Name == "M").Body;
            body.Instructions.First(instruction => instruction.OpCode == OpCodes.Stloc_0).OpCode = OpCodes.Pop;
            body.InitLocals = zeroesLocals;
            module.Write(changed, new WriterParameters { WriteSymbols = true });
        }

        using IProgram program = ProgramLoader.Open(changed);
        Assert.Equal(findings, MarkedCase.Run(Rule, program).Count());
    }
}
