using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>What the passes that move code have in common.</summary>
internal static class Motion
{
    /// <summary>Computes a tree of arithmetic on variables and literals once more, before an op.</summary>
    public static ValueId CopyTree(this PassContext pass, ValueId root, ValueId before)
    {
        Body body = pass.Body;
        var copies = new Dictionary<ValueId, ValueId>();
        var pending = new Stack<ValueId>([root]);
        while (pending.TryPeek(out ValueId next))
        {
            ValueId[] operands = body.Operands(body[next]).ToArray();
            if (Array.FindIndex(operands, operand => !copies.ContainsKey(operand)) is var missing and >= 0)
            {
                pending.Push(operands[missing]);
                continue;
            }

            Op op = body[pending.Pop()];
            op.Flags &= body.NeverThrows(op) && !body.Flow.Regions.IsEmpty ? ~OpFlags.MayThrow : ~OpFlags.None;
            copies[next] = pass.Editor.Insert(before, op, Array.ConvertAll(operands, operand => copies[operand]));
        }

        return copies[root];
    }

    /// <summary>
    /// The op before which to put what must run once before a loop; none if the loop is entered in a way that leaves no place for
    /// code. Ask once for each loop.
    /// </summary>
    public static ValueId Preheader(this PassContext pass, Loop loop)
    {
        ControlFlow flow = pass.Body.Flow;
        var entries = new List<(BlockId Source, int Edge)>();
        for (int i = 0; i < flow.Graph.Predecessors(loop.Head.Index).Length; i++)
        {
            var (source, edge) =
                (new BlockId(flow.Graph.Predecessors(loop.Head.Index)[i]), flow.Graph.IncomingEdges(loop.Head.Index)[i]);
            if (loop.Contains(source.Index) || flow.Order.Position(source.Index) < 0)
                continue;
            if (!pass.Editor.CanSplit(source, edge - flow.Graph.FirstEdge(source.Index))
                || flow.RegionOf(source) != flow.RegionOf(loop.Head))
                return ValueId.None;
            entries.Add((source, edge));
        }

        if (entries is [var only] && pass.Body.Terminator(only.Source) is var jump && pass.Body[jump].Code == Opcode.Jump)
            return jump;
        var (preheader, end) =
            pass.Editor.NewBlock(flow.RegionOf(loop.Head), loop.Head, pass.Body.Ops[pass.Body[loop.Head].Start].Origin);
        foreach (var (_, edge) in entries)
            pass.Editor.Redirect(edge, preheader);
        return end;
    }
}
