using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A natural loop: a component of a method's order that can only be entered at its head.</summary>
internal readonly record struct Loop(ControlFlow Flow, BlockId Head)
{
    /// <summary>Its blocks, with those of inner loops, in order.</summary>
    public ReadOnlySpan<int> Blocks => Flow.Order.Nodes[Flow.Order.Position(Head.Index)..Flow.Order.End(Head.Index)];

    /// <summary>A method's natural loops, each before those inside it.</summary>
    public static List<Loop> AllOf(ControlFlow flow)
    {
        var loops = new List<Loop>();
        foreach (int block in flow.Order.HasCycles ? flow.Order.Nodes : [])
        {
            if (flow.Order.IsHead(block) && !flow.Order.HasSideEntry(block))
                loops.Add(new Loop(flow, new BlockId(block)));
        }

        return loops;
    }

    public bool Contains(int block) =>
        Flow.Order.Position(block) is var at && at >= Flow.Order.Position(Head.Index) && at < Flow.Order.End(Head.Index);

    /// <summary>Whether a block is in this loop, and in no cycle inside it.</summary>
    public bool ContainsDirectly(int block) =>
        block == Head.Index || (!Flow.Order.IsHead(block) && Flow.Order.EnclosingHead(block) == Head.Index);

    /// <summary>
    /// Whether an op of the slot form is a literal, or loads in the loop a variable that the loop does not assign.
    /// </summary>
    public bool IsInvariant(SsaForm ssa, ValueId value) =>
        ssa.SlotForm.LiteralOf(value) is not null
            || (ssa.SlotForm[value] is var op && ssa.SlotForm.IsVariable(op) && Contains(op.Block.Index)
            && !ssa.Usage.AssignedInLoop(Head.Index).Contains(op.Slot.Index) && !ssa.MayReadUnassigned(op.Slot));

    /// <summary>The blocks outside that its edges lead to, each once for each edge.</summary>
    public List<int> ExitTargets()
    {
        var targets = new List<int>();
        foreach (int block in Blocks)
        {
            foreach (int successor in Flow.Graph.Successors(block))
            {
                if (!Contains(successor))
                    targets.Add(successor);
            }
        }

        return targets;
    }

    /// <summary>How results name it: "the loop at line 4".</summary>
    public string Name(Workspace method)
    {
        OpRange ops = method.Body[Head];
        foreach (ref readonly Op op in method.Body.Ops[ops.Start..ops.End])
        {
            if (method.Source.StatementOf(op.Origin) is { } span)
                return $"the loop at line {span.Line}";
        }

        return $"the loop at {method.Source.LabelOf(method.Body.Ops[ops.Start].Origin)}";
    }
}
