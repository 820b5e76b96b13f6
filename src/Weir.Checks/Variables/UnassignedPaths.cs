using Weir.Core;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>The shortest paths from the entry on which one variable is not assigned: a breadth-first search, linear.</summary>
internal sealed class UnassignedPaths
{
    /// <summary>The block and the edge by which each block is first entered.</summary>
    private readonly Dictionary<int, (int Block, int Edge)> _waysIn = new() { [BlockId.Entry.Index] = (-1, -1) };
    private readonly Body _body;

    public UnassignedPaths(Body body, SlotId slot)
    {
        _body = body;
        Graph graph = body.Flow.Graph;
        Queue<int> blocks = new([BlockId.Entry.Index]);
        while (blocks.TryDequeue(out int block))
        {
            var (at, end) = body[new BlockId(block)];
            for (; at < end && !(body.Ops[at].Code == Opcode.StoreSlot && body.Ops[at].Slot == slot); at++)
            {
                if (body.Ops[at].Code == Opcode.LoadSlot && body.Ops[at].Slot == slot)
                    Reads.Add(new ValueId(at));
            }

            ReadOnlySpan<int> successors = at == end ? graph.Successors(block) : [];
            for (int i = 0; i < successors.Length; i++)
            {
                if (_waysIn.TryAdd(successors[i], (block, graph.FirstEdge(block) + i)))
                    blocks.Enqueue(successors[i]);
            }
        }
    }

    /// <summary>The loads of the variable that such a path reaches.</summary>
    public List<ValueId> Reads { get; } = [];

    /// <summary>The path to one of <see cref="Reads"/>, last step first: each terminator with the edge that it takes.</summary>
    public IEnumerable<(ValueId Terminator, int Edge)> BackFrom(ValueId read)
    {
        for (var way = _waysIn[_body[read].Block.Index]; way.Block >= 0; way = _waysIn[way.Block])
            yield return (_body.Terminator(new BlockId(way.Block)), way.Edge);
    }
}
