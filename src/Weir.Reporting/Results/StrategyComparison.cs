using Weir.Analyses;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>What one analysis cost under one strategy.</summary>
/// <param name="Analysis">The analysis.</param>
/// <param name="Strategy">The strategy.</param>
/// <param name="Transfers">The evaluations of transfer functions.</param>
/// <param name="Seconds">The time in the solver, with the set-up of the strategy's order.</param>
/// <param name="Found">The sum of <see cref="Solution.CountFound"/>, which only widening makes depend on the strategy.</param>
public sealed record StrategyCost(Analysis Analysis, Strategy Strategy, long Transfers, double Seconds, long Found);

/// <summary>Every strategy on the same work.</summary>
/// <param name="Rows">The totals over all methods.</param>
/// <param name="Methods">Each method's own costs, if they were asked for.</param>
/// <param name="Statistics">What the run covered.</param>
public sealed record StrategyComparison(
    IReadOnlyList<StrategyCost> Rows, IReadOnlyList<(string Name, IReadOnlyList<StrategyCost> Rows)> Methods,
        Statistics Statistics);
