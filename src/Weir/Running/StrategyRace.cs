using System.Diagnostics;
using Weir.Analyses;
using Weir.Core;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// Solves each method under every strategy, on the same forms. So that none pays for the others, the forms and the lists of uses
/// are built beforehand, the strategies take turns at going first, and a thread's first method is solved once untimed.
/// </summary>
internal sealed class StrategyRace(Analysis[] analyses, bool perMethod)
{
    private const int Transfers = 0;
    private const int Ticks = 1;
    private const int Found = 2;
    private const int Measures = 3;

    private readonly Strategy[] _strategies = [.. Strategies.Compared];

    private int Count => analyses.Length * _strategies.Length * Measures;

    public StrategyComparison Run(Analyzer analyzer)
    {
        var totals = new Counters(Count);
        var methods = new List<(string, IReadOnlyList<StrategyCost>)>();
        using var isWarm = new ThreadLocal<bool>();
        Statistics statistics = analyzer.ForEachMethod<MethodCosts>(
            method => methods.Add((method.Name, method.Rows)), workspace =>
        {
            Span<long> own = stackalloc long[Count];
            if (!isWarm.Value)
                Race(workspace, own);
            isWarm.Value = true;
            Race(workspace, own);
            long[] sums = totals.ForThisThread;
            for (int i = 0; i < own.Length; i++)
                sums[i] += own[i];
            return perMethod ? new MethodCosts(workspace.Program.NameOf(workspace.Method), Rows(own)) : null;
        });
        return new StrategyComparison(Rows(totals.Sum()), methods, statistics);
    }

    private void Race(Workspace workspace, Span<long> measures)
    {
        _ = workspace.Ssa.Uses;
        for (int analysis = 0; analysis < analyses.Length; analysis++)
        {
            for (int turn = 0; turn < _strategies.Length; turn++)
            {
                int strategy = (workspace.Method.Index + turn) % _strategies.Length,
                    row = (analysis * _strategies.Length + strategy) * Measures;
                workspace.Solver.Strategy = _strategies[strategy];
                workspace.ForgetSolutions();
                long start = Stopwatch.GetTimestamp();
                Solution solution = workspace.Solve(analyses[analysis]);
                measures[row + Ticks] = Stopwatch.GetTimestamp() - start;
                measures[row + Transfers] = solution.Effort.Transfers;
                measures[row + Found] = solution.CountFound();
            }
        }
    }

    private List<StrategyCost> Rows(ReadOnlySpan<long> measures)
    {
        var rows = new List<StrategyCost>();
        foreach (Analysis analysis in analyses)
        {
            foreach (Strategy strategy in _strategies)
            {
                ReadOnlySpan<long> row = measures.Slice(rows.Count * Measures, Measures);
                rows.Add(new StrategyCost(analysis, strategy, row[Transfers], (double)row[Ticks] / Stopwatch.Frequency,
                    row[Found]));
            }
        }

        return rows;
    }

    private sealed record MethodCosts(string Name, IReadOnlyList<StrategyCost> Rows);
}
