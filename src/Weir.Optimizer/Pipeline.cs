using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Runs passes over one method after another, on one thread, round after round until none of them changes anything. Each pass
/// reads fresh facts, so what one rewrite invalidates never misleads the next. The method is correct after every pass, so the
/// limit on rounds costs only further gains.
/// </summary>
/// <param name="passes">The passes, in order.</param>
/// <param name="hasJit">Whether a JIT optimises the code again before it runs.</param>
public sealed class Pipeline(IReadOnlyList<Pass> passes, bool hasJit)
{
    /// <summary>The greatest number of times that a pass runs on one method.</summary>
    public const int MaxRounds = 16;

    private readonly PassContext _context = new(hasJit);

    /// <summary>Whether to run the verifier after every pass that changes a method.</summary>
    public bool VerifyIr { get; init; }

    /// <summary>Changes the body that a workspace holds. The list of changes is valid until the next call.</summary>
    /// <param name="method">The method.</param>
    /// <param name="changed">Is called after each pass that changed it.</param>
    /// <exception cref="InvalidOperationException">The verifier rejects what a pass made.</exception>
    public IReadOnlyList<Change> Run(Workspace method, Action<Pass>? changed = null)
    {
        ArgumentNullException.ThrowIfNull(method);
        _context.Start(method);
        for (int step = 0, idle = 0; idle < passes.Count && step < MaxRounds * passes.Count; step++)
        {
            Pass pass = passes[step % passes.Count];
            idle = _context.Run(pass) ? 0 : idle + 1;
            if (idle > 0)
                continue;
            if (VerifyIr && (Verifier.Verify(method.Body) is [var problem, ..] ? problem : Verifier.Verify(method.Ssa.Body) is [var inSsa, ..] ? inSsa : null) is { } broken)
                throw new InvalidOperationException($"After the pass {pass.Name}, the IR is broken at {broken}.");
            changed?.Invoke(pass);
        }

        return _context.Changes;
    }
}
