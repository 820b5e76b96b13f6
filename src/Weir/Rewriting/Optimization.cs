using System.Collections.Concurrent;
using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;
using Weir.Optimizer;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// A rewrite whose transformation is the optimiser. It reports the changes of only those methods that reach the copy.
/// </summary>
internal sealed class Optimization(OptimizeOptions options)
{
    private readonly ConcurrentDictionary<MethodId, OptimizedMethod> _unwritten = [];
    private readonly List<OptimizedMethod> _written = [];
    private readonly AssumedValues _assumed = new(options.Assumptions);

    public OptimizeResult Run(Func<RewriteOptions, RewriteResult> rewrite)
    {
        using var pipelines = new ThreadLocal<Pipeline>();
        RewriteResult result = rewrite(new RewriteOptions
        {
            Analyzer = options.Analyzer,
            Transform = method => Optimize(method, pipelines.Value ??= NewPipeline(method.Writer.HasJit)),
            Rewritten = method =>
            {
                if (_unwritten.TryRemove(method, out OptimizedMethod? changes))
                    _written.Add(changes);
            },
        });
        return new OptimizeResult(result with { Warnings = [.. result.Warnings, .. _assumed.Warnings] }, _written);
    }

    private Pipeline NewPipeline(bool hasJit)
    {
        IReadOnlyList<Pass> passes = options.Passes ?? Passes.DefaultFor(hasJit);
        return new(options.Assumptions.Count > 0 ? [_assumed.Pass, .. passes] : passes, hasJit)
        {
            VerifyIr = options.Analyzer.VerifyIr,
        };
    }

    private Body Optimize(MethodRewrite rewrite, Pipeline pipeline)
    {
        Workspace method = rewrite.Workspace;
        List<(string?, string)>? stages = options.Trace ? [(null, Print(rewrite))] : null;
        IReadOnlyList<Change> changes =
            pipeline.Run(method, stages is null ? null : pass => stages.Add((pass.Name, Print(rewrite))));
        if (changes.Count > 0)
        {
            _unwritten[method.Method] = new OptimizedMethod(
                method.Program.NameOf(method.Method),
                [.. changes.Distinct()
                    .Select(change => new ReportedChange(change.Pass, Place.Of(method.Source, change.Origin), change.What))],
                stages ?? []);
        }

        // Leaving SSA form merges variables, which suits a JIT but not a person who reads the result.
        return rewrite.Writer.HasJit ? rewrite.OutOfSsa.Run(method.Ssa) : method.Body;
    }

    private static string Print(MethodRewrite rewrite) =>
        rewrite.Writer.Print(rewrite.Workspace.Method, rewrite.Workspace.Body)
        ?? Printer.Print(rewrite.Workspace.Body, rewrite.Workspace.Program, rewrite.Workspace.Source);
}
