using System.Globalization;
using Weir.Core;

namespace Weir.Analyses;

/// <summary>
/// Watches the solver on a dense problem, and writes down what it sees. It decides nothing about the iteration.
/// </summary>
internal sealed class Tracer<T>(DenseProblem<T> problem, Strategy strategy)
    where T : struct, ILattice<T>
{
    private readonly DenseGraph _graph = problem.Graph;
    private readonly States<T> _states = new();
    private readonly List<IterationStep> _steps = [];
    private readonly T[] _outflows = [.. problem.Graph.Nodes.Select(_ => T.Bottom)];
    private InAndOut[] _initial = [];
    private IReadOnlyList<WorkItem>? _firstWorklist;
    private (T Inflow, T Result) _transfer;
    private long _entries;
    private int _round;

    public Trace Run(IReadOnlyList<int> order)
    {
        int[] nodes = [.. Enumerable.Range(0, _graph.Nodes.Count)];
        _initial = Array.ConvertAll(nodes, node => Describe(node, T.Bottom, T.Bottom));
        var solver = new Solver
        {
            Strategy = strategy,
            Order = [.. order.Concat(nodes.Except(order)).Select(node => _graph.Order.Position(node, problem.Direction))],
        };
        var observer = new Observer(this);
        var equations = new DenseProblem<T>.Equations(problem, (inflow, result) => _transfer = (inflow, result));
        if (_states.Solve(equations, _graph.Graph, _graph.Order, solver, ref observer).Effort.Exhausted)
            throw new SizeLimitException("its iteration ran out of its budget of steps");

        return new Trace(strategy, problem.Direction, _graph.OfBlocks, Array.ConvertAll(nodes, Finish), _steps)
        {
            Universe = problem.Universe,
            IsMust = problem.IsMust,
            Thresholds = problem.Thresholds,
            Worklist = _firstWorklist ?? [],
        };
    }

    private TracedNode Finish(int node)
    {
        T inflow = default, boundary = Lattice.Copy(T.Bottom);
        var equations = new DenseProblem<T>.Equations(problem);
        _states.Inflow(ref equations, node, ref inflow);
        problem.Boundary(ref boundary);
        var genAndKill = problem.GenAndKill(node);
        Count(2 * (genAndKill?.Gen.Count + genAndKill?.Kill.Count) ?? 0);
        return new TracedNode(
            _graph.Nodes[node].Name,
            [.. _graph.Graph.Successors(node).ToArray().Distinct()],
            genAndKill,
            EquationText.Meet(problem, node, () => problem.Describe(node, boundary)!),
            EquationText.Transfer(problem, node, genAndKill, widens: T.NeedsWidening && _graph.Order.IsHead(node)),
            _initial[node],
            Describe(node, inflow, _states.Outflow(node)));
    }

    private void Record(int number, bool changed, Worklist worklist)
    {
        int node = _states.NodeAt(number);
        T old = _outflows[node], outflow = _outflows[node] = Lattice.Copy(_states.Outflow(node));
        InAndOut facts = Describe(node, _transfer.Inflow, outflow);

        // A stack of edges starts by giving each node the value that it has on its own.
        if (strategy == Strategy.EdgeStack && worklist.Source == Worklist.NoSource && !_states.IsNarrowing)
        {
            _initial[node] = facts;
            _firstWorklist = number == _graph.Nodes.Count - 1 ? Waiting(number, worklist) : null;
            return;
        }

        Extrapolation extrapolation = !changed || !_graph.Order.IsHead(node) ? Extrapolation.None
            : _states.IsNarrowing ? Extrapolation.Narrowing
            : outflow.Equals(Lattice.Join(old, _transfer.Result)) ? Extrapolation.None
            : Extrapolation.Widening;
        WorkItem item = Item(worklist.Source, number);
        WorkItem[] waiting = Waiting(number, worklist);
        _firstWorklist ??= strategy.HasRounds() ? [] : [item, .. waiting.Where(other => other != item)];
        _steps.Add(new IterationStep(_round, item, facts, changed, _states.IsNarrowing, extrapolation, waiting));
    }

    /// <summary>Without loops, the solver saves itself the worklist: all later nodes wait.</summary>
    private WorkItem[] Waiting(int number, Worklist worklist)
    {
        WorkItem[] waiting = strategy.HasRounds() ? []
            : strategy == Strategy.EdgeStack ? [.. worklist.PendingEdges.Select(edge => Item(edge.From, edge.To))]
            : [.. (worklist.IsListening ? worklist.Pending : Enumerable.Range(number + 1, _graph.Nodes.Count - number - 1))
                .Select(other => Item(Worklist.NoSource, other))];
        Count(waiting.Length);
        return waiting;
    }

    private WorkItem Item(int source, int number) =>
        new(_states.NodeAt(number), source == Worklist.NoSource ? null : _states.NodeAt(source));

    private InAndOut Describe(int node, T inflow, T outflow)
    {
        IReadOnlyList<Fact>? into = problem.Describe(node, inflow), from = problem.Describe(node, outflow);
        Count(1 + (into?.Count ?? 0) + (from?.Count ?? 0));
        return problem.Direction == Direction.Forward ? new InAndOut(into, from) : new InAndOut(from, into);
    }

    private void Count(int entries)
    {
        if ((_entries += entries) > Trace.MaxEntries)
            throw new SizeLimitException(
                string.Create(CultureInfo.InvariantCulture, $"its trace would have over {Trace.MaxEntries:N0} entries"));
    }

    private readonly struct Observer(Tracer<T> tracer) : ISolverObserver
    {
        public void BeginRound() => tracer._round++;

        public void Updated(int node, bool changed, Worklist worklist) => tracer.Record(node, changed, worklist);
    }
}
