namespace Weir.Core;

/// <summary>
/// The solution of a state analysis: the dense use of the <see cref="Solver"/>. It keeps the state that flows out of each node,
/// and joins the one that flows in on demand. Solving again reuses the states' storage.
/// </summary>
/// <typeparam name="T">The lattice of states.</typeparam>
public sealed class States<T>
    where T : struct, ILattice<T>
{
    private readonly Widening _widening = new();
    private Graph _graph = new();
    private WeakTopologicalOrder _order = new();
    private T[] _outflow = [];
    private T[] _inflow = [];
    private T[] _frozen = [];

    /// <summary>The outflows that nodes read: the current ones or, in a simultaneous round, the frozen ones.</summary>
    private T[] _visible = [];
    private T _next;
    private T _passing;
    private bool _isForward;
    private bool _goesByEdges;

    /// <summary>What the last solution cost. If its budget was exhausted, every state is top.</summary>
    public Effort Effort { get; private set; }

    /// <summary>Whether the iteration has turned from widening to narrowing.</summary>
    internal bool IsNarrowing => _widening.IsNarrowing;

    /// <summary>Solves an analysis on the nodes that <paramref name="entry"/> reaches. Returns this object.</summary>
    public States<T> Solve<TAnalysis>(TAnalysis analysis, Graph graph, int entry)
        where TAnalysis : struct, IStateAnalysis<T> => Solve(analysis, graph, entry, default(Strategy));

    /// <summary>The same with another strategy than the default.</summary>
    public States<T> Solve<TAnalysis>(TAnalysis analysis, Graph graph, int entry, Strategy strategy)
        where TAnalysis : struct, IStateAnalysis<T> =>
        Solve(analysis, graph, new WeakTopologicalOrder().Compute(graph, entry), new Solver { Strategy = strategy });

    /// <summary>Solves an analysis on the nodes of an order, the first of which is the entry. Returns this object.</summary>
    public States<T> Solve<TAnalysis>(TAnalysis analysis, Graph graph, WeakTopologicalOrder order, Solver solver)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        NoObserver observer = default;
        return Solve(analysis, graph, order, solver, ref observer);
    }

    /// <summary>The same with an observer, to which <see cref="NodeAt"/> explains the solver's numbers.</summary>
    public States<T> Solve<TAnalysis, TObserver>(
        TAnalysis analysis, Graph graph, WeakTopologicalOrder order, Solver solver, ref TObserver observer)
        where TAnalysis : struct, IStateAnalysis<T>
        where TObserver : struct, ISolverObserver
    {
        ArgumentNullException.ThrowIfNull(graph);
        ArgumentNullException.ThrowIfNull(order);
        ArgumentNullException.ThrowIfNull(solver);
        (_graph, _order, _isForward) = (graph, order, analysis.Direction == Direction.Forward);
        Fill(ref _outflow, T.Bottom);
        _visible = _outflow;
        if (_goesByEdges = solver.Strategy == Strategy.EdgeStack)
            Fill(ref _inflow, T.Bottom);
        if (T.NeedsWidening)
            _widening.Reset(order.Nodes.Length);
        var equations = new Equations<TAnalysis>(this, analysis);
        Effort = solver.Solve(ref equations, ref observer);
        _visible = _outflow;
        if (Effort.Exhausted)
            Fill(ref _outflow, T.Top);
        return this;
    }

    /// <summary>The graph's node that has a given number in the solver.</summary>
    public int NodeAt(int number) => _order.Nodes[InFlowOrder(number)];

    /// <summary>
    /// The state that flows out of a node: after it if the analysis is forward, else before it. Do not change it.
    /// </summary>
    public ref readonly T Outflow(int node) => ref _outflow[node];

    /// <summary>
    /// Joins the state that flows into a node, in the storage of <paramref name="state"/>, for the analysis that was solved.
    /// </summary>
    public void Inflow<TAnalysis>(ref TAnalysis analysis, int node, ref T state)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        ReadOnlySpan<int> sources = _isForward ? _graph.Predecessors(node) : _graph.Successors(node);
        T.Copy(T.Bottom, ref state);
        if (IsBoundary(node, sources))
            analysis.Boundary(node, ref state);
        for (int i = 0; i < sources.Length; i++)
        {
            if (_isForward && _order.Position(sources[i]) < 0)
                continue;
            T.Copy(_visible[sources[i]], ref _passing);
            if (analysis.TransferEdge(_isForward ? _graph.IncomingEdges(node)[i] : _graph.FirstEdge(node) + i, ref _passing))
                T.Join(ref state, _passing);
        }
    }

    /// <summary>A copy of the state before a node, in program order, for the analysis that was solved.</summary>
    public T Before<TAnalysis>(TAnalysis analysis, int node)
        where TAnalysis : struct, IStateAnalysis<T> => StateAt(ref analysis, node, inflow: _isForward);

    /// <summary>A copy of the state after a node, in program order, for the analysis that was solved.</summary>
    public T After<TAnalysis>(TAnalysis analysis, int node)
        where TAnalysis : struct, IStateAnalysis<T> => StateAt(ref analysis, node, inflow: !_isForward);

    private T StateAt<TAnalysis>(ref TAnalysis analysis, int node, bool inflow)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        T state = default;
        if (inflow && _order.Position(node) >= 0)
            Inflow(ref analysis, node, ref state);
        else
            T.Copy(_outflow[node], ref state);
        return state;
    }

    private bool IsBoundary(int node, ReadOnlySpan<int> sources) => _isForward ? _order.Position(node) == 0 : sources.IsEmpty;

    /// <summary>
    /// Joins what passes along one edge into the state that is kept for its target, and says whether that changed it.
    /// With no source, it starts that state.
    /// </summary>
    private bool Receive<TAnalysis>(ref TAnalysis analysis, int node, int sourceNumber)
        where TAnalysis : struct, IStateAnalysis<T>
    {
        ReadOnlySpan<int> sources = _isForward ? _graph.Predecessors(node) : _graph.Successors(node);
        if (sourceNumber == Worklist.NoSource && IsBoundary(node, sources))
            analysis.Boundary(node, ref _inflow[node]);
        bool changed = false;
        for (int i = 0; sourceNumber != Worklist.NoSource && i < sources.Length; i++)
        {
            if (sources[i] != NodeAt(sourceNumber))
                continue;
            T.Copy(_outflow[sources[i]], ref _passing);
            if (analysis.TransferEdge(_isForward ? _graph.IncomingEdges(node)[i] : _graph.FirstEdge(node) + i, ref _passing))
                changed |= T.Join(ref _inflow[node], _passing);
        }

        T.Copy(_inflow[node], ref _next);
        return changed;
    }

    private int InFlowOrder(int position) => _isForward ? position : _order.Search.Count - 1 - position;

    private void Fill(ref T[] states, in T value)
    {
        foreach (ref T state in Buffers.Take(ref states, _graph.NodeCount))
            T.Copy(value, ref state);
    }

    private struct Equations<TAnalysis>(States<T> states, TAnalysis analysis) : IEquations
        where TAnalysis : struct, IStateAnalysis<T>
    {
        private TAnalysis _analysis = analysis;

        public readonly int NodeCount => states._order.Search.Count;

        public readonly bool IsAcyclic => !states._order.HasCycles;

        public readonly bool Includes(int node) => true;

        public bool Update(int number, Worklist worklist)
        {
            int node = states.NodeAt(number);
            bool goesByEdge = states._goesByEdges && !states._widening.IsNarrowing, hasReceived = false;
            if (goesByEdge)
                hasReceived = states.Receive(ref _analysis, node, worklist.Source);
            else
                states.Inflow(ref _analysis, node, ref states._next);
            _analysis.Transfer(node, ref states._next);
            bool changed = T.NeedsWidening && states._order.IsHead(node)
                ? states._widening.UpdateHead(number, ref states._outflow[node], states._next, _analysis.Thresholds)
                : states._widening.Update(ref states._outflow[node], states._next);
            if (goesByEdge ? hasReceived : changed && worklist.IsListening)
            {
                foreach (int dependant in Dependants(node))
                {
                    if (states._order.Position(dependant) is var position and >= 0)
                        worklist.Add(states.InFlowOrder(position));
                }
            }

            return changed;
        }

        public readonly void Freeze()
        {
            Span<T> frozen = Buffers.Take(ref states._frozen, states._graph.NodeCount);
            for (int node = 0; node < frozen.Length; node++)
                T.Copy(states._outflow[node], ref frozen[node]);
            states._visible = states._frozen;
        }

        public readonly bool BeginNarrowing(Worklist worklist) => T.NeedsWidening && states._widening.BeginNarrowing(worklist);

        public readonly (int Start, int End) LoopAround(int number)
        {
            var (start, end) = states._order.ComponentAround(states.NodeAt(number));
            return states._isForward ? (start, end) : (NodeCount - end, NodeCount - start);
        }

        public readonly void AddDependencies(Graph graph)
        {
            for (int number = 0; number < NodeCount; number++)
            {
                foreach (int dependant in Dependants(states.NodeAt(number)))
                {
                    if (states._order.Position(dependant) is var position and >= 0)
                        graph.AddEdge(number, states.InFlowOrder(position));
                }
            }
        }

        private readonly ReadOnlySpan<int> Dependants(int node) =>
            states._isForward ? states._graph.Successors(node) : states._graph.Predecessors(node);
    }
}
