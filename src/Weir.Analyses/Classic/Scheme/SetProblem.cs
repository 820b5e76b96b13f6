using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A data-flow problem on sets (Kildall 1973; Aho, Lam, Sethi and Ullman, section 9.2): a universe, a direction, union or
/// intersection where paths meet, and what a run of ops does to a set. It knows no graph, so it can be solved on blocks, as
/// <see cref="SetSolution"/> does, on statements, or path by path. Following every edge alike is always sound.
/// </summary>
internal abstract class SetProblem(Workspace method, Universe universe, Direction direction, bool isMust)
{
    public Universe Universe => universe;

    public Direction Direction => direction;

    /// <summary>
    /// Whether a fact must hold on every path, so that sets are intersected and start full; else they are united and start empty.
    /// </summary>
    public bool IsMust => isMust;

    /// <summary>Whether every transfer function is <c>gen ∪ (set − kill)</c>. All are distributive.</summary>
    public virtual bool IsGenKill => true;

    protected Body Body { get; } = method.Body;

    protected Accesses Accesses => method.Universes.Accesses;

    /// <summary>Readies the problem for the method that the workspace holds. Solving it does this.</summary>
    public virtual void Prepare() => universe.Refresh();

    /// <summary>Makes a set what holds at the entry or, backward, at every exit.</summary>
    public virtual void Boundary(ref BitSet set) => set.Clear();

    /// <summary>Turns the set that flows into some adjacent ops of one block into the one that flows out.</summary>
    public abstract void Transfer(OpRange ops, ref BitSet set);

    /// <summary>Changes a set that passes along an edge of the method's graph, if that edge undoes the op before it.</summary>
    public virtual void TransferEdge(int edge, ref BitSet set)
    {
    }

    /// <summary>What flows out of some ops whatever flows in, and what never does. The two are disjoint.</summary>
    public void GenAndKill(OpRange ops, ref BitSet gen, ref BitSet kill)
    {
        BitSet.Copy(universe.All, ref gen);
        Transfer(ops, ref gen);
        BitSet.Copy(universe.All, ref kill);
        kill.ExceptWith(gen);
        gen.Clear();
        Transfer(ops, ref gen);
    }

    /// <summary>Joins two sets where paths meet, and says whether the first changed.</summary>
    public bool Meet(ref BitSet set, in BitSet other) => isMust ? set.IntersectWith(other) : set.UnionWith(other);
}
