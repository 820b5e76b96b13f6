using System.Globalization;
using Weir.Analyses;
using Weir.Core;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;
using Weir.Testing;
using Weir.Tests.Tracing;

namespace Weir.Tests;

/// <summary>The facts that users read, on the worked examples and against the interpreter.</summary>
public class FlowFactsTests
{
    private const int Programs = 100;

    [Theory]
    [InlineData("folding", "constants", "before", 4, "x = 42, y = 17")]
    [InlineData("folding", "constants", "before", 5, "unreachable")]
    [InlineData("folding", "constants", "before", 9, "x = 42, y = 17")]
    [InlineData("loop-constants", "constants", "before", 7, "y = 1, z = 1")]
    [InlineData("paths", "constants", "after", 4, "x = 2, y = 3")]
    [InlineData("paths", "constants", "after", 9, "")]
    [InlineData("range", "ranges", "before", 5, "i = [0, 9], y = 0")]
    [InlineData("range", "ranges", "before", 6, "unreachable")]
    [InlineData("range", "ranges", "after", 8, "i = [1, 10], y = 0")]
    [InlineData("range", "constants", "after", 6, "y = 10")]
    [InlineData("bits", "demanded-bits", "before", 2, "x = 0xf")]
    [InlineData("bits", "demanded-bits", "after", 2, "a = 0xf")]
    [InlineData("bits", "demanded-bits", "after", 3, "b = 0xff")]
    [InlineData("paths", "post-dominators", "before", 2, "2, 9")]
    [InlineData("paths", "post-dominators", "before", 6, "6, 7, 9")]
    public void WorkedExamplesGiveTheirFacts(string example, string analysis, string when, int line, string expected)
    {
        using var program = FlowProgram.Open(Repository.Textbook(example));
        foreach (Strategy strategy in Strategies.Compared)
        {
            var workspace = new Workspace(program) { Solver = { Strategy = strategy } }.Load(program.Main);
            Solution solution = workspace.Solve(Catalog.All.Single(known => known.Name == analysis));
            var statement = workspace.Statements.All.First(candidate => candidate.Span?.Line == line);

            Assert.Equal(expected, Text(when == "before" ? solution.Before(statement) : solution.After(statement)));
        }
    }

    [Fact]
    public void AnExhaustedBudgetGivesNoFactsAndShows()
    {
        // Each trip round the loop carries "not constant" one variable further, so the rounds grow with the variables.
        var names = Enumerable.Range(0, 400).Select(i => $"v{i}").ToList();
        using var program = FlowProgram.Parse(
            string.Concat(names.Select(name => $"{name} := 0;\n")) + "while n > 0 {\n"
            + string.Concat(names.Zip(names.Skip(1), (to, from) => $"{to} := {from};\n")) + "read v399;\n}\nprint v0;",
            "chain.flow");
        var workspace = new Workspace(program) { Solver = { Strategy = Strategy.BlockRoundRobin, TransfersPerNode = 0 } };
        Solution solution = workspace.Load(program.Main).Solve(Catalog.Constants);

        Assert.Empty(solution.Before(workspace.Statements.All[^1])!);
        Assert.True(solution.Effort.Exhausted && workspace.IsDegraded);
    }

    [Fact]
    public void DeeplyNestedLoopsKeepTheirBounds()
    {
        var levels = Enumerable.Range(0, 40).ToList();
        using var program = FlowProgram.Parse(
            string.Concat(levels.Select(i => $"i{i} := 0; while i{i} < 10 {{\n")) + "print 0;\n"
            + string.Concat(levels.Select(i => $"i{39 - i} := i{39 - i} + 1; }}\n")), "nest.flow");
        foreach (Strategy strategy in Strategies.Compared)
        {
            var workspace = new Workspace(program) { Solver = { Strategy = strategy } }.Load(program.Main);
            var facts = workspace.Solve(Catalog.Ranges).Before(workspace.Statements.All.Single(print => print.Span?.Line == 41))!;

            Assert.Equal(levels.Select(_ => "[0, 9]"), facts.Select(fact => fact.Value));
        }
    }

    [Fact]
    public void NoRunBreaksAFactOrNoticesItsUndemandedBits()
    {
        long exercised = 0;
        Strategy[] strategies = Enum.GetValues<Strategy>();
        foreach (var (seed, text, program) in RandomPrograms())
        {
            var options =
                new VerifyOptions { Analyzer = new AnalyzerOptions { Strategy = strategies[seed % strategies.Length] } };
            for (int run = 4 * seed; run < 4 * seed + 4; run++)
            {
                VerifyResult result = FlowVerificationTests.VerifyRandom(program, run, options with { Scramble = true });
                if (result.Violations.Count > 0 || result.Scramble != ScrambleOutcome.Unchanged)
                    Assert.Fail($"{result.Scramble} {FlowVerificationTests.Lines(result).FirstOrDefault()}\n{text}");
                exercised += result.Exercised;
            }
        }

        Assert.InRange(exercised, 100 * Programs, long.MaxValue);
    }

    [Fact]
    public void NoRunBreaksAClaimOverAllPaths()
    {
        long claims = 0;
        Strategy[] strategies = Enum.GetValues<Strategy>();
        foreach (var (seed, text, program) in RandomPrograms())
        {
            Strategy strategy = strategies[seed % strategies.Length];
            var checker = new ClaimChecker(program, strategy, text);
            for (int run = 4 * seed; run < 4 * seed + 4; run++)
            {
                new Interpreter(program) { Observer = checker, Input = RandomFlowPrograms.Reads(run), StepLimit = 1000 }
                    .Run(RandomFlowPrograms.Inputs(run));
            }

            claims += checker.Claims;
        }

        Assert.InRange(claims, 100 * Programs, long.MaxValue);
    }

    [Fact]
    public void FlippingBitsThatNoPathDemandsChangesNoRun()
    {
        long flips = 0;
        foreach (var (seed, text, program) in RandomPrograms())
        {
            var flipper = new BitFlipper(program, new Random(seed));
            Assert.True(Run(null) == Run(flipper), text);
            flips += flipper.Flips;

            string Run(IRunObserver? observer)
            {
                var interpreter =
                    new Interpreter(program) { Observer = observer, Input = RandomFlowPrograms.Reads(seed), StepLimit = 1000 };
                RunResult result = interpreter.Run(RandomFlowPrograms.Inputs(seed));
                return $"{result.Failure} {result.Steps} {string.Join(' ', result.Printed)} {string.Join(' ', result.Outputs)}";
            }
        }

        Assert.InRange(flips, Programs, long.MaxValue);
    }

    [Fact]
    public void StrategiesAgreeUnlessTheyWiden()
    {
        foreach (Workspace workspace in RandomMethods())
        {
            Compare(workspace, Catalog.Constants);
            Compare(workspace, Catalog.Ranges);
            Compare(workspace, Catalog.DemandedBits);
            Compare(workspace, Catalog.Nullness);
        }

        static void Compare<T>(Workspace workspace, Analysis<ValueFacts<T>> analysis)
            where T : struct, ILattice<T>
        {
            T[]? first = null;
            foreach (Strategy strategy in Strategies.Compared)
            {
                workspace.Solver.Strategy = strategy;
                workspace.ForgetSolutions();
                ValueFacts<T> facts = workspace.Solve(analysis);
                T[] values = [.. Enumerable.Range(0, workspace.Ssa.Body.OpCount).Select(i => facts[new ValueId(i)])];
                Assert.False(facts.Effort.Exhausted);
                if (!facts.Effort.Widened && !values.SequenceEqual(first ??= values))
                    Assert.Fail($"{analysis}, {strategy.Name()}:\n{Printer.Print(workspace.Ssa.Body)}");
            }
        }
    }

    [Theory]
    [InlineData("in n; loc s; s := 0; while n > 0 { s := s + 1; read n; } print s;", true)]
    [InlineData("in n; loc s; s := 0; while n > 0 { print s + 1; read n; }", false)]
    public void ABackwardAnalysisSaysWhetherItWidened(string text, bool widens)
    {
        using var program = FlowProgram.Parse(text, "sum.flow");
        var analysis = Analysis.Backward<Distance, Interval>("distance", "the ops between a value and its last use");

        Effort effort = new Workspace(program).Load(program.Main).Solve(analysis).Effort;

        Assert.Equal((widens, false), (effort.Widened, effort.Exhausted));
    }

    [Fact]
    public void PostDominatorSetsEqualTheTree()
    {
        int methods = 0;
        foreach (Workspace workspace in RandomMethods())
        {
            workspace.Solver.Strategy = Strategies.Compared[methods++ % Strategies.Compared.Count];
            PostDominators sets = workspace.Solve(Catalog.PostDominators);
            PostDominatorTree tree = new PostDominatorTree().Compute(workspace.Body.Flow.NormalGraph);
            int[] blocks = workspace.Body.Flow.Order.Nodes.ToArray();
            Assert.DoesNotContain(
                blocks.SelectMany(a => blocks.Select(b => (a, b))),
                pair => tree.PostDominates(pair.a, pair.b) != sets.PostDominates(new BlockId(pair.a), new BlockId(pair.b)));
        }
    }

    internal static IEnumerable<(int Seed, string Text, FlowProgram Program)> RandomPrograms() =>
        from seed in Enumerable.Range(0, Programs)
        let text = RandomFlowPrograms.Generate(seed, seed % 3 == 0 ? FlowFeatures.Default : FlowFeatures.All)
        select (seed, text, FlowProgram.Parse(text, "random.flow"));

    internal static IEnumerable<Workspace> RandomMethods() =>
        from random in RandomPrograms()
        let workspace = new Workspace(random.Program)
        from method in Enumerable.Range(0, random.Program.MethodCount)
        select workspace.Load(new MethodId(method));

    private static string Text(IReadOnlyList<Fact>? facts) => facts is null
        ? "unreachable"
        : string.Join(", ", facts.Select(fact => fact.Value is null ? fact.Subject : $"{fact.Subject} = {fact.Value}"));

    private static ulong Hex(string text) => Convert.ToUInt64(text, 16);

    private readonly struct Distance : IBackwardAnalysis<Interval>
    {
        public static Interval Transfer(in Op op, int operand, in Interval result, SsaForm method) =>
            result.IsEmpty ? Interval.Of(0) : new Interval(0, Math.Max(result.High, result.High + 1));
    }

    /// <summary>
    /// Shows a run the meet over all paths at each statement, as it is printed. <c>verify</c> tests only fixpoints.
    /// </summary>
    private abstract class FactObserver(FlowProgram program, Strategy strategy, params Analysis[] analyses) : IRunObserver
    {
        private readonly Dictionary<MethodId, Workspace> _workspaces = [];
        private readonly Dictionary<(SourceSpan, bool, Analysis), IReadOnlyList<Fact>?> _facts = [];
        private readonly Dictionary<(MethodId, Analysis), Solution> _solutions = [];

        public void Before(RunState state) => Visit(state, isAfter: false);

        public void After(RunState state) => Visit(state, isAfter: true);

        protected abstract void Visit(Analysis analysis, Fact fact, ref FlowValue value, SourceSpan place);

        private void Visit(RunState state, bool isAfter)
        {
            SourceSpan span = state.Statement;
            if (!_workspaces.TryGetValue(state.Method, out Workspace? workspace))
                _workspaces[state.Method] = workspace =
                    new Workspace(program) { Solver = { Strategy = strategy } }.Load(state.Method);
            foreach (Analysis analysis in analyses)
            {
                if (!_facts.TryGetValue((span, isAfter, analysis), out var facts))
                {
                    var statement = workspace.Statements.All.Single(candidate => candidate.Span == span);
                    if (!_solutions.TryGetValue((state.Method, analysis), out Solution? solution))
                        _solutions[(state.Method, analysis)] = solution = Paths.OrFixpoint(workspace, analysis);

                    _facts[(span, isAfter, analysis)] = facts = isAfter ? solution.After(statement) : solution.Before(statement);
                }

                if (facts is null)
                    Assert.Fail($"{analysis} calls line {span.Line} unreachable:\n{program.ReadSource(span.File)}");
                for (int i = 0; i < state.Values.Length; i++)
                {
                    string name = state.NameOf(i);
                    if (state.Values[i].IsAssigned && facts.FirstOrDefault(fact => fact.Subject == name) is { } found)
                        Visit(analysis, found, ref state.Values[i], span);
                }
            }
        }
    }

    private sealed class ClaimChecker(FlowProgram program, Strategy strategy, string text)
        : FactObserver(program, strategy, Catalog.Constants, Catalog.Ranges, Catalog.Nullness)
    {
        public long Claims { get; private set; }

        protected override void Visit(Analysis analysis, Fact fact, ref FlowValue value, SourceSpan place)
        {
            Claims++;
            long number = value.Number;
            bool holds = fact switch
            {
                { Fields: [var min, var max, var zeros, var ones] } => value.IsInteger && Parse(min.Value) <= number
                    && number <= Parse(max.Value) && ((ulong)number & Hex(zeros.Value) | ~(ulong)number & Hex(ones.Value)) == 0,
                { Value: "null" } => value.IsNil,
                { Value: "not null" } => value.Cell is not null,
                _ => value.IsInteger && Parse(fact.Value!) == number,
            };
            if (!holds)
                Assert.Fail($"{analysis}, line {place.Line}: {fact.Subject} is {value}, not {fact.Value}:\n{text}");
        }

        private static long Parse(string number) => long.Parse(number, CultureInfo.InvariantCulture);
    }

    private sealed class BitFlipper(FlowProgram program, Random random) : FactObserver(program, default, Catalog.DemandedBits)
    {
        public long Flips { get; private set; }

        protected override void Visit(Analysis analysis, Fact fact, ref FlowValue value, SourceSpan place)
        {
            long flipped = random.NextInt64(long.MinValue, long.MaxValue) & ~(long)Hex(fact.Value!);
            value = FlowValue.Of(value.Number ^ flipped);
            Flips += flipped == 0 ? 0 : 1;
        }
    }
}
