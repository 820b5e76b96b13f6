using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The things that the sets of a <see cref="SetProblem"/> are made of, numbered from 0. Names are looked up only to show them.
/// It describes the loaded method once an analysis that uses it has been solved.
/// </summary>
internal abstract class Universe(Workspace method)
{
    /// <summary>The budget: the members times the sets that a method needs. It keeps one analysis within 256 MB.</summary>
    private const long MaxBits = 1L << 31;

    /// <summary>So many ops cost the time that one set costs in memory.</summary>
    private const int OpsPerSet = 256;

    private long _version = -1;
    private BitSet _all;
    private BitSet _artificial;
    private int[]? _shown;
    private int[] _ranks = [];

    public int Count { get; private set; }

    public ref readonly BitSet All => ref _all;

    /// <summary>The members that are known without names to be nothing that a person wrote.</summary>
    public ref readonly BitSet Artificial => ref _artificial;

    /// <summary>Whether it is past the budget. No transfer function may be applied then.</summary>
    public bool IsTooLarge { get; private set; }

    /// <summary>The members that have a name, in the order in which they are listed. Two may have the same name.</summary>
    public IReadOnlyList<int> Shown => _shown ?? Rank();

    protected Workspace Method => method;

    protected Body Body { get; } = method.Body;

    protected Accesses Accesses => method.Universes.Accesses;

    /// <summary>Collects the members of the loaded method, unless that has been done. Says whether it had to.</summary>
    public bool Refresh()
    {
        if (_version == method.Universes.Version)
            return false;
        _artificial.Clear();
        Count = Collect(ref _artificial);
        _all.Clear();
        _all.AddRange(0, Count);
        IsTooLarge = Count * (SetCount + (long)Body.OpCount / OpsPerSet) > MaxBits;
        if (!IsTooLarge)
            Index();
        (_version, _shown) = (method.Universes.Version, null);
        return true;
    }

    /// <summary>A member's name where it is written; null if the compiler made it.</summary>
    public string? NameOf(int member) => _artificial.Contains(member) ? null : NameAt(member, OriginOf(member));

    /// <summary>The names of a finite set's members, in order and each once. With an origin, only those in scope there.</summary>
    public IReadOnlyList<Fact> Describe(IEnumerable<int> members, int? origin = null)
    {
        _ = Shown;
        return [.. members.Where(member => _ranks[member] >= 0).OrderBy(member => _ranks[member])
            .Select(member => NameAt(member, origin ?? OriginOf(member))).OfType<string>().Distinct()
            .Select(name => new Fact(name))];
    }

    /// <summary>The number of sets that are kept while a problem is solved.</summary>
    protected virtual int SetCount => Body.Flow.BlockCount;

    /// <summary>Numbers the members in linear time, and returns how many there are.</summary>
    protected abstract int Collect(ref BitSet artificial);

    /// <summary>Builds what only a universe within the budget can afford.</summary>
    protected virtual void Index()
    {
    }

    /// <summary>An origin at which a member is written.</summary>
    protected abstract int OriginOf(int member);

    /// <summary>A member's name at an origin; null if it has none there.</summary>
    protected abstract string? NameAt(int member, int origin);

    /// <summary>Puts named members in the order for a reader.</summary>
    protected virtual IEnumerable<int> Sort(IEnumerable<int> members) => members;

    protected string? NameOfSlot(int slot, int origin) =>
        Body.Slots[slot].Has(SlotFlags.Temporary) ? null : method.Source.NameOf(new SlotId(slot), origin);

    private int[] Rank()
    {
        int[] shown = [.. Sort(Enumerable.Range(0, Count).Where(member => NameOf(member) is not null))];
        Buffers.Take(ref _ranks, Count, -1);
        for (int rank = 0; rank < shown.Length; rank++)
            _ranks[shown[rank]] = rank;
        return _shown = shown;
    }
}
