using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>A solution whose lattice only it knows the type of.</summary>
internal interface ISketchable
{
    LatticeSketch Sketch();
}

/// <summary>A finite part of an analysis's lattice that is small enough to draw, around what occurs in one method.</summary>
/// <param name="Elements">Each element, with whether the solution has it somewhere. None comes after a greater one.</param>
/// <param name="Diagram">The covering edges, which lead upwards.</param>
/// <param name="Description">Which part it is, in a sentence.</param>
/// <param name="IsTruncated">Whether the limit left out some joins.</param>
internal sealed record LatticeSketch(
    IReadOnlyList<(string Label, bool Occurs)> Elements, Graph Diagram, string Description, bool IsTruncated = false)
{
    /// <summary>The most elements besides the greatest: the subsets of six members.</summary>
    public const int MaxElements = 64;

    public static LatticeSketch Of(Workspace method, Analysis analysis) => method.Solve(analysis) switch
    {
        ValueFacts<Nullness> nullness => Of(
            FiniteOrder.Closure(Nullness.Null, Nullness.NotNull),
            element => element.MayBeNull ? element.MayBeObject ? "⊤" : "null" : element.MayBeObject ? "not null" : "⊥",
            Values(method, nullness).Where(value => value.Type.Kind == TypeKind.Reference).Select(value => value.Element),
            "The whole lattice of one reference."),
        ISketchable values => values.Sketch(),
        var sets => OfSets(method, sets),
    };

    /// <summary>The lattice of one value: what the solution's variables and literals hold, and the joins of that.</summary>
    public static LatticeSketch OfValues<T>(Workspace method, ValueFacts<T> solution, Func<T, IrType, string?> describe)
        where T : struct, ILattice<T>
    {
        var occurring = Values(method, solution).Distinct()
            .Where(value => !T.IsBottom(value.Element) && describe(value.Element, value.Type) is not null).ToList();
        ILookup<T, IrType> types = occurring.ToLookup(value => value.Element, value => value.Type);

        // Two types may spell one element differently, as 0 and null. A join is spelled in the widest type below it.
        string Label(T element) =>
            T.IsBottom(element) ? "⊥"
            : types.Contains(element) ? string.Join(" or ", types[element].Select(type => describe(element, type)).Distinct())
            : element.Equals(T.Top) ? "⊤"
            : describe(element,
                occurring.Where(value => Lattice.LessOrEqual(value.Element, element)).MaxBy(value => value.Type.Bits).Type)
                ?? Lattice.Text(element);
        return Around([.. types.Select(group => group.Key)], T.Top, Label, "values");
    }

    /// <summary>A whole order.</summary>
    public static LatticeSketch Of<T>(FiniteOrder<T> order, Func<T, string> label, IEnumerable<T> occurring, string description)
        where T : notnull
    {
        HashSet<T> marked = [.. occurring];
        return new([.. order.Elements.Select(element => (label(element), marked.Contains(element)))], order.Diagram, description);
    }

    private static IEnumerable<(T Element, IrType Type)> Values<T>(Workspace method, ValueFacts<T> solution)
        where T : struct, ILattice<T>
    {
        Body body = method.Ssa.Body;
        return
            from value in Enumerable.Range(0, body.OpCount).Select(index => new ValueId(index))
            let op = body[value]
            where op.HasResult && (!op.Slot.IsNone || op.Code is Opcode.Constant or Opcode.String)
                && solution.IsReachable(op.Block)
            select (solution[value], op.Type);
    }

    private static LatticeSketch OfSets(Workspace method, Solution solution)
    {
        var sets = method.Statements.All.SelectMany(statement => new[] { solution.Before(statement), solution.After(statement) })
            .OfType<IReadOnlyList<Fact>>().ToList();

        // x@9 comes before x@10.
        string[] members =
        [
            .. sets.SelectMany(facts => facts, (_, fact) => fact.Subject).Distinct()
                .OrderBy(member => member.TrimEnd([.. "0123456789"]), StringComparer.Ordinal)
                .ThenBy(member => member.Length).ThenBy(member => member, StringComparer.Ordinal),
        ];
        Dictionary<string, int> places = members.Index().ToDictionary(member => member.Item, member => member.Index);
        BitSet[] occurring = [.. sets.Select(BitSet (facts) => [.. facts.Select(fact => places[fact.Subject])]).Distinct()];

        string Label(BitSet set) => set.Count == 0 ? "∅" : $"{{{string.Join(", ", set.Select(member => members[member]))}}}";
        BitSet all = [.. places.Values];
        return members.Length <= int.Log2(MaxElements)
            ? Of(
                FiniteOrder.Closure(all.Select(BitSet (member) => [member])),
                Label,
                occurring,
                "All sets of the members that occur, ordered by inclusion.")
            : Around(occurring, all, Label, "sets");
    }

    private static LatticeSketch Around<T>(T[] occurring, T top, Func<T, string> label, string noun)
        where T : struct, ILattice<T>
    {
        // Each generator at most doubles the joins, so the order never grows far past the limit.
        FiniteOrder<T> joins = FiniteOrder.Closure(top);
        for (int i = 0; i < occurring.Length && joins.Elements.Count <= MaxElements + 1; i++)
            joins = FiniteOrder.Closure([.. occurring[..(i + 1)], top]);
        if (joins.Elements.Count <= MaxElements + 1)
            return Of(joins, label, occurring, $"The {noun} that occur, and their joins.");

        T[] shown = [.. occurring.Prepend(T.Bottom).Distinct().Take(MaxElements), top];
        string which = occurring.Except(shown).Count() is > 0 and int rest
            ? $"{rest} more are left out, and so are"
            : "Left out are";
        string description = $"The {noun} that occur. {which} their joins, which pass the limit of {MaxElements} elements.";
        FiniteOrder<T> part = FiniteOrder.Of(shown, (lower, upper) => Lattice.LessOrEqual(lower, upper));
        return Of(part, label, occurring, description) with { IsTruncated = true };
    }
}
