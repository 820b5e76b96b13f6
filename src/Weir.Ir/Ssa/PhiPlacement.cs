using System.Runtime.InteropServices;
using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// Merges the slot tables of a block's incoming edges. A live slot on which they disagree gets a phi, and a dead one no value.
/// At a loop head the back edges are still to come, so each slot that the loop assigns counts as disagreeing. The head of
/// a loop with side entries merges their tables too, at a cost of one more pass over the loop's edges.
/// </summary>
internal sealed class PhiPlacement(SsaWriter writer)
{
    private readonly List<int> _waysIn = [];
    private int[] _edgeTables = [];
    private ValueId[] _incoming = [];
    private BitSet _differing;

    private ControlFlow Flow => writer.Body.Flow;

    public void Reset() => Buffers.Take(ref _edgeTables, Flow.Graph.EdgeCount, -1);

    public void Leave(int edge, int table) => _edgeTables[edge] = table;

    /// <summary>Writes a block's phis, and returns its first table.</summary>
    public int Enter(int block, int origin)
    {
        ReadOnlySpan<int> edges = Flow.Graph.IncomingEdges(block);
        if (edges.Length == 1)
            return _edgeTables[edges[0]];

        bool isHead = Flow.Order.IsHead(block), hasSideEntry = isHead && Flow.Order.HasSideEntry(block);
        if (hasSideEntry)
            edges = WaysIn(block);
        _differing.Clear();
        int table = -1;
        foreach (int edge in edges)
        {
            if (_edgeTables[edge] < 0)
                continue;
            if (table >= 0)
                writer.Tables.Compare(table, _edgeTables[edge], ref _differing);
            table = _edgeTables[edge];
        }

        if (isHead)
            _differing.UnionWith(writer.Usage.AssignedInLoop(block));
        int slotCount = writer.Body.Slots.Length;
        for (int slot = _differing.NextMember(0); (uint)slot < (uint)slotCount; slot = _differing.NextMember(slot + 1))
        {
            bool changesInLoop = isHead && writer.Usage.AssignedInLoop(block).Contains(slot);
            if (!writer.Usage.LiveIn(block).Contains(slot))
                writer.Tables.Set(
                    ref table, new SlotId(slot), changesInLoop ? ValueId.None : CommonAncestor(edges, new SlotId(slot)));
            else if (hasSideEntry && !changesInLoop && CommonAncestor(edges, new SlotId(slot)) is { IsNone: false } invariant)
                writer.Tables.Set(ref table, new SlotId(slot), invariant);
            else
                Merge(ref table, block, origin, new SlotId(slot), changesInLoop || hasSideEntry);
        }

        return table;
    }

    /// <summary>Once every block is written, gives the phis of a loop head their operands from back edges.</summary>
    public void CloseLoop(int head)
    {
        Body body = writer.Body;
        ReadOnlySpan<int> edges = Flow.Graph.IncomingEdges(head), sources = Flow.Graph.Predecessors(head);
        RegionId handler = Flow.FinallyBefore(new BlockId(head));
        for (var phi = new ValueId(body[new BlockId(head)].Start); body[phi].Code == Opcode.Phi; phi = new ValueId(phi.Index + 1))
        {
            SlotId slot = body[phi].Slot;
            for (int i = 0; i < edges.Length; i++)
            {
                if (Flow.Order.Position(sources[i]) < Flow.Order.Position(head) || !Supplies(edges[i], slot, handler))
                    continue;

                // A phi that only merges the ways into the loop is not changed by it.
                bool changes = Flow.Order.HasSideEntry(head) || writer.Usage.AssignedInLoop(head).Contains(slot.Index);
                body.EditOperands(body[phi])[i] = changes ? writer.Tables.Get(_edgeTables[edges[i]], slot) : phi;
            }
        }
    }

    private ReadOnlySpan<int> WaysIn(int head)
    {
        _waysIn.Clear();
        foreach (int block in Flow.Order.Entrances(head))
        {
            foreach (int edge in Flow.Graph.IncomingEdges(block))
            {
                if (_edgeTables[edge] >= 0)
                    _waysIn.Add(edge);
            }
        }

        return CollectionsMarshal.AsSpan(_waysIn);
    }

    private void Merge(ref int table, int block, int origin, SlotId slot, bool changesInLoop)
    {
        ReadOnlySpan<int> edges = Flow.Graph.IncomingEdges(block);
        RegionId handler = Flow.FinallyBefore(new BlockId(block));
        ValueId ancestor = changesInLoop ? ValueId.None : CommonAncestor(edges, slot);
        Span<ValueId> incoming = Buffers.Take(ref _incoming, edges.Length);
        bool isNotNull = !changesInLoop, addsNothing = false;
        for (int i = 0; i < edges.Length; i++)
        {
            bool isSupplied = _edgeTables[edges[i]] >= 0 && Supplies(edges[i], slot, handler);
            incoming[i] = isSupplied ? writer.Tables.Get(_edgeTables[edges[i]], slot) : ValueId.None;
            isNotNull &= !isSupplied || writer.IsNotNull(incoming[i]);
            addsNothing |= isSupplied && incoming[i] == ancestor;
        }

        if (!ancestor.IsNone && (addsNothing || AreBothSidesOfOneTest(incoming, ancestor)))
        {
            writer.Tables.Set(ref table, slot, ancestor);
            return;
        }

        ValueId phi =
            writer.AppendNew(Opcode.Phi, writer.Body[slot].Type, slot, origin, edges.Length, out Span<ValueId> operands);
        incoming.CopyTo(operands);
        if (ancestor.IsNone)
        {
            writer.Assign(ref table, slot, phi);
        }
        else
        {
            writer.MarkRefinement(phi, ancestor);
            writer.Tables.Set(ref table, slot, phi);
        }

        if (isNotNull)
            writer.SetNotNull(phi);
    }

    /// <summary>
    /// After a <c>finally</c> handler, a slot comes from the handler's end if it may assign it, else from before the handler.
    /// </summary>
    private bool Supplies(int edge, SlotId slot, RegionId handler) =>
        handler.IsNone || writer.Usage.AssignedIn(handler).Contains(slot.Index) != (Flow.KindOf(edge) == EdgeKind.AroundFinally);

    /// <summary>
    /// The value of which a slot holds a refinement on every edge written so far; none if there is no such value.
    /// </summary>
    private ValueId CommonAncestor(ReadOnlySpan<int> edges, SlotId slot)
    {
        // The ancestor of all is the earliest among those of neighbours, and neighbours are close in the tree.
        ValueId previous = ValueId.None, earliest = new(int.MaxValue);
        foreach (int edge in edges)
        {
            if (_edgeTables[edge] < 0)
                continue;
            ValueId value = writer.Tables.Get(_edgeTables[edge], slot);
            ValueId common = previous.IsNone ? value : writer.CommonAncestor(previous, value);
            if (common.IsNone)
                return common;
            (previous, earliest) = (value, common.Index < earliest.Index ? common : earliest);
        }

        return earliest;
    }

    private bool AreBothSidesOfOneTest(ReadOnlySpan<ValueId> incoming, ValueId ancestor)
    {
        if (incoming is not [{ IsNone: false } first, { IsNone: false } second])
            return false;
        Body body = writer.Body;
        ref readonly Op left = ref body[first], right = ref body[second];
        return left.Code == Opcode.Pi && right.Code == Opcode.Pi && left.Block == right.Block && left.Edge != right.Edge
            && Flow.Graph.Successors(left.Block.Index).Length == 2
            && body.Operand(left, 0) == ancestor && body.Operand(right, 0) == ancestor;
    }
}
