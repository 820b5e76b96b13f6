using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The reads that each definition reaches: the <see cref="UseDefChains"/> turned round, by a counting sort.</summary>
public sealed class DefUseChains : Chains
{
    private UseDefChains _chains = null!;
    private int[] _firstLink = [];
    private int[] _links = [];

    internal DefUseChains(Workspace workspace)
        : base(workspace)
    {
    }

    /// <summary>The number of links.</summary>
    public override long CountFound() => _chains.CountFound();

    /// <summary>
    /// The ops that may read a member of <see cref="Chains.Definitions"/>, ascending. Those that can only read an exposed slot
    /// indirectly are not listed.
    /// </summary>
    internal ReadOnlySpan<int> UsesOf(int definition)
    {
        int row = Effort.Exhausted ? Definitions.Of(Definitions.SlotOf(definition).Index).Start : definition;
        return _links.AsSpan(_firstLink[row].._firstLink[row + 1]);
    }

    private protected override Effort Compute()
    {
        _chains = Workspace.Solve(Catalog.UseDef);
        ReadOnlySpan<Access> accesses = Accesses.All;
        Span<int> firstLink = Buffers.Take(ref _firstLink, Definitions.Count + 1, 0);
        for (int access = 0; access < accesses.Length; access++)
        {
            foreach (int row in RowsOf(access))
                firstLink[row]++;
        }

        for (int row = 1; row < firstLink.Length; row++)
            firstLink[row] += firstLink[row - 1];

        // Each row is filled from its end, which leaves its counter at its start.
        Span<int> links = Buffers.Take(ref _links, firstLink[^1]);
        for (int access = accesses.Length - 1; access >= 0; access--)
        {
            foreach (int row in RowsOf(access))
                links[--firstLink[row]] = accesses[access].Op;
        }

        return _chains.Effort;
    }

    private protected override IReadOnlyList<Fact> Describe(IEnumerable<int> accesses)
    {
        var uses = new List<(string Name, int Order, string Place)>();
        foreach (int access in accesses)
        {
            var (op, slot, kind) = Accesses.All[access];
            if (kind is not (AccessKind.Write or AccessKind.MayWrite)
                || Workspace.Source.NameOf(new SlotId(slot), Workspace.Body.Ops[op].Origin) is not { } name)
                continue;
            foreach (int use in UsesOf(Definitions.MadeBy(access)))
                uses.Add(StatementOf(use) is null
                    ? (name, int.MaxValue - 1, "end")
                    : (name, Definitions.OrderOf(use), Definitions.PlaceOf(use)));
            if (Accesses.Exposed.Contains(slot))
                uses.Add((name, int.MaxValue, "?"));
        }

        return [.. uses.Distinct().OrderBy(use => use.Name, StringComparer.Ordinal).ThenBy(use => use.Order)
            .Select(use => new Fact($"{use.Name}@{use.Place}"))];
    }

    /// <summary>
    /// The rows in which a read is listed. Past the budget, all definitions of a slot share the row of its first.
    /// </summary>
    private ReadOnlySpan<int> RowsOf(int access)
    {
        ReadOnlySpan<int> definitions = _chains.DefinitionsOf(access);
        return _chains.Effort.Exhausted && !definitions.IsEmpty ? definitions[..1] : definitions;
    }
}
