using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A <see cref="SetProblem"/> on a graph of statements or blocks.</summary>
internal static class DenseSets
{
    /// <exception cref="SizeLimitException">The universe is past its budget.</exception>
    public static DenseProblem Of(Workspace method, DenseGraph graph, SetProblem problem, Solution fixpoint) =>
        problem.Universe.IsTooLarge ? throw new SizeLimitException("its sets are too large")
        : problem.IsMust ? new Must(method, graph, problem, fixpoint)
        : new May(method, graph, problem, fixpoint);

    private sealed class May(Workspace method, DenseGraph graph, SetProblem problem, Solution fixpoint)
        : DenseSets<BitSet>(method, graph, problem, fixpoint)
    {
        protected override ref BitSet Members(ref BitSet state) => ref state;
    }

    private sealed class Must(Workspace method, DenseGraph graph, SetProblem problem, Solution fixpoint)
        : DenseSets<Dual<BitSet>>(method, graph, problem, fixpoint)
    {
        protected override ref BitSet Members(ref Dual<BitSet> state) => ref state.Value;
    }
}

/// <summary>The part that is the same for unions and for intersections.</summary>
internal abstract class DenseSets<T>(Workspace method, DenseGraph graph, SetProblem problem, Solution fixpoint)
    : DenseProblem<T>(method, graph)
    where T : struct, ILattice<T>
{
    private const int MembersPerStep = 1024;

    public override Direction Direction => problem.Direction;

    public override IReadOnlyList<Fact> Universe => Describe(problem.Universe.All);

    public override bool IsSet => true;

    public override bool IsMust => problem.IsMust;

    protected override int Weight => 1 + problem.Universe.Count / MembersPerStep;

    public override void Boundary(ref T state) => problem.Boundary(ref Members(ref state));

    public override void TransferTo(int node, int done, ref T state)
    {
        ref BitSet set = ref Members(ref state);
        set.IntersectWith(problem.Universe.All);
        bool isForward = Direction == Direction.Forward;
        int left = isForward ? done : Graph.Ops[node].Length - done;
        foreach (var (start, end) in isForward ? Graph.Nodes[node].Runs : Graph.Nodes[node].Runs.Reverse())
        {
            int count = Math.Min(left, end - start);
            problem.Transfer(isForward ? new OpRange(start, start + count) : new OpRange(end - count, end), ref set);
            left -= count;
        }
    }

    public override bool TransferEdge(int edge, ref T state)
    {
        if (Graph.BodyEdge(edge) != DenseGraph.NoEdge)
            problem.TransferEdge(Graph.BodyEdge(edge), ref Members(ref state));
        return true;
    }

    public override IReadOnlyList<Fact> Describe(int node, T state) => Describe(Members(ref state));

    public override (IReadOnlyList<Fact> Gen, IReadOnlyList<Fact> Kill)? GenAndKill(int node)
    {
        if (!problem.IsGenKill)
            return null;
        T none = StateOf(default), all = StateOf(problem.Universe.All);
        Transfer(node, ref none);
        Transfer(node, ref all);
        return (Describe(node, none), Missing(all));
    }

    /// <summary>A distributive function is known by what it makes of no member, and of each one alone.</summary>
    public override string SpellNode(int node, string term)
    {
        BitSet always = Image(node, default), removed = default;
        string conditional = "";
        foreach (int member in problem.Universe.Shown)
        {
            BitSet alone = default;
            alone.Add(member);
            BitSet image = Image(node, alone);
            if (!image.Contains(member))
                removed.Add(member);
            image.Remove(member);
            image.ExceptWith(always);
            if (Describe(image) is { Count: > 0 } added)
                conditional += $" ∪ ({EquationText.Set(added)} if {problem.Universe.NameOf(member)} ∈ {term})";
        }

        return EquationText.GenAndKill(term, Describe(always), Describe(removed), goesOn: conditional.Length > 0) + conditional;
    }

    public override string? SpellEdge(int edge, string term)
    {
        T none = StateOf(default), all = StateOf(problem.Universe.All);
        TransferEdge(edge, ref none);
        TransferEdge(edge, ref all);
        return IsMust && Members(ref none).Count > 0 && none.Equals(all) ? null
            : Members(ref all).Count == 0 && problem.Universe.Count > 1 ? "∅"
            : Missing(all) is { Count: > 0 } lost ? $"({term} − {EquationText.Set(lost)})"
            : term;
    }

    protected abstract ref BitSet Members(ref T state);

    /// <summary>
    /// These problems are distributive, so both agree (Kam and Ullman 1977), but for one thing: the fixpoint keeps the ways
    /// through a <c>finally</c> handler apart.
    /// </summary>
    protected override Solution Sharpen(Func<ProgramPoint, T?> stateAt) =>
        new PathSolution(Method, fixpoint, (statement, points) =>
    {
        IReadOnlyList<Fact>? known = fixpoint.At(statement, points);
        T[] states = [.. points.Select(stateAt).OfType<T>()];
        if (known is null || states.Length == 0)
            return known;
        T joined = states.Aggregate((left, right) => Lattice.Join(left, right));
        IReadOnlyList<Fact> onPaths = Describe(Members(ref joined), IsMust ? statement.Origin : null);
        return !IsMust ? [.. known.Intersect(onPaths)] : known.Except(onPaths).Any() ? known : onPaths;
    });

    private BitSet Image(int node, in BitSet set)
    {
        T state = StateOf(set);
        Transfer(node, ref state);
        return Members(ref state);
    }

    private T StateOf(in BitSet set)
    {
        T state = default;
        BitSet.Copy(set, ref Members(ref state));
        return state;
    }

    private IReadOnlyList<Fact> Missing(T state)
    {
        BitSet missing = Lattice.Copy(problem.Universe.All);
        missing.ExceptWith(Members(ref state));
        return Describe(missing);
    }

    private IReadOnlyList<Fact> Describe(in BitSet set, int? origin = null) =>
        problem.Universe.Describe(Lattice.Meet(set, problem.Universe.All), origin);
}
