namespace Weir.Ir;

/// <summary>The edges that the runtime's exception handling takes. No code can be put on them.</summary>
internal static class CodelessEdges
{
    public static bool IsDispatch(this Body body, int block) => body.EndOf(block) == Opcode.Dispatch;

    /// <summary>Whether no code can run on an edge from a reachable block.</summary>
    public static bool IsCodeless(this Body body, int source, int edge) => body.EndOf(source) switch
    {
        Opcode.Jump or Opcode.Branch or Opcode.Switch => false,
        Opcode.Guard => edge != body.Flow.Graph.FirstEdge(source),
        _ => true,
    };

    public static bool HasCodelessEntry(this Body body, int block)
    {
        ReadOnlySpan<int> sources = body.Flow.Graph.Predecessors(block), edges = body.Flow.Graph.IncomingEdges(block);
        for (int i = 0; i < edges.Length; i++)
        {
            if (body.Reaches(sources[i]) && body.IsCodeless(sources[i], edges[i]))
                return true;
        }

        return false;
    }

    /// <summary>The op whose exception a block's <see cref="Opcode.Guard"/> stands for; none if there is no such op.</summary>
    public static ValueId GuardedOp(this Body body, BlockId block)
    {
        var (start, end) = body[block];
        int last = end - 1;
        if (body.Ops[last].Code != Opcode.Guard)
            return ValueId.None;
        do
            last--;
        while (last >= start && body.Ops[last].Code == Opcode.Pi);
        return last >= start && body.Ops[last].Has(OpFlags.MayThrow) ? new ValueId(last) : ValueId.None;
    }

    public static bool Reaches(this Body body, int block) => body.Flow.Order.Search.Reaches(block);

    /// <summary>The opcode of a reachable block's terminator.</summary>
    public static Opcode EndOf(this Body body, int block) => body[body.Terminator(new BlockId(block))].Code;
}
