using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// An analysis with one state at each node of a <see cref="DenseGraph"/>: the form that is traced, and followed path by path.
/// </summary>
internal abstract class DenseProblem(Workspace method, DenseGraph graph)
{
    public Workspace Method => method;

    public DenseGraph Graph => graph;

    public abstract Direction Direction { get; }

    /// <summary>Whether its states are sets, rather than values of variables.</summary>
    public virtual bool IsSet => false;

    /// <summary>For a problem on sets, all that they can hold.</summary>
    public virtual IReadOnlyList<Fact>? Universe => null;

    /// <summary>Whether paths meet by intersection.</summary>
    public virtual bool IsMust => false;

    /// <summary>The bounds at which widening pauses.</summary>
    public virtual long[] Thresholds => [];

    /// <summary>What a node establishes and what it removes, if that is all it does.</summary>
    public virtual (IReadOnlyList<Fact> Gen, IReadOnlyList<Fact> Kill)? GenAndKill(int node) => null;

    /// <summary>What a node without gen and kill sets makes of a term of an equation.</summary>
    public virtual string SpellNode(int node, string term) => $"f[{graph.Nodes[node].Name}]({term})";

    /// <summary>What an edge makes of a term of an equation; null if it adds nothing to the join.</summary>
    public virtual string? SpellEdge(int edge, string term) => term;

    /// <summary>
    /// Solves the problem while watching the solver. A chaotic iteration takes the nodes in <paramref name="order"/> first.
    /// </summary>
    /// <exception cref="SizeLimitException">The trace would be too large to read.</exception>
    public abstract Trace Trace(Strategy strategy, IReadOnlyList<int> order);

    /// <summary>
    /// The meet over all paths, as a solution that says at least what the fixpoint says; null past the budget of steps.
    /// </summary>
    public abstract Solution? MeetOverPaths(long budget);
}

/// <summary>A dense problem on a known lattice.</summary>
internal abstract class DenseProblem<T>(Workspace method, DenseGraph graph) : DenseProblem(method, graph)
    where T : struct, ILattice<T>
{
    /// <summary>
    /// How many steps of the budget it costs to carry one state along an edge, so that the budget bounds memory too.
    /// </summary>
    protected abstract int Weight { get; }

    public abstract void Boundary(ref T state);

    /// <summary>
    /// Takes the state that flows into a node to the point where so many of its ops have run: forward through those ops, or
    /// backward through the others.
    /// </summary>
    public abstract void TransferTo(int node, int done, ref T state);

    public virtual void Transfer(int node, ref T state) =>
        TransferTo(node, Direction == Direction.Forward ? Graph.Ops[node].Length : 0, ref state);

    public abstract bool TransferEdge(int edge, ref T state);

    /// <summary>A state at a node in the user's names; null if it says that no run comes there.</summary>
    public abstract IReadOnlyList<Fact>? Describe(int node, T state);

    public sealed override Trace Trace(Strategy strategy, IReadOnlyList<int> order) => new Tracer<T>(this, strategy).Run(order);

    public sealed override Solution? MeetOverPaths(long budget) =>
        FollowPaths(budget) is { } paths ? Sharpen(point => StateAt(paths, point)) : null;

    public MeetOverPaths<T>? FollowPaths(long budget)
    {
        var paths = new MeetOverPaths<T> { Budget = budget / Weight };
        return paths.TrySolve(new Equations(this), Graph.Graph, Graph.Start) ? paths : null;
    }

    /// <summary>The fixpoint, with what is known better at each point. A point that no path reaches has null.</summary>
    protected abstract Solution Sharpen(Func<ProgramPoint, T?> stateAt);

    private T? StateAt(MeetOverPaths<T> paths, ProgramPoint point)
    {
        if (Graph.Find(point) is not var (node, done))
            return null;
        T joined = Lattice.Copy(T.Bottom), state = default;
        foreach (T inflow in paths.Inflows(node))
        {
            T.Copy(inflow, ref state);
            TransferTo(node, done, ref state);
            T.Join(ref joined, state);
        }

        return joined;
    }

    /// <summary>
    /// The problem as the solver takes it. <paramref name="watch"/> is shown what flows into a node and what it makes of that.
    /// </summary>
    public readonly struct Equations(DenseProblem<T> problem, Action<T, T>? watch = null) : IStateAnalysis<T>
    {
        public Direction Direction => problem.Direction;

        public ReadOnlySpan<long> Thresholds => problem.Thresholds;

        public void Boundary(int node, ref T state) => problem.Boundary(ref state);

        public void Transfer(int node, ref T state)
        {
            T inflow = watch is null ? default : Lattice.Copy(state);
            problem.Transfer(node, ref state);
            watch?.Invoke(inflow, Lattice.Copy(state));
        }

        public bool TransferEdge(int edge, ref T state) => problem.TransferEdge(edge, ref state);
    }
}
