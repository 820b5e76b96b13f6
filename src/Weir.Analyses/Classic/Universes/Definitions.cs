using System.Globalization;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The places where a method's variables get their values. Those of one slot have adjacent numbers, so an assignment kills a
/// range and no kill set is stored. First comes what the slot starts with: the argument <c>x@0</c>, or "not yet assigned", which
/// is never shown. An exposed slot then has <c>x@?</c>, for all writes through addresses that cannot be traced to it. Then its
/// writes.
/// </summary>
internal sealed class Definitions(Workspace method) : Universe(method)
{
    private int[] _firstOf = [];
    private int[] _next = [];
    private int[] _madeBy = [];
    private (int Slot, int Op)[] _members = [];
    private BitSet _initial;
    private BitSet _untraced;
    private BitSet _ofExposed;

    /// <summary>What each slot starts with.</summary>
    public ref readonly BitSet Initial => ref _initial;

    /// <summary>The <c>x@?</c> of each exposed slot.</summary>
    public ref readonly BitSet Untraced => ref _untraced;

    /// <summary>Every definition of an exposed slot.</summary>
    public ref readonly BitSet OfExposed => ref _ofExposed;

    /// <summary>The members that define a slot. The first is what it starts with.</summary>
    public (int Start, int End) Of(int slot) => (_firstOf[slot], _firstOf[slot + 1]);

    /// <summary>The definition that a write makes, by the write's place in <see cref="Accesses.All"/>.</summary>
    public int MadeBy(int access) => _madeBy[access];

    public SlotId SlotOf(int member) => new(_members[member].Slot);

    /// <summary>The op that makes a definition; none for an initial or untraced one.</summary>
    public ValueId OpOf(int member) => new(_members[member].Op);

    /// <summary>Whether a member stands for "not yet assigned".</summary>
    public bool IsUnassigned(int member) => _initial.Contains(member) && !Body[SlotOf(member)].Has(SlotFlags.Parameter);

    /// <summary>Removes every definition of a slot from a set.</summary>
    public void Kill(int slot, ref BitSet set) => set.RemoveRange(_firstOf[slot], _firstOf[slot + 1]);

    /// <summary>The statement of an op. Code that belongs to none counts to the one before it, or else to the first.</summary>
    public Statement? StatementNear(int op)
    {
        while (op > 0 && Method.Statements.Of(new ValueId(op)) is null)
            op--;
        return Method.Statements.Of(new ValueId(op)) ?? (Method.Statements.All is [var first, ..] ? first : null);
    }

    /// <summary>The line of an op, or without source its instruction.</summary>
    public string PlaceOf(int op) =>
        StatementNear(op)?.Span?.Line.ToString(CultureInfo.InvariantCulture) ?? Method.Source.LabelOf(Body.Ops[op].Origin);

    /// <summary>A number by which places are sorted.</summary>
    public int OrderOf(int op) => StatementNear(op)?.Span?.Line ?? Body.Ops[op].Origin;

    protected override int Collect(ref BitSet artificial)
    {
        ReadOnlySpan<Access> accesses = Accesses.All;
        ReadOnlySpan<Slot> slots = Body.Slots;
        Span<int> next = Buffers.Take(ref _next, slots.Length, 0), firstOf = Buffers.Take(ref _firstOf, slots.Length + 1);
        foreach (Access access in accesses)
        {
            if (access.Kind is AccessKind.Write or AccessKind.MayWrite)
                next[access.Slot]++;
        }

        _initial.Clear();
        _untraced.Clear();
        _ofExposed.Clear();
        Span<(int, int)> members = Buffers.Take(ref _members, 2 * slots.Length + accesses.Length);
        int count = 0;
        for (int slot = 0; slot < slots.Length; slot++)
        {
            int first = firstOf[slot] = count, writes = next[slot];
            _initial.Add(count);
            members[count++] = (slot, -1);
            if (Accesses.Exposed.Contains(slot))
            {
                _untraced.Add(count);
                members[count++] = (slot, -1);
                _ofExposed.AddRange(first, count + writes);
            }

            (next[slot], count) = (count, count + writes);
            if (!slots[slot].Has(SlotFlags.Parameter))
                artificial.AddRange(first, slots[slot].Has(SlotFlags.Temporary) ? count : first + 1);
        }

        Span<int> madeBy = Buffers.Take(ref _madeBy, accesses.Length);
        for (int i = 0; i < accesses.Length; i++)
        {
            if (accesses[i] is { Kind: AccessKind.Write or AccessKind.MayWrite } write)
                members[madeBy[i] = next[write.Slot]++] = (write.Slot, write.Op);
        }

        return firstOf[^1] = count;
    }

    protected override int OriginOf(int member) =>
        OpOf(member).IsNone ? Method.Universes.Variables.HomeOf(_members[member].Slot) : Body[OpOf(member)].Origin;

    protected override string? NameAt(int member, int origin)
    {
        var (slot, op) = _members[member];
        return NameOfSlot(slot, origin) is { } name && (op < 0 || name == NameOfSlot(slot, OriginOf(member)))
            ? $"{name}@{(op >= 0 ? PlaceOf(op) : _initial.Contains(member) ? "0" : "?")}"
            : null;
    }

    protected override IEnumerable<int> Sort(IEnumerable<int> members) => members
        .OrderBy(member => NameOfSlot(_members[member].Slot, OriginOf(member)), StringComparer.Ordinal)
        .ThenBy(member => _members[member].Op is var op and >= 0 ? OrderOf(op) : _initial.Contains(member) ? -1 : int.MaxValue);
}
