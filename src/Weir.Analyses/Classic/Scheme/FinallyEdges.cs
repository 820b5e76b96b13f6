using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Keeps the ways through a <c>finally</c> handler apart. Where the code goes on after a normal entry, the members that the
/// handler touches come from its end, and all others by the <see cref="EdgeKind.AroundFinally"/> edge. So what holds only
/// when an exception enters the handler does not leak out by the normal way, nor the reverse.
/// </summary>
internal sealed class FinallyEdges(Body body, SetProblem problem, SetProblem effects)
{
    private BitSet[] _touched = [];
    private BitSet[] _untouched = [];
    private BitSet _gen;
    private BitSet _kill;

    /// <summary>Whether the method has a <c>finally</c> handler.</summary>
    public bool Exist { get; private set; }

    public void Compute()
    {
        ControlFlow flow = body.Flow;
        ReadOnlySpan<Region> regions = flow.Regions;
        Exist = false;
        foreach (Region region in regions)
            Exist |= region.Kind == RegionKind.Finally;
        if (!Exist)
            return;

        foreach (ref BitSet touched in Buffers.Take(ref _touched, regions.Length))
            touched.Clear();
        foreach (int block in flow.Order.Nodes)
        {
            RegionId handler = HandlerAround(flow.RegionOf(new BlockId(block)));
            if (handler.IsNone)
                continue;
            effects.GenAndKill(body[new BlockId(block)], ref _gen, ref _kill);
            _gen.UnionWith(_kill);
            while (!handler.IsNone && _touched[handler.Index].UnionWith(_gen))
                handler = HandlerAround(regions[handler.Index].Parent);
        }

        Buffers.Reserve(ref _untouched, regions.Length);
        for (int region = 0; region < regions.Length; region++)
        {
            BitSet.Copy(problem.Universe.All, ref _untouched[region]);
            _untouched[region].ExceptWith(_touched[region]);
        }
    }

    /// <summary>The innermost <c>finally</c> handler that is a region or contains it; else none.</summary>
    public RegionId HandlerAround(RegionId region)
    {
        while (!region.IsNone && body.Flow.Regions[region.Index].Kind != RegionKind.Finally)
            region = body.Flow.Regions[region.Index].Parent;
        return region;
    }

    /// <summary>Gives the members that an edge does not carry the value that changes no join.</summary>
    public void Filter(int edge, ref BitSet set)
    {
        ControlFlow flow = body.Flow;
        if (flow.KindOf(edge) == EdgeKind.Exception
            || flow.FinallyBefore(new BlockId(flow.Graph.Target(edge))) is not { IsNone: false } handler)
            return;
        ref readonly BitSet absent = ref (flow.KindOf(edge) == EdgeKind.AroundFinally ? _touched : _untouched)[handler.Index];
        if (problem.IsMust)
            set.UnionWith(absent);
        else
            set.ExceptWith(absent);
    }
}
