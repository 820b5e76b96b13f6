using Weir.Analyses;

namespace Weir.Tests.Classic;

internal static class SetAnalyses
{
    public static Analysis[] All { get; } =
    [
        Catalog.ReachingDefinitions, Catalog.MustReachDefinitions, Catalog.LiveVariables, Catalog.NeededVariables,
        Catalog.AvailableExpressions, Catalog.PartiallyAvailableExpressions, Catalog.BusyExpressions, Catalog.Copies,
        Catalog.UseDef, Catalog.DefUse, Catalog.Dominators,
    ];
}
