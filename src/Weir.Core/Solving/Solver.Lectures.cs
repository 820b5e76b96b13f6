namespace Weir.Core;

// The strategies that give the tables which lectures derive by hand. They may need a round for each node of a path, so their
// budget grows with the square of the nodes.
public sealed partial class Solver
{
    private const int RoundsPerNode = 20;
    private const long MaxLectureBudget = 100_000_000;

    /// <summary>
    /// For <see cref="Strategy.Chaotic"/>, the nodes of the next system by their numbers in it. One may stand several times, and
    /// those that are left out follow in the order of their numbers.
    /// </summary>
    public IReadOnlyList<int> Order { get; set; } = [];

    private Effort SolveAsInLectures<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        int count = system.NodeCount;
        long budget = _remaining =
            FixedBudget + (long)TransfersPerNode * count + Math.Min(RoundsPerNode * (long)count * count, MaxLectureBudget);
        bool byEdges = Strategy == Strategy.EdgeStack;
        _worklist.Reset(count, isListening: byEdges, isQueue: byEdges);
        if (byEdges)
            StartEdges(ref system, ref observer, count);

        bool widened = false;
        do
        {
            if (byEdges)
                PopEdges(ref system, ref observer);
            else
                RunRounds(ref system, ref observer, RoundOf(count));
        }
        while (_remaining > 0 && !widened && (widened = system.BeginNarrowing(_worklist)));
        return new Effort(budget - _remaining, widened, Exhausted: _remaining <= 0);
    }

    private int[] RoundOf(int count)
    {
        IReadOnlyList<int> given = Strategy == Strategy.Chaotic ? Order : [];
        if (given.Any(node => (uint)node >= (uint)count))
            throw new InvalidOperationException($"The order names a node that is not among the system's {count}.");
        return [.. given, .. Enumerable.Range(0, count).Except(given)];
    }

    private void RunRounds<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int[] round)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        bool changed;
        do
        {
            observer.BeginRound();
            if (Strategy == Strategy.Simultaneous)
                system.Freeze();
            changed = false;
            foreach (int node in round)
                changed |= Evaluate(ref system, ref observer, node);
        }
        while (changed && _remaining > 0);
    }

    /// <summary>Stacks every edge, the first on top, and gives each node its initial value.</summary>
    private void StartEdges<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int count)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        _dependencies.Reset();
        system.AddDependencies(_dependencies);
        _dependencies.Seal(count);
        _worklist.Edges.Clear();
        for (int from = count - 1; from >= 0; from--)
        {
            ReadOnlySpan<int> targets = _dependencies.Successors(from);
            for (int i = targets.Length - 1; i >= 0; i--)
                _worklist.Edges.Push((from, targets[i]));
        }

        foreach (int node in TakeAdded())
            FollowEdge(ref system, ref observer, Worklist.NoSource, node);
    }

    private void PopEdges<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        PushEdgesFrom(Worklist.NoSource);
        while (_remaining > 0 && _worklist.Edges.TryPop(out var edge))
            FollowEdge(ref system, ref observer, edge.From, edge.To);
        _worklist.Source = Worklist.NoSource;
    }

    private void FollowEdge<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int from, int to)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        if (!system.Includes(to))
            return;
        _remaining--;
        _worklist.Source = from;
        bool changed = system.Update(to, _worklist);
        PushEdgesFrom(to);
        observer.Updated(to, changed, _worklist);
    }

    /// <summary>
    /// What a node has added to the worklist depends on it. As in the book, an edge may stand on the stack twice.
    /// </summary>
    private void PushEdgesFrom(int from)
    {
        List<int> targets = TakeAdded();
        for (int i = targets.Count - 1; i >= 0; i--)
            _worklist.Edges.Push((from, targets[i]));
    }

    private List<int> TakeAdded()
    {
        var nodes = new List<int>();
        while (_worklist.TryDequeue(out int node))
            nodes.Add(node);
        return nodes;
    }
}
