using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// Runs analyses and rules over a program's methods on all cores. Results come in the program's order whatever the number of
/// threads, and one bad method never costs the rest: it is named in the <see cref="Statistics"/>.
/// </summary>
/// <param name="program">The program, from <see cref="ProgramLoader"/> or a front end.</param>
/// <param name="options">Which methods, and how; by default all, on all cores.</param>
/// <exception cref="InputException">A pattern of <see cref="AnalyzerOptions.Methods"/> matches no method.</exception>
public sealed class Analyzer(IProgram program, AnalyzerOptions? options = null)
{
    private readonly AnalyzerOptions _options = options ?? new AnalyzerOptions();
    private readonly MethodId[]? _selected = MethodSelection.Select(program, options?.Methods ?? []);

    private int MethodCount =>
        _selected?.Length ?? Enumerable.Range(0, program.MethodCount).Count(method => program.HasBody(new MethodId(method)));

    /// <summary>
    /// Solves analyses for each method. If <paramref name="report"/> is given, it gets each method's facts, one call at a time.
    /// </summary>
    public Statistics Analyze(IReadOnlyList<Analysis> analyses, Action<MethodFacts>? report = null)
    {
        Analysis[] all = [.. analyses];
        var found = new Counters(all.Length);
        Statistics statistics = DenseRun.IsAskedFor(_options)
            ? new DenseRun(this, program, _options, all, report).Run(MethodCount, Solve)
            : ForEachMethod(report ?? (_ => { }), workspace =>
            {
                Solve(workspace);
                return report is null ? null : FactsOf(workspace, all);
            });
        return statistics with { Found = [.. all.Zip(found.Sum(), (analysis, count) => (analysis.Name, count))] };

        void Solve(Workspace workspace)
        {
            long[] counts = found.ForThisThread;
            for (int i = 0; i < all.Length; i++)
                counts[i] += workspace.Solve(all[i]).CountFound();
        }
    }

    /// <summary>Applies rules, by default all, to each method. The findings are sorted by place, and each stands once.</summary>
    public (IReadOnlyList<Finding> Findings, Statistics Statistics) Check(IReadOnlyList<Rule>? rules = null)
    {
        Rule[] all = [.. rules ?? Rules.All];
        var findings = new List<Finding>();
        Statistics statistics = ForEachMethod<List<Finding>>(findings.AddRange, workspace =>
        {
            var own = new List<Finding>();
            foreach (Rule rule in all)
                rule.Check(workspace, own);
            return own.Count > 0 ? own : null;
        });

        // One place in the source can be compiled into several methods, as a field's initialiser is into each constructor.
        return ([.. findings
            .DistinctBy(finding => (finding.Rule, finding.Message, finding.Place.Span ?? (object)(finding.Method, finding.Place)))
            .OrderBy(finding => finding.Place.Span?.File, StringComparer.Ordinal)
            .ThenBy(finding => (finding.Place.Span?.Line, finding.Place.Span?.Column))], statistics);
    }

    /// <summary>Solves analyses for each method under every strategy, and counts what each costs.</summary>
    public StrategyComparison Compare(IReadOnlyList<Analysis> analyses, bool perMethod = false) =>
        new StrategyRace([.. analyses], perMethod).Run(this);

    /// <summary>
    /// Calls <paramref name="work"/> with each selected method loaded, on several threads at once; and passes its results that
    /// are not null to <paramref name="consume"/>, one at a time and in order. A result must not refer to the workspace's memory.
    /// </summary>
    public Statistics ForEachMethod<TResult>(Action<TResult> consume, Func<Workspace, TResult?> work)
        where TResult : class => new MethodScheduler<TResult>(program, _selected, _options, work, consume).Run();

    private MethodFacts FactsOf(Workspace workspace, Analysis[] analyses) =>
        new(workspace.Program.NameOf(workspace.Method),
            Array.ConvertAll(analyses, analysis => AnalysisFacts.Of(workspace, analysis, _options.ReportBlocks)));
}
