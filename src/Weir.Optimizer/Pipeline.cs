using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Runs passes over one method after another, on one thread, round after round until none of them changes anything. Each pass
/// reads fresh facts, so what one rewrite invalidates never misleads the next. The method is correct after every pass, so the
/// limit on rounds costs only further gains; a method that reaches it counts as degraded.
/// </summary>
/// <param name="passes">The passes, in order.</param>
/// <param name="hasJit">Whether a JIT optimises the code again before it runs.</param>
internal sealed class Pipeline(IReadOnlyList<Pass> passes, bool hasJit)
{
    /// <summary>The greatest number of times that a pass runs on one method.</summary>
    public const int MaxRounds = 32;

    private readonly PassContext _context = new(hasJit);

    /// <summary>Whether to run the verifier after every pass that changes a method.</summary>
    public bool VerifyIr { get; init; }

    /// <summary>Changes the body that a workspace holds. The list of changes is valid until the next call.</summary>
    /// <param name="method">The method.</param>
    /// <param name="changed">Is called after each pass that changed it.</param>
    /// <exception cref="InvalidOperationException">The verifier rejects what a pass made.</exception>
    public IReadOnlyList<Change> Run(Workspace method, Action<Pass>? changed = null)
    {
        _context.Start(method);
        int idle = 0;
        for (int step = 0; idle < passes.Count && step < MaxRounds * passes.Count; step++)
        {
            Pass pass = passes[step % passes.Count];
            int oldSlots = method.Body.Slots.Length;
            idle = _context.Run(pass) ? 0 : idle + 1;
            if (idle > 0)
                continue;
            if (VerifyIr && FirstProblem(method, oldSlots) is { } problem)
                throw new InvalidOperationException($"After the pass {pass.Name}, the IR is broken at {problem}.");
            changed?.Invoke(pass);
        }

        method.IsDegraded |= idle < passes.Count;
        return _context.Changes;
    }

    private static string? FirstProblem(Workspace method, int oldSlots)
    {
        if (Verifier.Verify(method.Body) is [var inSlotForm, ..])
            return inSlotForm;
        if (Verifier.Verify(method.Ssa.Body) is [var inSsaForm, ..])
            return inSsaForm;

        // With handlers, liveness has paths that no run takes.
        return method.Body.Flow.Regions.IsEmpty
            && method.Ssa.Usage.LiveIn(BlockId.Entry.Index).NextMember(oldSlots) is var slot and >= 0
            ? $"{new SlotId(slot)}: the new variable can be read before it is assigned"
            : null;
    }
}
