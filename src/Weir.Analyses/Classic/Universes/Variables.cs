using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A method's variables. A member is the index of a slot.</summary>
internal sealed class Variables(Workspace method) : Universe(method)
{
    private int[] _origins = [];
    private bool _hasOrigins;
    private ILookup<string?, int>? _namesakes;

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

    /// <summary>
    /// A slot's name at an origin, unless the name means another variable there. Of two, the later slot is the inner one.
    /// </summary>
    public string? UnshadowedNameOf(int slot, int origin)
    {
        Refresh();
        _namesakes ??= Enumerable.Range(0, Count).ToLookup(NameOf);
        return NameOfSlot(slot, origin) is { } name
            && !_namesakes[name].Any(other => other > slot && NameOfSlot(other, origin) == name) ? name : null;
    }

    protected override int Collect(ref BitSet artificial)
    {
        (_hasOrigins, _namesakes) = (false, null);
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
