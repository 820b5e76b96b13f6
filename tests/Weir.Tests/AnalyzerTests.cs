using Weir.Analyses;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Tests;

public sealed class AnalyzerTests
{
    private const int Procedures = 700;

    private static readonly string Text =
        string.Concat(Enumerable.Range(0, Procedures).Select(i => $"proc p{i} {{ out r; r := {i}; }}\n")) + "skip;";

    [Theory]
    [InlineData(1)]
    [InlineData(8)]
    public void OneBadMethodNeverCostsTheRest(int threads)
    {
        using var program = FlowProgram.Parse(Text, "p.flow");
        var names = new List<string>();

        Statistics statistics = new Analyzer(
            program, new AnalyzerOptions { Methods = ["p*"], Threads = threads }).ForEachMethod<string>(names.Add, method =>
            method.Method.Index switch
            {
                3 => throw new InvalidBodyException("a broken stack"),
                500 => throw new InvalidOperationException("a bug"),
                _ => program.NameOf(method.Method),
            });

        Assert.Equal(Enumerable.Range(0, Procedures).Except([3, 500]).Select(i => $"p{i}"), names);
        Assert.Equal([("p3", ProblemKind.Invalid), ("p500", ProblemKind.Fault)],
            statistics.Problems.Select(problem => (problem.Method, problem.Kind)));
        Assert.Equal((Procedures, 2, 0), (statistics.Methods, statistics.Skipped, statistics.Degraded));
    }

    [Fact]
    public void AMethodPastItsBudgetIsNamedAndItsFactsAreCoarse()
    {
        string counters = string.Concat(Enumerable.Repeat("i := i + 1;\n", 60_000));
        using var program = FlowProgram.Parse($"in n; out k; loc i;\nk := 7; i := 0;\nwhile i < n {{\n{counters}}}", "p.flow");
        var found = new List<string>();

        Statistics statistics = new Analyzer(program).ForEachMethod<string>(found.Add, method =>
        {
            method.Solver.TransfersPerNode = 0;
            return method.Solve(Catalog.Ranges).After(method.Statements.All[0])!.Single(fact => fact.Subject == "k").Value;
        });

        Assert.Equal(["any"], found);
        Assert.Equal(
            ("main", ProblemKind.Degraded), statistics.Problems.Select(problem => (problem.Method, problem.Kind)).Single());
    }

    [Fact]
    public void AFailureToConsumeEndsTheRun()
    {
        using var program = FlowProgram.Parse(Text, "p.flow");
        var analyzer = new Analyzer(program, new AnalyzerOptions { Threads = 4 });

        Assert.Throws<IOException>(() => analyzer.ForEachMethod<string>(_ => throw new IOException("the disk is full"), _ => ""));
    }
}
