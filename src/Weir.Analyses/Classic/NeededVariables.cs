using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Strong liveness (Giegerich, Möncke and Wilhelm 1981): an assignment reads its operands only if its target is needed. Branches,
/// calls, output and writes to memory always need theirs. A trap that no handler can see needs nothing, unless
/// <c>keepsEveryEffect</c>. A value that is used past the ops in hand is taken to be needed.
/// </summary>
internal sealed class NeededVariables(Workspace method, bool keepsEveryEffect = false)
    : SetProblem(method, method.Universes.Variables, Direction.Backward, isMust: false)
{
    private const int Always = int.MaxValue;

    /// <summary>The last op of its block that uses each op, or <see cref="Always"/>.</summary>
    private int[] _lastUse = [];
    private bool[] _isNeeded = [];

    /// <summary>
    /// For the optimiser, which keeps traps and stores to variables in memory or of references, and so what they read.
    /// </summary>
    public static Analysis<SetSolution> ByEffects { get; } =
        SetSolution.Define("needed-by-effects", "variables that can affect any effect",
            method => new NeededVariables(method, keepsEveryEffect: true));

    public override bool IsGenKill => false;

    public override void Prepare()
    {
        base.Prepare();
        ReadOnlySpan<Op> ops = Body.Ops;
        Span<int> lastUse = Buffers.Take(ref _lastUse, ops.Length, 0);
        Buffers.Reserve(ref _isNeeded, ops.Length);
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            if (HasEffect(op) || (op.Has(OpFlags.MayThrow) && ops[i + 1].Code == Opcode.Guard))
                lastUse[i] = Always;
            foreach (ValueId operand in Body.Operands(op))
                lastUse[operand.Index] = Math.Max(lastUse[operand.Index], ops[operand.Index].Block == op.Block ? i : Always);
        }
    }

    public override void Transfer(OpRange ops, ref BitSet set)
    {
        ReadOnlySpan<Op> all = Body.Ops;
        ReadOnlySpan<Access> accesses = Accesses.In(ops);
        Span<bool> isNeeded = _isNeeded;
        isNeeded[ops.Start..ops.End].Clear();
        for (int i = ops.End - 1, next = accesses.Length - 1; i >= ops.Start; i--)
        {
            bool needs = isNeeded[i] || _lastUse[i] >= ops.End;
            for (; next >= 0 && accesses[next].Op == i; next--)
            {
                int slot = accesses[next].Slot;
                switch (accesses[next].Kind)
                {
                    case AccessKind.Write:
                        needs |= set.Contains(slot);
                        set.Remove(slot);
                        break;
                    case AccessKind.Read when needs: set.Add(slot); break;
                    case AccessKind.ReadExposed when needs: set.UnionWith(Accesses.Exposed); break;
                }
            }

            foreach (ValueId operand in needs ? Body.Operands(all[i]) : [])
                isNeeded[operand.Index] = true;
        }
    }

    private bool HasEffect(in Op op) => op.Code switch
    {
        Opcode.StoreSlot when keepsEveryEffect =>
            Body[op.Slot].Has(SlotFlags.InMemory) || Body[op.Slot].Type.Kind == TypeKind.Reference,
        Opcode.StoreSlot => Body[op.Slot].Has(SlotFlags.Pinned),
        _ when keepsEveryEffect => !op.IsPure,
        Opcode.LoadField or Opcode.LoadElement or Opcode.Load => op.Has(OpFlags.Volatile),
        <= Opcode.Reinterpret or Opcode.FieldAddress or Opcode.ElementAddress or Opcode.Length
            or (>= Opcode.Box and <= Opcode.TryCast) => false,
        _ => true,
    };
}
