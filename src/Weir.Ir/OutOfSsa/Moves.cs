using Weir.Core;

namespace Weir.Ir;

/// <summary>Where slot form gets a value from.</summary>
/// <param name="Slot">The slot to load it from on the spot, if any.</param>
/// <param name="Value">Otherwise the op whose result it is.</param>
/// <param name="IsOverwritten">Whether it is instead what that op's slot held just before the op assigned it.</param>
internal readonly record struct Source(SlotId Slot, ValueId Value, bool IsOverwritten = false)
{
    public static Source In(SlotId slot) => new(slot, ValueId.None);

    public static Source From(ValueId value) => new(SlotId.None, value);
}

/// <summary>For each edge or block, a parallel copy: the stores that give phis their values.</summary>
internal sealed class Moves
{
    private (SlotId Target, Source Source, int Next)[] _moves = [];
    private int[] _firsts = [];

    public int Count { get; private set; }

    public (SlotId Target, Source Source, int Next) this[int move] => _moves[move];

    /// <summary>The head of a place's list of moves; -1 ends a list.</summary>
    public int FirstAt(int place) => _firsts[place];

    public void Reset(int placeCount)
    {
        Count = 0;
        Buffers.Take(ref _firsts, placeCount, -1);
    }

    public void Add(int place, SlotId target, Source source)
    {
        Buffers.Reserve(ref _moves, Count + 1);
        _moves[Count] = (target, source, _firsts[place]);
        _firsts[place] = Count++;
    }
}
