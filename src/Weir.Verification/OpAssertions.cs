using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Verification;

/// <summary>A claim, and the place in a slot form at which it is tested.</summary>
/// <param name="Analysis">The first analysis that makes it.</param>
/// <param name="Claim">The claim.</param>
/// <param name="Op">
/// The op whose result it is about; the first op of an unreachable block; or the source of an infeasible edge.
/// </param>
/// <param name="Site">Which of these.</param>
/// <param name="Successor">For an edge, its number among those of its source.</param>
internal readonly record struct OpAssertion(
    Analysis Analysis, Claim Claim, ValueId Op, Site Site = Site.Result, int Successor = 0);

/// <summary>Where at its op an <see cref="OpAssertion"/> is tested.</summary>
internal enum Site
{
    Result,
    Block,
    Edge,
}

/// <summary>
/// Lists what to test in a method that will be compiled again: each value where it is computed or read, the first blocks of
/// unreachable code, and infeasible edges. The list depends on the method alone, so a fact's number is enough to find it again.
/// The time is linear in the ops, for each analysis.
/// </summary>
internal sealed class OpAssertions(IReadOnlyList<Analysis> analyses)
{
    private readonly List<OpAssertion> _all = [];
    private BitSet _inTemporaries;

    /// <summary>
    /// What is tested already. A value is tested again in each block that reads it, as that tests the SSA form too.
    /// </summary>
    private HashSet<(Site Site, int Place, int Subject, Claim Claim)> _tested = [];

    /// <summary>The assertions of the method that a workspace holds, valid until the next call.</summary>
    public IReadOnlyList<OpAssertion> Of(Workspace method)
    {
        _all.Clear();
        if (_tested.Count > 256)
            _tested = []; // Clearing takes as long as the table is large.
        _tested.Clear();
        _inTemporaries.Clear();
        foreach (ref readonly Op op in method.Body.Ops)
        {
            if (op.Code == Opcode.StoreSlot && method.Body[op.Slot].Has(SlotFlags.Temporary))
                _inTemporaries.Add(method.Body.Operand(op, 0).Index);
        }

        foreach (Analysis analysis in analyses)
        {
            var claims = (IClaims)method.Solve(analysis);
            foreach (int index in method.Body.Flow.Order.Nodes)
            {
                var block = new BlockId(index);
                if (claims.IsReachable(block))
                    AddReachable(method.Ssa, analysis, claims, block);
                else if (!IsCodeless(method.Body, index) && IsFrontier(method.Body, claims, index))
                    Add(new(analysis, Claim.Never, new ValueId(method.Body[block].Start), Site.Block), index, 0);
            }
        }

        return _all;
    }

    /// <summary>Whether a block only stands for what the runtime does between handlers, so that no probe can go there.</summary>
    private static bool IsCodeless(Body body, int block) =>
        body[body.Terminator(new BlockId(block))].Code == Opcode.Dispatch || !body.Flow.FinallyBefore(new BlockId(block)).IsNone;

    /// <summary>Whether a run could enter an unreachable block without passing the probe of another.</summary>
    private static bool IsFrontier(Body body, IClaims claims, int block)
    {
        foreach (int source in body.Flow.Graph.Predecessors(block))
        {
            if (claims.IsReachable(new BlockId(source)) || IsCodeless(body, source))
                return true;
        }

        return false;
    }

    /// <summary>Whether anything but an op's own text is needed to know its result. Nothing may follow a tail call.</summary>
    private static bool IsComputed(SsaForm ssa, in Op op, ValueId value) =>
        op.Code == Opcode.LoadSlot && !ssa.SlotForm[op.Slot].Has(SlotFlags.Temporary)
        || !(ssa.LiteralOf(value) is not null || ssa.Body[value].Code == Opcode.String
            || ssa.Body[value].Has(OpFlags.NotNull | OpFlags.Tail) || (op.Code != Opcode.LoadSlot && op.Has(OpFlags.Implicit)));

    /// <summary>
    /// Whether the same bits were flipped where a value was computed, so that flipping them again would restore them.
    /// </summary>
    private static bool IsFlippedAtRoot(SsaForm ssa, IClaims claims, ValueId value) =>
        ssa.Root(value) is var root && ssa.Body[root] is { Code: not (Opcode.Parameter or Opcode.Phi or Opcode.Undefined) } op
        && IsComputed(ssa, op, root) && claims.ClaimOf(root) == claims.ClaimOf(value);

    private void AddReachable(SsaForm ssa, Analysis analysis, IClaims claims, BlockId block)
    {
        Body body = ssa.SlotForm;
        var (start, end) = body[block];
        for (var id = new ValueId(start); id.Index < end; id = new ValueId(id.Index + 1))
        {
            ref readonly Op op = ref body[id];
            if (!op.HasResult || ssa.ValueOf(id) is not { IsNone: false } value || !IsComputed(ssa, op, value))
                continue;

            // Past a join, the uses of a temporary may name the unrefined value, so they demand nothing of this one.
            if (claims.IsBackward && _inTemporaries.Contains(id.Index))
                value = ssa.Unrefined(value);
            Claim claim = claims.ClaimOf(value).Beyond(claims.IsBackward ? op.Type : ssa.Body[value].Type);
            if (claim.Kind == ClaimKind.Undemanded && !(op.Code == Opcode.LoadSlot && IsFlippedAtRoot(ssa, claims, value)))
                Add(new(analysis, claim, id), block.Index, id.Index);
            else if (claim.Kind is not (ClaimKind.None or ClaimKind.Undemanded))
                Add(new(analysis, claim, id), block.Index, claim.Kind == ClaimKind.Never ? -1 : ssa.Root(value).Index);
        }

        ReadOnlySpan<int> successors = body.Flow.Graph.Successors(block.Index);
        for (int i = 0; i < successors.Length && body.Ops[end - 1].Code is Opcode.Branch or Opcode.Switch; i++)
        {
            if (!claims.IsFeasible(body.Flow.Graph.FirstEdge(block.Index) + i) && claims.IsReachable(new BlockId(successors[i])))
                Add(new(analysis, Claim.Never, new ValueId(end - 1), Site.Edge, i), block.Index, i);
        }
    }

    private void Add(in OpAssertion assertion, int place, int subject)
    {
        if (_tested.Add((assertion.Site, place, subject, assertion.Claim)))
            _all.Add(assertion);
    }
}
