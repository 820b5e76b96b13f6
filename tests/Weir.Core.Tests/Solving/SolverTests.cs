namespace Weir.Core.Tests;

/// <summary>Every strategy against a naive fixpoint, and the order and number of its steps.</summary>
public class SolverTests
{
    /// <summary>A loop 1 2 3 4 around a loop 2 3, between 0 and 5.</summary>
    private static readonly Graph Nest = new(6, [(0, 1), (1, 2), (2, 3), (3, 2), (3, 4), (4, 1), (4, 5)]);

    public static TheoryData<Strategy> All => [.. Enum.GetValues<Strategy>()];

    public static TheoryData<Strategy> Fast => [.. Strategies.Compared];

    [Theory]
    [MemberData(nameof(All))]
    public void ItReachesTheNaiveFixpoint(Strategy strategy)
    {
        var states = new States<BitSet>();
        var solver = new Solver { Strategy = strategy };
        foreach (var (seed, graph) in SampleGraphs.Seeded.Take(600).Index())
        {
            var analysis = new GenKill(seed % 2 == 0 ? Direction.Forward : Direction.Backward, seed);
            var order = new WeakTopologicalOrder().Compute(graph, 0);
            states.Solve(analysis, graph, order, solver);
            var (inflow, outflow) = Naive<GenKill, BitSet>(analysis, graph, order.Nodes.ToArray());
            var (before, after) = analysis.Direction == Direction.Forward ? (inflow, outflow) : (outflow, inflow);

            Assert.True(before.SequenceEqual(graph.Nodes().Select(node => states.Before(analysis, node))), $"graph {seed}");
            Assert.True(after.SequenceEqual(graph.Nodes().Select(node => states.After(analysis, node))), $"graph {seed}");
            Assert.False(states.Effort.Widened || states.Effort.Exhausted);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void WideningEndsAboveTheNaiveFixpoint(Strategy strategy)
    {
        int widened = 0;
        foreach (var (seed, graph) in SampleGraphs.Seeded.Take(200).Index())
        {
            var analysis = new Counter(seed % 2 == 0 ? Direction.Forward : Direction.Backward, Limit: 40, []);
            var states = new States<Interval>().Solve(analysis, graph, 0, strategy);
            Interval[] least =
                Naive<Counter, Interval>(analysis, graph, new WeakTopologicalOrder().Compute(graph, 0).Nodes.ToArray()).Outflow;

            Assert.False(states.Effort.Exhausted);
            Assert.All(graph.Nodes(), node => Assert.True(
                states.Effort.Widened
                    ? Lattice.LessOrEqual(least[node], states.Outflow(node))
                    : least[node] == states.Outflow(node)));
            widened += states.Effort.Widened ? 1 : 0;
        }

        Assert.InRange(widened, 50, 200);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void NarrowingAndThresholdsRecoverBounds(Strategy strategy)
    {
        var loop = new Graph(3, [(0, 1), (1, 1), (1, 2)]);

        Assert.Equal(new Interval(2, 1001), Head(new Counter(Direction.Forward, 1000, [])));
        Assert.Equal(new Interval(2, long.MaxValue), Head(new Counter(Direction.Forward, 1000, [], StopsOnlyAtLimit: true)));
        Assert.Equal(new Interval(2, 1000), Head(new Counter(Direction.Forward, 1000, [5000, 1000], StopsOnlyAtLimit: true)));

        Interval Head(Counter counter) => new States<Interval>().Solve(counter, loop, 0, strategy).Outflow(1);
    }

    [Theory]
    [MemberData(nameof(All))]
    public void AnExhaustedBudgetGivesTop(Strategy strategy)
    {
        var states = new States<Height>().Solve(new Climb(int.MaxValue - 1), Nest, 0, strategy);

        Assert.True(states.Effort.Exhausted);
        Assert.All(Nest.Nodes(), node => Assert.Equal(Height.Top, states.Outflow(node)));
    }

    [Theory]
    [MemberData(nameof(All))]
    public void NodesAndEdgesMayAppearWhileItRuns(Strategy strategy)
    {
        foreach (Graph graph in SampleGraphs.Seeded.Take(300))
        {
            var system = new Discovery(graph, new bool[graph.NodeCount], new int[graph.NodeCount]);
            system.IsFound[0] = true;
            var order = new WeakTopologicalOrder().Compute(graph, 0);

            new Solver { Strategy = strategy }.Solve(ref system);

            Assert.Equal(graph.Nodes().Select(node => order.Position(node) >= 0), system.IsFound);
            Assert.Equal(system.IsFound, system.Updates.Select(count => count > 0));
        }
    }

    [Theory]
    [MemberData(nameof(Fast))]
    public void WithoutLoopsOnlyRoundsTakeASecondSweep(Strategy strategy)
    {
        bool inRounds = strategy is Strategy.RoundRobin or Strategy.BlockRoundRobin;

        var (steps, effort) = Trace(SampleGraphs.Lettered, strategy, new Climb(100));

        Assert.Equal(inRounds ? 12 : 6, effort.Transfers);
        Assert.Equal(inRounds ? 2 : 0, steps.Count(step => step == '|'));
    }

    [Theory]
    [InlineData(Strategy.RoundRobin, "|012345|012345|012345|012345")]
    [InlineData(Strategy.WeakTopologicalOrder, "01232323234125")]
    public void StepsComeInTheStatedOrder(Strategy strategy, string expected)
    {
        var (steps, effort) = Trace(Nest, strategy, new Climb(8));

        Assert.Equal(expected, steps);
        Assert.Equal(steps.Count(char.IsDigit), effort.Transfers);
    }

    [Fact]
    public void WeakTopologicalOrderLeavesNoLoopUnstable()
    {
        foreach (Graph graph in SampleGraphs.Seeded.Take(500))
        {
            var order = new WeakTopologicalOrder().Compute(graph, 0);
            int[] nodes = order.Nodes.ToArray();
            int[] waiting = [];
            var observer = new Observer(() => { }, (number, worklist) =>
            {
                // Whatever was passed over lies in a loop that the iteration has not left.
                foreach (int passed in waiting.Where(passed => passed < number))
                    Assert.InRange(number, passed, order.ComponentAround(nodes[passed]).End - 1);
                waiting = [.. worklist.Pending];
            });
            new States<Height>().Solve(
                new Climb(30), graph, order, new Solver { Strategy = Strategy.WeakTopologicalOrder }, ref observer);
        }
    }

    [Fact]
    public void ASimultaneousRoundCarriesAFactOverOneEdge()
    {
        var chain = new Graph(4, [(0, 1), (1, 2), (2, 3)]);
        var states = new States<Height>();
        string heights = "";
        var observer = new Observer(() => heights += '|', (number, _) => heights += states.Outflow(number).Value);

        states.Solve(new Climb(9), chain, new WeakTopologicalOrder().Compute(
            chain, 0), new Solver { Strategy = Strategy.Simultaneous }, ref observer);

        Assert.Equal("|1111|1222|1233|1234|1234", heights);
    }

    [Fact]
    public void ASimultaneousIterationMayTakeARoundForEachNode()
    {
        var chain = new Graph(1500, Enumerable.Range(0, 1499).Select(node => (node, node + 1)));

        Assert.Equal(1500, new States<Height>().Solve(new Climb(5000), chain, 0, Strategy.Simultaneous).Outflow(1499).Value);
    }

    [Fact]
    public void AChaoticOrderMayRepeatNodesAndLeaveSomeOut()
    {
        var states = new States<Height>();
        string steps = "";
        var observer = new Observer(() => steps += '|', (number, _) => steps += number);
        var solver = new Solver { Strategy = Strategy.Chaotic, Order = [3, 1, 3] };

        states.Solve(new Climb(1), Nest, new WeakTopologicalOrder().Compute(Nest, 0), solver, ref observer);

        Assert.Equal("|3130245|3130245", steps);
    }

    [Fact]
    public void TheLatestEdgeIsFollowedFirst()
    {
        var loop = new Graph(3, [(0, 1), (1, 2), (2, 1)]);
        var stacks = new List<string>();
        var observer = new Observer(
            () => Assert.Fail("There are no rounds."),
            (_, worklist) => stacks.Add(string.Join(' ', worklist.PendingEdges.Select(edge => $"{edge.From}{edge.To}"))));

        new States<Height>().Solve(new Climb(2), loop, new WeakTopologicalOrder().Compute(
            loop, 0), new Solver { Strategy = Strategy.EdgeStack }, ref observer);

        Assert.Equal(["01 12 21", "12 12 21", "21 12 21", "12 12 21", "12 21", "21", ""], stacks[2..]);
    }

    [Fact]
    public void TheMeetOverPathsOfADistributiveProblemIsItsFixpoint()
    {
        int solved = 0;
        foreach (var (seed, graph) in SampleGraphs.Seeded.Take(300).Index().Where(sample => sample.Item.NodeCount < 12))
        {
            var analysis = new OpenGenKill(new GenKill(seed % 2 == 0 ? Direction.Forward : Direction.Backward, seed));
            var paths = new MeetOverPaths<BitSet>();
            var fixpoint = new States<BitSet>().Solve(analysis, graph, 0);

            Assert.True(paths.TrySolve(analysis, graph, 0));
            foreach (int node in new WeakTopologicalOrder().Compute(graph, 0).Nodes)
                Assert.Equal(fixpoint.Outflow(node), paths.Outflow(analysis, node));
            solved++;
        }

        Assert.InRange(solved, 50, 300);
    }

    [Fact]
    public void EndlessPathFactsExhaustTheBudget()
    {
        var paths = new MeetOverPaths<Height> { Budget = 10_000 };

        Assert.True(paths.TrySolve(new Climb(1000), Nest, 0));
        Assert.Equal(1000, paths.Inflow(5).Value);
        Assert.False(paths.TrySolve(new Climb(int.MaxValue), Nest, 0));
    }

    private static (string Steps, Effort Effort) Trace(Graph graph, Strategy strategy, Climb analysis)
    {
        var states = new States<Height>();
        string steps = "";
        var observer = new Observer(() => steps += '|', (number, _) => steps += states.NodeAt(number));
        states.Solve(
            analysis, graph, new WeakTopologicalOrder().Compute(graph, 0), new Solver { Strategy = strategy }, ref observer);
        return (steps, states.Effort);
    }

    private static (T[] Inflow, T[] Outflow) Naive<TAnalysis, T>(TAnalysis analysis, Graph graph, int[] reachable)
        where TAnalysis : struct, IStateAnalysis<T>
        where T : struct, ILattice<T>
    {
        bool isForward = analysis.Direction == Direction.Forward;
        T[] inflow = [.. graph.Nodes().Select(_ => T.Bottom)], outflow = [.. graph.Nodes().Select(_ => T.Bottom)];
        foreach (int node in reachable.Where(node => isForward ? node == 0 : graph.Successors(node).IsEmpty))
            analysis.Boundary(node, ref inflow[node]);
        var edges = graph.Edges().Index().Where(edge => reachable.Contains(edge.Item.From)).ToList();
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (int node in reachable)
            {
                outflow[node] = Lattice.Copy(inflow[node]);
                analysis.Transfer(node, ref outflow[node]);
            }

            foreach (var (edge, (from, to)) in edges)
            {
                T passing = Lattice.Copy(outflow[isForward ? from : to]);
                changed |= analysis.TransferEdge(edge, ref passing) && T.Join(ref inflow[isForward ? to : from], passing);
            }
        }

        return (inflow, outflow);
    }

    /// <summary>Nodes and edges add and remove members that look random, and one edge in seven is closed.</summary>
    private readonly record struct GenKill(Direction Direction, int Seed) : IStateAnalysis<BitSet>
    {
        public void Boundary(int node, ref BitSet state) => state.Add(100 + node);

        public void Transfer(int node, ref BitSet state)
        {
            state.Remove((node * 7 + Seed) % 9);
            state.Add(node * (Seed + 1) % 9);
            state.Add(60 + node);
        }

        public bool TransferEdge(int edge, ref BitSet state)
        {
            state.Remove(60 + (edge + Seed) % 12);
            return (edge + Seed) % 7 != 0;
        }
    }

    /// <summary>The same nodes, with every edge open, so that each node lies on a path.</summary>
    private readonly record struct OpenGenKill(GenKill Nodes) : IStateAnalysis<BitSet>
    {
        public Direction Direction => Nodes.Direction;

        public void Boundary(int node, ref BitSet state) => Nodes.Boundary(node, ref state);

        public void Transfer(int node, ref BitSet state) => Nodes.Transfer(node, ref state);
    }

    /// <summary>Each node adds one, and each edge tests the limit: by "at most", or by "not equal".</summary>
    private readonly record struct Counter(Direction Direction, long Limit, long[] Bounds, bool StopsOnlyAtLimit = false)
        : IStateAnalysis<Interval>
    {
        public ReadOnlySpan<long> Thresholds => Bounds;

        public void Boundary(int node, ref Interval state) => state = Interval.Of(0);

        public void Transfer(int node, ref Interval state) =>
            state = state.IsEmpty ? state : new Interval(state.Low + 1, Math.Max(state.High, state.High + 1));

        public bool TransferEdge(int edge, ref Interval state)
        {
            if (!StopsOnlyAtLimit || state.High == Limit)
                Interval.Meet(ref state, new Interval(0, StopsOnlyAtLimit ? Limit - 1 : Limit));
            return true;
        }
    }

    private readonly record struct Height(int Value) : ILattice<Height>
    {
        public static Height Bottom => default;

        public static Height Top => new(int.MaxValue);

        public static bool Join(ref Height value, in Height other) => value != (value = new(Math.Max(value.Value, other.Value)));
    }

    private readonly record struct Climb(int Limit) : IStateAnalysis<Height>
    {
        public Direction Direction => Direction.Forward;

        public void Boundary(int node, ref Height state) => state = default;

        public void Transfer(int node, ref Height state) => state = new(Math.Min(state.Value + 1, Limit));
    }

    /// <summary>
    /// Reachability in a graph that the solver is not shown: a node is filtered out until an edge to it turns up.
    /// </summary>
    private readonly record struct Discovery(Graph Hidden, bool[] IsFound, int[] Updates) : IEquations
    {
        public int NodeCount => Hidden.NodeCount;

        public bool IsAcyclic => false;

        public bool Includes(int node) => IsFound[node];

        public bool Update(int node, Worklist worklist)
        {
            foreach (int target in Hidden.Successors(node))
            {
                if (!IsFound[target])
                    worklist.Add(target);
                IsFound[target] = true;
            }

            return Updates[node]++ == 0;
        }

        public void Freeze()
        {
        }

        public bool BeginNarrowing(Worklist worklist) => false;

        public (int Start, int End) LoopAround(int node) => (node, node + 1);

        public void AddDependencies(Graph graph)
        {
        }
    }

    private readonly struct Observer(Action onRound, Action<int, Worklist> onUpdate) : ISolverObserver
    {
        public void BeginRound() => onRound();

        public void Updated(int node, bool changed, Worklist worklist) => onUpdate(node, worklist);
    }
}
