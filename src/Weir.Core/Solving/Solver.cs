using System.Runtime.CompilerServices;

namespace Weir.Core;

/// <summary>
/// Chaotic iteration (Kildall 1973; Cousot and Cousot 1977): the one loop behind every analysis. It evaluates the nodes of a
/// system in the order of a <see cref="Core.Strategy"/> until none waits, and once more if the system asks to narrow. It ends
/// because values only rise, in finite or widened chains; where a system breaks that, the budget ends it.
/// One solver serves system after system, on one thread.
/// </summary>
public sealed partial class Solver
{
    private const long FixedBudget = 100_000;

    private readonly Worklist _worklist = new();
    private readonly Graph _dependencies = new();
    private readonly DepthFirstSearch _search = new();
    private readonly StronglyConnectedComponents _components = new();
    private long _remaining;

    /// <summary>The order of evaluation.</summary>
    public Strategy Strategy { get; set; }

    /// <summary>The budget: a system gets this many transfers for each of its nodes, and 100,000 more.</summary>
    public int TransfersPerNode { get; set; } = 500;

    /// <summary>Iterates a system to its fixpoint.</summary>
    public Effort Solve<TSystem>(scoped ref TSystem system)
        where TSystem : struct, IEquations, allows ref struct
    {
        NoObserver observer = default;
        return Solve(ref system, ref observer);
    }

    /// <summary>Iterates a system to its fixpoint, and shows each step to an observer.</summary>
    public Effort Solve<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        if (Strategy >= Strategy.Simultaneous)
            return SolveAsInLectures(ref system, ref observer);
        int count = system.NodeCount;
        long budget = _remaining = FixedBudget + (long)TransfersPerNode * count;
        bool inRounds = Strategy.HasRounds();

        // Without cycles the nodes' own numbers are a reverse postorder, and every worklist makes this one sweep.
        bool listens = !inRounds && !system.IsAcyclic;
        _worklist.Reset(count, listens, Strategy == Strategy.Queue);
        if (!system.IsAcyclic
            && Strategy is Strategy.RoundRobin or Strategy.ReversePostorder or Strategy.StronglyConnectedComponents)
        {
            _dependencies.Reset();
            system.AddDependencies(_dependencies);
            RankByDependencies(count);
        }

        bool widened = false;
        do
        {
            if (!listens)
                Sweep(ref system, ref observer, count, inRounds);
            else if (Strategy == Strategy.WeakTopologicalOrder)
                IterateLoops(ref system, ref observer, count);
            else
                DrainWorklist(ref system, ref observer, count);
        }
        while (_remaining > 0 && !widened && (widened = system.BeginNarrowing(_worklist)));
        return new Effort(budget - _remaining, widened, Exhausted: _remaining <= 0);
    }

    private void RankByDependencies(int count)
    {
        _dependencies.Seal(count);
        _worklist.RankBy(Strategy == Strategy.StronglyConnectedComponents
            ? _components.Compute(_dependencies).Nodes
            : _search.Compute(_dependencies).ReversePostorder);
    }

    private void Sweep<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int count, bool inRounds)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        bool changed;
        do
        {
            if (inRounds)
                observer.BeginRound();
            changed = false;
            for (int rank = 0; rank < count; rank++)
                changed |= Evaluate(ref system, ref observer, _worklist.NodeAt(rank));
        }
        while (inRounds && changed && _remaining > 0);
    }

    private void DrainWorklist<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int count)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        Worklist worklist = _worklist;
        if (Strategy == Strategy.Queue)
        {
            while (_remaining > 0 && worklist.TryDequeue(out int node))
                Evaluate(ref system, ref observer, node);
            return;
        }

        for (int rank = worklist.Next(0); rank < count && _remaining > 0; rank = worklist.Next(worklist.LowestAdded))
        {
            worklist.LowestAdded = rank;
            Evaluate(ref system, ref observer, worklist.Take(rank));
        }
    }

    /// <summary>
    /// Bourdoncle's recursive strategy without the recursion: go on to the end of the innermost unstable loop, then back.
    /// </summary>
    private void IterateLoops<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int count)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        Worklist worklist = _worklist;
        int cursor = 0, earliest = count;
        (int Start, int End) unstable = (0, count);
        while (_remaining > 0)
        {
            int node = worklist.Next(cursor);
            worklist.LowestAdded = count;
            if (node < unstable.End)
            {
                Evaluate(ref system, ref observer, worklist.Take(node));
                cursor = node + 1;
                if (worklist.LowestAdded >= cursor)
                    continue;
                earliest = Math.Min(earliest, worklist.LowestAdded);
            }
            else if (earliest < count)
            {
                cursor = unstable.Start;
            }
            else
            {
                return;
            }

            // "earliest" is the first of the nodes that wait behind the cursor; the last of them lies in the innermost loop.
            if (earliest >= cursor)
                earliest = count;
            unstable = earliest < count ? system.LoopAround(worklist.Previous(cursor)) : (0, count);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Evaluate<TSystem, TObserver>(scoped ref TSystem system, scoped ref TObserver observer, int node)
        where TSystem : struct, IEquations, allows ref struct
        where TObserver : struct, ISolverObserver
    {
        if (!system.Includes(node))
            return false;
        _remaining--;
        bool changed = system.Update(node, _worklist);
        observer.Updated(node, changed, _worklist);
        return changed;
    }
}
