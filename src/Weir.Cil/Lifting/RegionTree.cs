using System.Reflection.Metadata;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Nests the ranges of a method's clauses, and checks that they nest as ECMA-335, I.12.4.2.7 demands. Regions are numbered
/// in the order of the clauses: the try, the filter if there is one, the handler. One sort and one sweep of the code.
/// </summary>
internal sealed class RegionTree
{
    /// <summary>How deep regions may nest.</summary>
    public const int MaxDepth = 4096;

    private Node[] _nodes = [];
    private long[] _order = [];
    private int[] _innermost = [];

    public int Count { get; private set; }

    public ref readonly Node this[RegionId region] => ref _nodes[region.Index];

    /// <summary>The innermost region around an offset.</summary>
    public RegionId At(int offset) => Count == 0 ? RegionId.None : new(_innermost[offset]);

    /// <summary>Whether a region is, or lies in, another. Everything lies in <see cref="RegionId.None"/>.</summary>
    public bool IsWithin(RegionId inner, RegionId outer) =>
        outer.IsNone || (!inner.IsNone && this[inner].Depth >= this[outer].Depth
            && this[inner].Start >= this[outer].Start && this[inner].End <= this[outer].End);

    public RegionId HandlerOf(RegionId guarded) =>
        new(guarded.Index + (_nodes[guarded.Index + 1].Kind == RegionKind.Filter ? 2 : 1));

    public RegionId FilterOf(RegionId guarded) =>
        _nodes[guarded.Index + 1].Kind == RegionKind.Filter ? new(guarded.Index + 1) : RegionId.None;

    public void Build(MethodCode code)
    {
        Count = 0;
        if (code.Clauses.IsEmpty)
            return;
        foreach (Clause clause in code.Clauses)
        {
            var guarded = new RegionId(Count);
            Add(RegionKind.Try, clause.TryStart, clause.TryEnd, guarded);
            if (clause.Kind == ExceptionRegionKind.Filter)
                Add(RegionKind.Filter, clause.TokenOrFilter, clause.HandlerStart, guarded);
            RegionKind kind = clause.Kind switch
            {
                ExceptionRegionKind.Finally => RegionKind.Finally,
                ExceptionRegionKind.Fault => RegionKind.Fault,
                _ => RegionKind.Catch,
            };
            int catchType = clause.Kind == ExceptionRegionKind.Catch ? clause.TokenOrFilter : 0;
            Add(kind, clause.HandlerStart, clause.HandlerEnd, guarded, catchType);
        }

        Sweep(code.Length);
        for (int i = 0; i < Count; i++)
        {
            ref Node node = ref _nodes[i];
            if (node.Kind != RegionKind.Try && node.Parent != Around(node.Try))
                throw MethodCode.Invalid(node.Start, "the handler does not lie beside its protected region.");
        }
    }

    private void Add(RegionKind kind, int start, int end, RegionId guarded, int catchType = 0)
    {
        Buffers.Reserve(ref _nodes, Count + 1);
        _nodes[Count++] = new Node { Kind = kind, Start = start, End = end, Try = guarded, CatchType = catchType };
    }

    /// <summary>The region around a try and all the others that protect the same code.</summary>
    private RegionId Around(RegionId guarded)
    {
        RegionId around = guarded;
        while (!around.IsNone && this[around].Start == this[guarded].Start && this[around].End == this[guarded].End)
            around = this[around].Parent;
        return around;
    }

    private void Sweep(int length)
    {
        // Of regions with one start, those of later clauses are outer, and a handler is outer to the tries in it.
        Span<long> order = Buffers.Take(ref _order, Count);
        for (int i = 0; i < Count; i++)
            order[i] = (long)_nodes[i].Start << 32 | (_nodes[i].Kind == RegionKind.Try ? 1L << 31 : 0) | (uint)(int.MaxValue - i);
        order.Sort();

        Span<int> innermost = Buffers.Take(ref _innermost, length);
        RegionId open = RegionId.None;
        for (int offset = 0, next = 0; offset < length; offset++)
        {
            while (!open.IsNone && this[open].End == offset)
                open = this[open].Parent;
            for (; next < Count && order[next] >> 32 == offset; next++)
                open = Open(new RegionId(int.MaxValue - (int)(order[next] & int.MaxValue)), open);
            innermost[offset] = open.Index;
        }
    }

    private RegionId Open(RegionId region, RegionId parent)
    {
        ref Node node = ref _nodes[region.Index];
        (node.Parent, node.Depth, node.Catcher) = (parent, 0, RegionId.None);
        if (!parent.IsNone)
        {
            ref Node outer = ref _nodes[parent.Index];
            (node.Depth, node.Catcher) = (outer.Depth + 1, outer.Catcher);
            if (node.End > outer.End || (node.Kind != RegionKind.Try && node.Start == outer.Start && node.End == outer.End))
                throw MethodCode.Invalid(node.Start, "exception clauses overlap, or an outer one precedes an inner one.");
            if (node.Kind == RegionKind.Try && !node.Catcher.IsNone && this[node.Catcher].Kind == RegionKind.Try
                && node.Catcher.Index < region.Index)
                throw MethodCode.Invalid(node.Start, "exception clauses overlap, or an outer one precedes an inner one.");
            if (node.Depth >= MaxDepth)
                throw MethodCode.Invalid(node.Start, $"exception clauses nest more than {MaxDepth} deep.");
        }

        if (node.Kind is RegionKind.Try or RegionKind.Filter)
            node.Catcher = region;
        return region;
    }

    internal struct Node
    {
        public RegionKind Kind;
        public int Start;
        public int End;
        public int Depth;
        public RegionId Parent;

        /// <summary>The try of the same clause.</summary>
        public RegionId Try;

        /// <summary>The innermost try or filter that this is or lies in: what first sees an exception thrown here.</summary>
        public RegionId Catcher;

        /// <summary>The token of the type that a catch without a filter handles, or 0.</summary>
        public int CatchType;
    }
}
