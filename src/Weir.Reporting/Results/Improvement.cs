using Weir.Analyses;
using Weir.Checks;

namespace Weir.Reporting;

/// <summary>A place where the meet over all paths says more than the fixpoint.</summary>
/// <param name="Place">The line's first statement.</param>
/// <param name="IsAfter">Whether it is the end of the line, rather than its start.</param>
/// <param name="Fixpoint">The facts that only the fixpoint has.</param>
/// <param name="Paths">Those that only the meet over all paths has; null if it finds the place unreachable.</param>
public sealed record Improvement(Place Place, bool IsAfter, IReadOnlyList<Fact> Fixpoint, IReadOnlyList<Fact>? Paths)
{
    internal static List<Improvement> Between(AnalysisFacts fixpoint, AnalysisFacts paths)
    {
        var improvements = new List<Improvement>();
        foreach (var (coarse, sharp) in fixpoint.Lines.Zip(paths.Lines))
        {
            Compare(coarse.Place, isAfter: false, coarse.Before, sharp.Before);
            Compare(coarse.Place, isAfter: true, coarse.After, sharp.After);
        }

        return improvements;

        void Compare(Place place, bool isAfter, IReadOnlyList<Fact>? coarse, IReadOnlyList<Fact>? sharp)
        {
            if (coarse is null)
                return;
            var improvement =
                new Improvement(place, isAfter, Without(coarse, sharp ?? []), sharp is null ? null : Without(sharp, coarse));
            if (improvement is not { Fixpoint: [], Paths: [] })
                improvements.Add(improvement);
        }
    }

    private static Fact[] Without(IReadOnlyList<Fact> facts, IReadOnlyList<Fact> others) =>
        [.. facts.ExceptBy(others.Select(fact => (fact.Subject, fact.Value)), fact => (fact.Subject, fact.Value))];
}
