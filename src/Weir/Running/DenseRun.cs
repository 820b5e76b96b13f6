using Weir.Analyses;
using Weir.Core;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// A run of analyses that needs their dense form: for a trace, the meet over all paths, or an order of statements. A method past
/// a limit keeps the facts of its fixpoint. If that is true of all, the run fails; so results are held back until one is whole.
/// </summary>
internal sealed class DenseRun(
    Analyzer analyzer, IProgram program, AnalyzerOptions options, Analysis[] analyses, Action<MethodFacts>? report)
{
    public const int MaxTracedMethods = 200;

    private const int MaxNamesShown = 30;

    private readonly SourceFiles _sources = new(program);
    private readonly List<MethodProblem> _refused = [];
    private List<MethodFacts>? _heldBack = [];
    private long _improvements;

    public static bool IsAskedFor(AnalyzerOptions options) =>
        options.MeetOverPaths || options.Trace is not null || options.Order.Count > 0;

    /// <summary>Runs on so many methods. <paramref name="solve"/> finds the fixpoints of one.</summary>
    /// <exception cref="InputException">Nothing that was asked for can be done.</exception>
    public Statistics Run(int methods, Action<Workspace> solve)
    {
        if (options.Trace is not null && methods > MaxTracedMethods)
        {
            throw new InputException($"--trace shows up to {MaxTracedMethods} methods, not {TextReport.Number(methods)}. "
                + "Choose some with --method.");
        }

        if (options.Order.Count > 0)
            CheckOrder();

        Statistics statistics = analyzer.ForEachMethod(Deliver, workspace => Work(workspace, solve));
        if (_heldBack is not null && _refused is [var first, ..])
            throw new InputException($"{first.Method}: {first.Reason}");
        HashSet<string> named = [.. statistics.Problems.Select(problem => problem.Method)];
        return statistics with
        {
            Problems = [.. statistics.Problems, .. _refused.Where(problem => !named.Contains(problem.Method))],
            Totals = options.MeetOverPaths ? [("improvements", _improvements)] : [],
        };
    }

    /// <summary>Each name must be a node of some method.</summary>
    private void CheckOrder()
    {
        List<string> unknown = [.. options.Order], known = [];
        analyzer.ForEachMethod<Tuple<string[], int[][]>>(
            method =>
            {
                known.AddRange(method.Item1.Take(MaxNamesShown + 1 - known.Count));
                unknown.RemoveAll(options.Order.Where((_, index) => method.Item2[index].Length > 0).Contains);
            },
            workspace => new DenseGraph(workspace, options.ReportBlocks) is var graph
                ? new([.. graph.Nodes.Select(node => node.Name)], NodeOrder.Resolve(workspace, graph, options.Order))
                : null);
        if (unknown is [var name, ..])
        {
            throw new InputException($"--order names '{name}', which is no line or label of reachable code. "
                + $"The nodes are: {string.Join(", ", known.Take(MaxNamesShown).Distinct())}"
                + (known.Count > MaxNamesShown ? ", ..." : "."));
        }
    }

    private Result Work(Workspace workspace, Action<Workspace> solve)
    {
        var graph = new DenseGraph(workspace, options.ReportBlocks);
        int[] order = [.. NodeOrder.Resolve(workspace, graph, options.Order).SelectMany(nodes => nodes)];
        workspace.ChaoticOrder = options.Order.Count > 0 ? [.. order.Select(node => graph.Ops[node])] : null;
        solve(workspace);

        var result = new Result(program.NameOf(workspace.Method));
        foreach (Analysis analysis in analyses)
        {
            AnalysisFacts facts = AnalysisFacts.Of(workspace, analysis, options.ReportBlocks);
            try
            {
                if (options.Trace is { } strategy)
                    facts =
                        facts with { Trace = Trace(DenseForm(workspace, analysis, graph, isForTrace: true), strategy, order) };
                if (options.MeetOverPaths)
                    facts = FollowPaths(facts, DenseForm(
                        workspace, analysis, graph.OfBlocks ? new DenseGraph(workspace, ofBlocks: false) : graph));
                result.IsOfUse = true;
            }
            catch (SizeLimitException e)
            {
                result.Refusal ??= $"for {analysis.Name}, {e.Message}.";
                result.IsOfUse |= facts.Trace is not null;
            }

            result.Facts.Add(facts);
        }

        return result;
    }

    private static DenseProblem DenseForm(Workspace workspace, Analysis analysis, DenseGraph graph, bool isForTrace = false) =>
        workspace.Solve(analysis).ToDense(graph, isForTrace)
        ?? throw new InputException($"{analysis.Name} is read off other analyses and has no equations of its own, "
            + $"so it has no {(isForTrace ? "trace" : "meet over all paths")}. Choose an analysis such as reaching-definitions.");

    private ShownTrace Trace(DenseProblem problem, Strategy strategy, int[] order)
    {
        try
        {
            return ShownTrace.Of(problem, strategy, order, _sources);
        }
        catch (SizeLimitException e)
        {
            throw new SizeLimitException(
                $"{e.Message}. {(options.ReportBlocks ? "Choose" : "Try --blocks, or choose")} a smaller method with --method");
        }
    }

    private AnalysisFacts FollowPaths(AnalysisFacts fixpoint, DenseProblem problem)
    {
        Solution solution = problem.MeetOverPaths(options.PathBudget) ?? throw new SizeLimitException(
            $"the meet over all paths takes over {TextReport.Number(options.PathBudget)} steps, as its paths bring "
            + "too many different facts, or a loop brings ever new ones. "
            + "Raise --path-budget, or take the fixpoint with --solution mfp");
        AnalysisFacts paths = AnalysisFacts.Of(problem.Method, fixpoint.Analysis, solution, options.ReportBlocks);
        return paths with { Trace = fixpoint.Trace, Improvements = Improvement.Between(fixpoint, paths) };
    }

    private void Deliver(Result result)
    {
        if (result.Refusal is not null)
            _refused.Add(new MethodProblem(result.Method, ProblemKind.Refused, result.Refusal));
        _improvements += result.Facts.Sum(facts => facts.Improvements?.Count ?? 0);
        List<MethodFacts> ready = _heldBack ?? [];
        ready.Add(new MethodFacts(result.Method, result.Facts));
        if (!result.IsOfUse && _heldBack is not null)
            return;
        _heldBack = null;
        ready.ForEach(method => report?.Invoke(method));
    }

    private sealed record Result(string Method)
    {
        public List<AnalysisFacts> Facts { get; } = [];

        public string? Refusal { get; set; }

        /// <summary>Whether anything that was asked for has been done.</summary>
        public bool IsOfUse { get; set; }
    }
}
