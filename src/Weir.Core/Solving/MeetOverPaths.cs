namespace Weir.Core;

/// <summary>
/// The meet over all paths (Kildall 1973; Kam and Ullman 1977): each path is followed on its own, and results are joined only at
/// the end. It is the fixpoint, on the one <see cref="Solver"/>, of the sets of distinct states that paths bring to each node,
/// and each state crosses each edge once. So it ends on every graph without loops, and wherever those sets are finite. In general
/// it is undecidable, and the budget ends it.
/// </summary>
/// <remarks>
/// Backward, a path that never reaches an exit counts too, as it does in the fixpoint: bottom flows from the head of each endless
/// loop.
/// </remarks>
/// <typeparam name="T">The lattice of states.</typeparam>
public sealed class MeetOverPaths<T>
    where T : struct, ILattice<T>
{
    private readonly WeakTopologicalOrder _order = new();
    private Graph _graph = new();
    private Arrivals[] _arrivals = [];
    private long _remaining;
    private bool _isForward;

    /// <summary>The number of steps that may be taken. A step carries one state along one edge.</summary>
    public long Budget { get; init; } = 1_000_000;

    /// <summary>The steps of the last solution.</summary>
    public long Steps { get; private set; }

    /// <summary>
    /// Follows the paths on the nodes that <paramref name="entry"/> reaches. Returns false, and keeps nothing, past the budget.
    /// </summary>
    public bool TrySolve<TAnalysis>(TAnalysis analysis, Graph graph, int entry)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        ArgumentNullException.ThrowIfNull(graph);
        (_graph, _isForward, _remaining) = (graph, analysis.Direction == Direction.Forward, Budget);
        _order.Compute(graph, entry);
        _arrivals = [.. Enumerable.Range(0, graph.NodeCount).Select(_ => new Arrivals())];
        foreach (int start in _isForward ? [entry] : new ExitNodes().Compute(graph).Nodes)
        {
            T state = Lattice.Copy(T.Bottom);
            if (_isForward || graph.Successors(start).IsEmpty)
                analysis.Boundary(start, ref state);
            _arrivals[start].Add(state);
        }

        var equations = new Equations<TAnalysis>(this, analysis);
        new Solver { Strategy = Strategy.BlockReversePostorder, TransfersPerNode = int.MaxValue }.Solve(ref equations);
        Steps = Budget - Math.Max(_remaining, 0);
        if (_remaining < 0)
            _arrivals = [];
        return _remaining >= 0;
    }

    /// <summary>
    /// The distinct states that paths bring to a node: before it if the analysis is forward, else after it. Do not change them.
    /// </summary>
    public IReadOnlyList<T> Inflows(int node) => _arrivals[node].States;

    /// <summary>The join of the states that paths bring to a node.</summary>
    public T Inflow(int node)
    {
        T joined = Lattice.Copy(T.Bottom);
        foreach (T state in Inflows(node))
            T.Join(ref joined, state);
        return joined;
    }

    /// <summary>The join of what a node makes of each of those states, for the analysis that was solved.</summary>
    public T Outflow<TAnalysis>(TAnalysis analysis, int node)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        T joined = Lattice.Copy(T.Bottom), state = default;
        foreach (T inflow in Inflows(node))
        {
            T.Copy(inflow, ref state);
            analysis.Transfer(node, ref state);
            T.Join(ref joined, state);
        }

        return joined;
    }

    private sealed class Arrivals
    {
        private readonly HashSet<T> _seen = [];

        public List<T> States { get; } = [];

        /// <summary>How many of the states have been passed on.</summary>
        public int Passed { get; set; }

        public bool Add(T state)
        {
            bool isNew = _seen.Add(state);
            if (isNew)
                States.Add(state);
            return isNew;
        }
    }

    private struct Equations<TAnalysis>(MeetOverPaths<T> paths, TAnalysis analysis) : IEquations
        where TAnalysis : struct, IStateAnalysis<T>
    {
        private TAnalysis _analysis = analysis;

        public readonly int NodeCount => paths._order.Search.Count;

        public readonly bool IsAcyclic => !paths._order.HasCycles;

        public readonly bool Includes(int node) => paths._remaining >= 0;

        public bool Update(int number, Worklist worklist)
        {
            Graph graph = paths._graph;
            int node = paths._order.Nodes[InFlowOrder(number)];
            ReadOnlySpan<int> targets = paths._isForward ? graph.Successors(node) : graph.Predecessors(node);
            Arrivals arrivals = paths._arrivals[node];
            bool changed = false;
            while (arrivals.Passed < arrivals.States.Count && (paths._remaining -= targets.Length) >= 0)
            {
                T outflow = Lattice.Copy(arrivals.States[arrivals.Passed++]);
                _analysis.Transfer(node, ref outflow);
                for (int i = 0; i < targets.Length; i++)
                {
                    T state = Lattice.Copy(outflow);
                    int edge = paths._isForward ? graph.FirstEdge(node) + i : graph.IncomingEdges(node)[i];
                    int position = paths._order.Position(targets[i]);
                    if (position < 0 || !_analysis.TransferEdge(edge, ref state) || !paths._arrivals[targets[i]].Add(state))
                        continue;
                    worklist.Add(InFlowOrder(position));
                    changed = true;
                }
            }

            return changed;
        }

        public readonly bool BeginNarrowing(Worklist worklist) => false;

        // Only other strategies ask for these three.
        public readonly void Freeze() => throw new NotSupportedException();

        public readonly (int Start, int End) LoopAround(int node) => throw new NotSupportedException();

        public readonly void AddDependencies(Graph graph) => throw new NotSupportedException();

        private readonly int InFlowOrder(int position) => paths._isForward ? position : NodeCount - 1 - position;
    }
}
