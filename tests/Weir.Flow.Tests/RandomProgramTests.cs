using System.Globalization;
using Weir.Core;
using Weir.Ir;
using Weir.Testing;

namespace Weir.Flow.Tests;

public class RandomProgramTests
{
    private const int Seeds = 80;

    [Theory]
    [InlineData(FlowFeatures.None)]
    [InlineData(FlowFeatures.LoopFree)]
    [InlineData(FlowFeatures.Default)]
    [InlineData(FlowFeatures.Gotos | FlowFeatures.Loops | FlowFeatures.Recursion | FlowFeatures.Heap)]
    [InlineData(FlowFeatures.Structured | FlowFeatures.Loops | FlowFeatures.Procedures | FlowFeatures.Reads)]
    [InlineData(FlowFeatures.All & ~FlowFeatures.Traps)]
    [InlineData(FlowFeatures.All)]
    public void TheIrDoesWhatTheInterpreterDoes(FlowFeatures features)
    {
        int failures = 0;
        for (int seed = 0; seed < Seeds; seed++)
        {
            FlowProgram program = Programs.Parse(RandomFlowPrograms.Generate(seed, features));
            string[] inputs = RandomFlowPrograms.Inputs(seed);
            var trace = new Trace();
            RunResult run = new Interpreter(program)
            {
                Input = RandomFlowPrograms.Reads(seed),
                Observer = trace,
                StepLimit = 100_000
            }.Run(inputs);
            var evaluator = new IrEvaluator(program, RandomFlowPrograms.Reads(seed));
            string[]? outputs = evaluator.Run(inputs.Select(input => long.Parse(input[2..], CultureInfo.InvariantCulture)));

            Assert.Equal(run.Printed, evaluator.Printed);
            Assert.Equal(run.Failure is null ? run.Outputs.Select(output => output.Value.ToString()) : null, outputs);
            Assert.Equal(trace.Lines, evaluator.Lines);
            failures += run.Failure is null ? 0 : 1;
        }

        Assert.InRange(failures,
            features.HasFlag(FlowFeatures.Traps) ? 1 : 0, features.HasFlag(FlowFeatures.Traps) ? Seeds / 2 : 0);
    }

    [Fact]
    public void ConditionsGoBothWays()
    {
        var trace = new Trace();
        for (int seed = 0; seed < Seeds; seed++)
            new Interpreter(
                Programs.Parse(RandomFlowPrograms.Generate(seed)))
            { Observer = trace }.Run(RandomFlowPrograms.Inputs(seed));
        Assert.InRange(trace.Outcomes.Count(held => held) / (double)trace.Outcomes.Count, 0.35, 0.65);
    }

    [Fact]
    public void LoopsAreAsAskedFor()
    {
        static (bool Cyclic, bool Irreducible) Classify(int seed, FlowFeatures features)
        {
            Graph graph = Programs.Lower(Programs.Parse(RandomFlowPrograms.Generate(seed, features)))[0].Flow.Graph;
            DominatorTree dominators = new DominatorTree().Compute(graph, 0);
            var edges = Enumerable.Range(0, graph.NodeCount).Where(dominators.Reaches)
                .SelectMany(from => graph.Successors(from).ToArray().Select(to => (From: from, To: to))).ToList();
            return (HasCycle(edges), HasCycle(edges.FindAll(edge => !dominators.Dominates(edge.To, edge.From))));
        }

        IEnumerable<int> seeds = Enumerable.Range(0, Seeds);
        Assert.DoesNotContain(seeds, seed => Classify(seed, FlowFeatures.LoopFree).Cyclic);
        Assert.DoesNotContain(seeds, seed => Classify(seed, FlowFeatures.Structured | FlowFeatures.Loops).Irreducible);
        Assert.InRange(seeds.Count(seed => Classify(seed, FlowFeatures.Default).Irreducible), Seeds / 10, Seeds);
    }

    [Fact]
    public void InferredInputsAreThoseThatSomePathReadsFirst()
    {
        for (int seed = 0; seed < Seeds; seed++)
        {
            // Without its declarations and first assignments, a program reads some variables early and others not.
            FlowProgram program = Programs.Parse(string.Join('\n', RandomFlowPrograms.Generate(seed).Split('\n').Skip(7)));
            Body body = Programs.Lower(program)[0];
            var expected = program.Tree.Main.Variables.Where(variable => IsReadFirst(body, new SlotId(variable.Index), 0, []));
            Assert.Equal(expected.Select(variable => variable.Name), program.Inputs);
        }
    }

    [Fact]
    public void DamagedProgramsAreReadOrRefusedWithAPlace()
    {
        string[] scraps = ["", "{", "}", "(", ")", "[", "]", ";", ":", ".", ",", "\n",
            " end ", " else ", " then ", " do ", " if ", " goto ", " 1 ", "-", " proc ", " begin ", " return ", "\uD835", "²"];
        int refused = 0;
        for (int seed = 0; seed < 1000; seed++)
        {
            var random = new Random(seed);
            string text = RandomFlowPrograms.Generate(seed, FlowFeatures.All, size: 4);
            int at = random.Next(text.Length);
            text = text[..at] + scraps[random.Next(scraps.Length)] + (
                seed % 4 == 0 ? "" : text[Math.Min(text.Length, at + random.Next(4))..]);
            if (Record.Exception(() => Programs.Lower(Programs.Parse(text))) is { } error)
            {
                Assert.Matches(@"^p\.flow:\d+:\d+: .+\n.*\n\s*\^$", Assert.IsType<InputException>(error).Message);
                refused++;
            }
        }

        Assert.InRange(refused, 500, 995);
    }

    private static bool IsReadFirst(Body body, SlotId slot, int block, HashSet<int> seen)
    {
        var (start, end) = body[new BlockId(block)];
        foreach (Op op in body.Ops[start..end])
        {
            if (op.Slot == slot)
                return op.Code == Opcode.LoadSlot;
        }

        return body.Flow.Graph.Successors(block).ToArray().Any(next => seen.Add(next) && IsReadFirst(body, slot, next, seen));
    }

    private static bool HasCycle(List<(int From, int To)> edges)
    {
        for (int count = -1; count != edges.Count;)
        {
            count = edges.Count;
            HashSet<int> targets = [.. edges.Select(edge => edge.To)];
            edges = edges.FindAll(edge => targets.Contains(edge.From));
        }

        return edges.Count > 0;
    }

    private sealed class Trace : IRunObserver
    {
        public List<int> Lines { get; } = [];

        public List<bool> Outcomes { get; } = [];

        public void Before(RunState state)
        {
            if (Lines.Count == 0 || Lines[^1] != state.Statement.Line)
                Lines.Add(state.Statement.Line);
        }

        public void After(RunState state)
        {
            if (state.Outcome is { } held)
                Outcomes.Add(held);
        }
    }
}
