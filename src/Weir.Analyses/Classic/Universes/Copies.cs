using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The assignments of one variable to another, as <c>x = y</c>. All that have the same two sides are one member.
/// </summary>
internal sealed class Copies(Workspace method) : Formulas(method)
{
    private readonly Numbering<(int Target, int Source)> _members = new();

    public SlotId TargetOf(int member) => Body[FirstOpOf(member)].Slot;

    public SlotId SourceOf(int member) => Body[Assigned(Body[FirstOpOf(member)])].Slot;

    protected override void Start() => _members.Clear();

    protected override int Recognize(ValueId value)
    {
        ref readonly Op store = ref Body[value];
        if (store.Code != Opcode.StoreSlot || Body[store.Slot].Has(SlotFlags.Temporary))
            return -1;
        ValueId load = Assigned(store);
        if (Body[load].Code != Opcode.LoadSlot || Body[load].Slot == store.Slot || !IsInRun(load, value) || !IsFresh(load))
            return -1;
        ref int member = ref _members.Find((store.Slot.Index, Body[load].Slot.Index));
        return member >= 0 ? member : member = NewMember(value);
    }

    protected override string? NameAt(int member, int origin) =>
        Method.Universes.Variables.UnshadowedNameOf(TargetOf(member).Index, origin) is { } target
        && Method.Universes.Variables.UnshadowedNameOf(SourceOf(member).Index, origin) is { } source
            ? $"{target} = {source}"
            : null;

    /// <summary>What is stored. A value stays the same on its way into, or out of, a variable that can hold anything.</summary>
    private ValueId Assigned(in Op store)
    {
        ValueId value = Body.Operand(store, 0);
        ref readonly Op op = ref Body[value];
        return op.Code == Opcode.Reinterpret && op.Has(OpFlags.Implicit)
            && (op.Type == IrType.Opaque || Body[Body.Operand(op, 0)].Type == IrType.Opaque) ? Body.Operand(op, 0) : value;
    }
}
