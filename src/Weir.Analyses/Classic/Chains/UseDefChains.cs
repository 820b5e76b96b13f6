using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The definitions that reach each read of a variable, from one replay of the reaching definitions. There can be quadratically
/// many links, which SSA form avoids.
/// </summary>
public sealed class UseDefChains : Chains
{
    /// <summary>The budget: the links of one method.</summary>
    private const int MaxLinks = 1 << 25;

    private int[] _firstLink = [];
    private int[] _links = [];
    private long _found;

    internal UseDefChains(Workspace workspace)
        : base(workspace)
    {
    }

    /// <summary>The number of links.</summary>
    public override long CountFound() => _found;

    /// <summary>
    /// The members of <see cref="Chains.Definitions"/> that reach a <see cref="Opcode.LoadSlot"/>, ascending. They include "not
    /// yet assigned". An unreachable load has none.
    /// </summary>
    internal ReadOnlySpan<int> DefinitionsOf(ValueId load) => DefinitionsOf(Accesses.FirstOf(load.Index));

    /// <summary>The same for any of <see cref="Accesses.All"/>. Only a <see cref="AccessKind.Read"/> has some.</summary>
    internal ReadOnlySpan<int> DefinitionsOf(int access)
    {
        if (!Effort.Exhausted)
            return _links.AsSpan(_firstLink[access].._firstLink[access + 1]);
        var (start, end) = Accesses.All[access] is { Kind: AccessKind.Read } read ? Definitions.Of(read.Slot) : default;
        return _links.AsSpan(start..end);
    }

    private protected override Effort Compute()
    {
        SetSolution reaching = Workspace.Solve(Catalog.ReachingDefinitions);
        if (!reaching.Effort.Exhausted && TryLink(reaching))
            return reaching.Effort;

        _found = 0;
        Span<int> every = Buffers.Take(ref _links, Definitions.Count);
        for (int member = 0; member < every.Length; member++)
            every[member] = member;
        foreach (Access access in Accesses.All)
            _found += access.Kind == AccessKind.Read && Definitions.Of(access.Slot) is var (start, end) ? end - start : 0;
        return reaching.Effort with { Exhausted = true };
    }

    private protected override IReadOnlyList<Fact> Describe(IEnumerable<int> accesses) =>
        Definitions.Describe(accesses.SelectMany(access => DefinitionsOf(access).ToArray()).Distinct());

    private bool TryLink(SetSolution reaching)
    {
        Definitions definitions = Definitions;
        ReadOnlySpan<Access> accesses = Accesses.All;
        Span<int> firstLink = Buffers.Take(ref _firstLink, accesses.Length + 1);
        int count = 0, found = 0;
        for (int i = 0; i < accesses.Length; i++)
        {
            firstLink[i] = count;
            var (op, slot, kind) = accesses[i];
            if (kind != AccessKind.Read || !IsReached(new ValueId(op)))
                continue;
            ref readonly BitSet set = ref reaching.At(new ProgramPoint(new ValueId(op), IsAfter: false));
            var (start, end) = definitions.Of(slot);
            for (int member = set.NextMember(start); (uint)member < (uint)end; member = set.NextMember(member + 1))
            {
                if (count == MaxLinks)
                    return false;
                Buffers.Reserve(ref _links, count + 1);
                _links[count++] = member;
                found += definitions.Artificial.Contains(member) ? 0 : 1;
            }
        }

        (firstLink[^1], _found) = (count, found);
        return true;
    }
}
