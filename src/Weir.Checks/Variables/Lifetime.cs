using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// What becomes of the value of one store: a breadth-first walk along every edge, up to the next stores to its variable. A walk
/// looks at a limited number of ops, so it takes constant time; past the limit, anything may happen to the value.
/// </summary>
internal sealed class Lifetime
{
    private const int MaxOps = 4096;

    private bool _isCutShort;
    private bool _reachesExit;

    /// <summary>The ops that load the variable or take its address.</summary>
    public List<ValueId> Reads { get; } = [];

    public List<ValueId> Overwrites { get; } = [];

    public bool MayReachExit => _reachesExit || _isCutShort;

    public static Lifetime Of(Body body, ValueId store) => Walk(body, store, maxReads: MaxOps);

    /// <summary>Whether the variable's address is not taken before a store, and nothing looks at it until the next.</summary>
    public static bool IsUnseen(Body body, ValueId store) =>
        Walk(body, store, maxReads: 0) is { _isCutShort: false, Reads: [] } && !MayFollowAddress(body, store);

    private static Lifetime Walk(Body body, ValueId store, int maxReads)
    {
        var lifetime = new Lifetime();
        HashSet<int> seen = [];
        Queue<int> starts = new([store.Index + 1]);
        for (int steps = 0; starts.TryDequeue(out int at);)
        {
            for (; ; at++)
            {
                ref readonly Op op = ref body.Ops[at];
                if (lifetime._isCutShort = ++steps > MaxOps || lifetime.Reads.Count > maxReads)
                    return lifetime;
                if (op.Slot == body[store].Slot)
                    (op.Code == Opcode.StoreSlot ? lifetime.Overwrites : lifetime.Reads).Add(new ValueId(at));
                if (op.IsTerminator || (op.Code == Opcode.StoreSlot && op.Slot == body[store].Slot))
                    break;
            }

            Op last = body.Ops[at];
            lifetime._reachesExit |= last.Code == Opcode.Return;
            foreach (int block in last.IsTerminator ? body.Flow.Graph.Successors(last.Block.Index) : [])
            {
                if (seen.Add(block))
                    starts.Enqueue(body[new BlockId(block)].Start);
            }
        }

        return lifetime;
    }

    private static bool MayFollowAddress(Body body, ValueId store)
    {
        HashSet<int> seen = [];
        Queue<int> ends = new([store.Index]);
        for (int steps = 0; ends.TryDequeue(out int end);)
        {
            BlockId home = body.Ops[end].Block;
            foreach (ref readonly Op op in body.Ops[body[home].Start..(end + 1)])
            {
                if (++steps > MaxOps || (op.Code == Opcode.SlotAddress && op.Slot == body[store].Slot))
                    return true;
            }

            foreach (int block in body.Flow.Graph.Predecessors(home.Index))
            {
                if (seen.Add(block))
                    ends.Enqueue(body.Terminator(new BlockId(block)).Index);
            }
        }

        return false;
    }
}
