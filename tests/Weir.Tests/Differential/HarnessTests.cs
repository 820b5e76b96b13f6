using Mono.Cecil;
using Mono.Cecil.Cil;
using Weir.Testing;

namespace Weir.Tests;

/// <summary>The differential tests can fail, blame the right program, and shrink it.</summary>
public class HarnessTests
{
    private static readonly CSharpProgram Quiet = Program("Log(a);"), Shifting = Program("Log(d >> 1);");

    /// <summary>The fault is planted in the main method: the shrinker inlines no calls, so one in a callee keeps its callers.</summary>
    private static readonly Transformation SignedShifts = new("signed shifts", (assembly, folder) =>
    {
        string copy = Path.Combine(folder, "Broken.dll");
        using var module = ModuleDefinition.ReadModule(assembly);
        var bodies = module.Types.SelectMany(type => type.Methods).Where(method => method.Name == "Test").Select(method => method.Body);
        foreach (var shift in bodies.SelectMany(body => body.Instructions).Where(each => each.OpCode == OpCodes.Shr_Un))
            shift.OpCode = OpCodes.Shr;
        module.Write(copy);
        return new Outcome(ProgramBatch.Run(copy), []);
    });

    [Fact]
    public void ABrokenRewriteIsCaughtInBothConfigurations()
    {
        var failures = DifferentialTester.Check([Quiet, Shifting, Quiet], SignedShifts);

        Assert.Equal([(Shifting, false), (Shifting, true)], failures.Select(failure => (failure.Program, failure.Optimize)));
        Assert.Equal("it logged '4294967295 ; ' instead of '2147483647 ; '", failures[0].Message);
    }

    [Fact]
    public void ARandomFailureShrinksToAFewStatements()
    {
        var programs = Enumerable.Range(0, 100).Select(seed => RandomCSharpPrograms.Generate(seed));
        var failure = DifferentialTester.Check([.. programs], SignedShifts)[^1];

        var shrunk = DifferentialTester.Shrink(failure);

        Assert.InRange(failure.Program.StatementCount, 20, 100);
        Assert.True(shrunk.Program.StatementCount is >= 1 and <= 4, $"It is still large: {shrunk}");
        Assert.NotEmpty(DifferentialTester.Check([new CSharpProgram(shrunk.Program.ToString())], SignedShifts));
    }

    [Fact]
    public void AComplaintIsLaidOnTheProgramThatItNames()
    {
        var complaining =
            new Transformation("complaining", (assembly, _) => new Outcome(ProgramBatch.Run(assembly), ["P1.Test was kept"]));

        Assert.Equal(
            [Shifting, Shifting], DifferentialTester.Check([Quiet, Shifting], complaining).Select(failure => failure.Program));
    }

    [Fact]
    public void AFailureThatNamesNoProgramIsFoundByHalving()
    {
        var crashing = new Transformation("crashing", (assembly, _) => new Outcome(
            ProgramBatch.Run(assembly) is var traces && traces.Contains("2147483647 ; ") ? [] : traces, []));

        var failures = DifferentialTester.Check([Quiet, Quiet, Quiet, Shifting, Quiet], crashing);

        Assert.Equal([Shifting, Shifting], failures.Select(failure => failure.Program));
    }

    [Fact]
    public void AProgramThatDoesNotCompileIsNamed()
    {
        var error =
            Assert.Throws<UncompilableProgramsException>(() => DifferentialTester.Check([Quiet, Program("Log(z);"), Quiet]));

        Assert.Equal([1], error.Programs);
    }

    private static CSharpProgram Program(string body) => CSharpProgram.OfBody(body, "1 2 3 4294967295 5;");
}
