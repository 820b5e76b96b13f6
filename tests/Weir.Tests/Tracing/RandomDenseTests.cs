using Weir.Analyses;
using Weir.Core;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;
using Weir.Testing;

namespace Weir.Tests.Tracing;

/// <summary>The fixpoints, the traces and the meet over all paths against each other, on random programs with jumps.</summary>
public class RandomDenseTests
{
    private const int Programs = 24;

    private static readonly Strategy[] Lectures = [Strategy.Simultaneous, Strategy.EdgeStack, Strategy.Chaotic];

    private static readonly Analysis[] Sets =
    [
        Catalog.ReachingDefinitions, Catalog.MustReachDefinitions, Catalog.LiveVariables, Catalog.NeededVariables,
        Catalog.AvailableExpressions, Catalog.PartiallyAvailableExpressions, Catalog.BusyExpressions, Catalog.Copies,
        Catalog.Dominators, Catalog.PostDominators,
    ];

    [Fact]
    public void EverySetAnalysisEqualsItsMeetOverAllPaths()
    {
        foreach (var (text, workspace) in Methods(size: 8))
        {
            foreach (Analysis analysis in Sets)
            {
                DenseProblem problem = Paths.Dense(workspace, analysis);
                AssertIsTheFixpoint(workspace, analysis, problem.Graph, problem.IsMust ? Meet<Dual<BitSet>>(
                    problem) : Meet<BitSet>(problem), text);
            }
        }
    }

    [Fact]
    public void ASetReadInAnEndlessLoopIsOnAPathToo()
    {
        using var program = FlowProgram.Parse("in x, c; out y;\ny := 0;\nif c goto end;\nloop: print x;\ngoto loop;", "p.flow");
        Workspace workspace = new Workspace(program).Load(program.Main);

        Assert.Equal(["c", "x"], Meet<BitSet>(Paths.Dense(workspace, Catalog.LiveVariables))[0].In!.Select(fact => fact.Subject));
    }

    /// <summary>A <c>throw</c> in a protected region is an exit that still has an edge.</summary>
    [Fact]
    public void WithHandlersThePathsOfSetsAddNothingEither()
    {
        using var program = new ProbedProgram(
            """
            public static void M(int n, int m) {
                try {
                    try { while (n * m > 0) n = T() ? n / m : n - 1; }
                    catch (FormatException) {
                        P(n + m);
                        throw;
                    }
                    if (B())
                        throw new ArgumentException();
                }
                catch (SystemException) when (m > 2) { m = n * m; }
                P(n * m);
            }
            """,
            optimize: false);
        Workspace workspace = program.Methods().Select(_ => program.Workspace).First();

        foreach (Analysis analysis in Sets)
        {
            var paths = AnalysisFacts.Of(workspace, analysis, Paths.Dense(workspace, analysis).MeetOverPaths(1_000_000)!, false);
            Assert.Empty(Improvement.Between(AnalysisFacts.Of(workspace, analysis), paths));
        }
    }

    [Fact]
    public void EveryTraceOfSetsEndsInTheFixpoint()
    {
        Strategy[] strategies = Enum.GetValues<Strategy>();
        var random = new Random(1);
        foreach (var (text, workspace) in Methods(size: 12))
        {
            foreach (Analysis analysis in Sets)
            {
                DenseProblem problem = Paths.Dense(workspace, analysis, ofBlocks: random.Next(3) == 0);
                int[] order = random.GetItems<int>([.. Enumerable.Range(0, problem.Graph.Nodes.Count)], 6);
                Trace trace = problem.Trace(strategies[random.Next(strategies.Length)], order);
                AssertIsTheFixpoint(workspace, analysis, problem.Graph, [.. trace.Nodes.Select(node => node.Final)], text);
            }
        }
    }

    [Fact]
    public void TheLectureStrategiesReachTheSameFacts()
    {
        var random = new Random(2);
        foreach (var (text, workspace) in Methods(size: 12))
        {
            ValueId[][] nodes = [.. new DenseGraph(workspace, ofBlocks: false).Ops];
            workspace.ChaoticOrder = random.GetItems(nodes, nodes.Length);
            foreach (Analysis analysis in Catalog.All)
            {
                AnalysisFacts expected = Facts(default, out bool widened);
                foreach (Strategy strategy in Lectures)
                {
                    AnalysisFacts actual = Facts(strategy, out bool widenedToo);
                    Assert.True(
                        widened || widenedToo || expected.Lines.Select(Text).SequenceEqual(actual.Lines.Select(Text)),
                        $"{analysis}, {strategy.Name()}:\n{text}");
                }

                AnalysisFacts Facts(Strategy strategy, out bool widened)
                {
                    workspace.Solver.Strategy = strategy;
                    workspace.ForgetSolutions();
                    widened = workspace.Solve(analysis).Effort.Widened;
                    return AnalysisFacts.Of(workspace, analysis);
                }
            }

            Assert.False(workspace.IsDegraded);
        }

        static string Text(LineFacts line) => $"{Spell(line.Before)} {Spell(line.After)}";
    }

    [Fact]
    public void ThePathsSayAtLeastWhatEitherFixpointSays()
    {
        int improvements = 0;
        foreach (var (text, workspace) in Methods(size: 12))
        {
            AssertIsBelowTheDenseFixpoint<Constant>(workspace, Catalog.Constants, text);
            AssertIsBelowTheDenseFixpoint<IntegerRange>(workspace, Catalog.Ranges, text);
            AssertIsBelowTheDenseFixpoint<BitMask>(workspace, Catalog.DemandedBits, text);
            var paths =
                AnalysisFacts.Of(workspace, Catalog.Constants, Paths.OrFixpoint(workspace, Catalog.Constants), withBlocks: false);
            List<Improvement> found = Improvement.Between(AnalysisFacts.Of(workspace, Catalog.Constants), paths);
            Assert.All(found, improvement => Assert.True(improvement.Paths is null || improvement.Fixpoint.Count == 0, text));
            improvements += found.Count;
        }

        Assert.InRange(improvements, 1, int.MaxValue);
    }

    private static IEnumerable<(string Text, Workspace Workspace)> Methods(int size) =>
        from seed in Enumerable.Range(0, Programs)
        let text = RandomFlowPrograms.Generate(seed, seed % 4 == 0 ? FlowFeatures.LoopFree : FlowFeatures.Default, size)
        let program = FlowProgram.Parse(text, "random.flow")
        select (text, new Workspace(program).Load(program.Main));

    private static string Spell(IReadOnlyList<Fact>? facts) =>
        facts is null
            ? "unreachable"
            : string.Join(", ", facts.Select(fact => $"{fact.Subject} {fact.Value}").Order(StringComparer.Ordinal));

    /// <summary>The meet over all paths on its own, with nothing taken from the fixpoint.</summary>
    private static InAndOut[] Meet<T>(DenseProblem untyped)
        where T : struct, ILattice<T>
    {
        var problem = (DenseProblem<T>)untyped;
        MeetOverPaths<T> paths = problem.FollowPaths(1_000_000)!;
        return
        [
            .. from node in Enumerable.Range(0, problem.Graph.Nodes.Count)
               let inflow = problem.Describe(node, paths.Inflow(node))
               let outflow = problem.Describe(node, paths.Outflow(new DenseProblem<T>.Equations(problem), node))
               select problem.Direction == Direction.Forward ? new InAndOut(inflow, outflow) : new InAndOut(outflow, inflow),
        ];
    }

    private static void AssertIsTheFixpoint(
        Workspace workspace, Analysis analysis, DenseGraph graph, InAndOut[] facts, string text)
    {
        Solution fixpoint = workspace.Solve(analysis);
        foreach (var (node, ops) in graph.Ops.Index())
        {
            if (ops.Length == 0 || workspace.Statements.Of(ops[0]) is not { Entries: [var entry] } statement
                || entry.Op != ops[0])
                continue;
            string expected = Spell(fixpoint.Before(statement)), actual = Spell(facts[node].In);
            Assert.True(expected == actual, $"{analysis} before {graph.Nodes[node].Name}: {actual}, not {expected}\n{text}");
        }
    }

    private static void AssertIsBelowTheDenseFixpoint<T>(Workspace workspace, Analysis analysis, string text)
        where T : struct, ILattice<T>
    {
        var problem = (DenseProblem<Valuation<T>>)Paths.Dense(workspace, analysis);
        var equations = new DenseProblem<Valuation<T>>.Equations(problem);
        MeetOverPaths<Valuation<T>>? paths = problem.FollowPaths(Paths.Budget);
        Assert.True(paths is not null || problem.Graph.Order.HasCycles, text);
        foreach (Strategy strategy in paths is null ? [] : Lectures.Append(default))
        {
            var states = new States<Valuation<T>>().Solve(equations, problem.Graph.Graph, problem.Graph.Start, strategy);
            for (int node = 0; node < problem.Graph.Nodes.Count; node++)
                Assert.True(Lattice.LessOrEqual(
                    paths!.Outflow(equations, node), states.Outflow(node)), $"{analysis}, {strategy.Name()}:\n{text}");
        }
    }
}
