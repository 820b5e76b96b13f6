using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A method's variables. A member is the index of a slot.</summary>
internal sealed class Variables(Workspace method) : Universe(method)
{
    private int[] _origins = [];
    private bool _hasOrigins;

    /// <summary>An origin at which a slot has a name, if it has one wherever it is used.</summary>
    public int HomeOf(int slot)
    {
        Refresh();
        if (!_hasOrigins)
        {
            Buffers.Take(ref _origins, Count, -1);
            foreach (ref readonly Op op in Body.Ops)
            {
                if (!op.Slot.IsNone && _origins[op.Slot.Index] < 0 && NameOfSlot(op.Slot.Index, op.Origin) is not null)
                    _origins[op.Slot.Index] = op.Origin;
            }

            _hasOrigins = true;
        }

        return _origins[slot] >= 0 ? _origins[slot] : Body.Ops[0].Origin;
    }

    protected override int Collect(ref BitSet artificial)
    {
        _hasOrigins = false;
        ReadOnlySpan<Slot> slots = Body.Slots;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            if (slots[slot].Has(SlotFlags.Temporary))
                artificial.Add(slot);
        }

        return slots.Length;
    }

    protected override int OriginOf(int member) => HomeOf(member);

    protected override string? NameAt(int member, int origin) => NameOfSlot(member, origin);

    protected override IEnumerable<int> Sort(IEnumerable<int> members) => members.OrderBy(NameOf, StringComparer.Ordinal);
}
