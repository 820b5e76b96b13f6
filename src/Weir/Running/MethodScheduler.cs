using System.Runtime.ExceptionServices;
using Weir.Analyses;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// Streams methods through the threads in small batches, each thread with one <see cref="Workspace"/>. Finished batches are
/// handed on in order, and a thread waits rather than run far ahead of a slow one, so memory stays bounded.
/// </summary>
internal sealed class MethodScheduler<TResult>(
    IProgram program, MethodId[]? selected, AnalyzerOptions options, Func<Workspace, TResult?> work, Action<TResult> consume)
    where TResult : class
{
    private const int MaxBatchSize = 64;
    private const int MaxBatchesAhead = 256;

    private readonly object _gate = new();
    private readonly Batch?[] _finished = new Batch?[MaxBatchesAhead];
    private readonly List<MethodProblem> _problems = [];
    private ExceptionDispatchInfo? _failure;
    private int _taken;
    private int _delivered;
    private int _methods;
    private long _instructions;

    private int Count => selected?.Length ?? program.MethodCount;

    public Statistics Run()
    {
        int batchSize = Math.Clamp(Count / MaxBatchesAhead, 1, MaxBatchSize);
        var helpers = new Thread[Math.Max(0, Math.Min(options.Threads, Math.Min(Count, MaxBatchesAhead)) - 1)];
        for (int i = 0; i < helpers.Length; i++)
            (helpers[i] = new Thread(() => Work(batchSize)) { IsBackground = true }).Start();
        Work(batchSize);
        foreach (Thread helper in helpers)
            helper.Join();
        _failure?.Throw();
        return new Statistics(_methods, _instructions, _problems);
    }

    private void Work(int batchSize)
    {
        try
        {
            Workspace workspace = NewWorkspace();
            for (int index = Take(); index >= 0 && (long)index * batchSize < Count; index = Take())
            {
                var batch = new Batch();
                for (int i = index * batchSize, end = Math.Min(Count, i + batchSize); i < end; i++)
                {
                    MethodId method = selected?[i] ?? new MethodId(i);
                    if (program.HasBody(method))
                        Process(ref workspace, method, batch);
                }

                Deliver(index, batch);
            }
        }
        catch (Exception e)
        {
            lock (_gate)
            {
                _failure ??= ExceptionDispatchInfo.Capture(e);
                Monitor.PulseAll(_gate);
            }
        }
    }

    private Workspace NewWorkspace() => new(program) { Solver = { Strategy = options.Strategy } };

    private void Process(ref Workspace workspace, MethodId method, Batch batch)
    {
        batch.Methods++;
        try
        {
            batch.Instructions += workspace.Load(method, options.View).Instructions;
            if (options.VerifyIr)
                Verify(workspace);
            if (work(workspace) is { } result)
                (batch.Results ??= []).Add(result);
            if (workspace.IsDegraded)
                Report(batch, method, ProblemKind.Degraded, "its budget of steps ran out");
        }
        catch (InvalidBodyException e)
        {
            Report(batch, method, ProblemKind.Invalid, e.Message);
        }
        catch (Exception e) when (e is not (InputException or OperationCanceledException))
        {
            Report(batch, method, ProblemKind.Fault,
                $"{e.GetType().Name} in {e.TargetSite?.DeclaringType?.Name}.{e.TargetSite?.Name}: {e.Message}");
            workspace = NewWorkspace();
        }
    }

    private static void Verify(Workspace workspace)
    {
        if (Verifier.Verify(workspace.Body) is [var inSlotForm, ..])
            throw new InvalidOperationException($"The slot form is broken at {inSlotForm}.");
        if (Verifier.Verify(workspace.Ssa.Body) is [var inSsaForm, ..])
            throw new InvalidOperationException($"The SSA form is broken at {inSsaForm}.");
    }

    private void Report(Batch batch, MethodId method, ProblemKind kind, string reason) =>
        (batch.Problems ??= []).Add(new MethodProblem(program.NameOf(method), kind, reason));

    /// <summary>The number of the next batch; -1 if the run has failed.</summary>
    private int Take()
    {
        lock (_gate)
        {
            while (_failure is null && _taken - _delivered >= MaxBatchesAhead)
                Monitor.Wait(_gate);
            return _failure is null ? _taken++ : -1;
        }
    }

    private void Deliver(int index, Batch batch)
    {
        lock (_gate)
        {
            _finished[index % MaxBatchesAhead] = batch;
            while (_failure is null && _finished[_delivered % MaxBatchesAhead] is { } next)
            {
                _finished[_delivered++ % MaxBatchesAhead] = null;
                (_methods, _instructions) = (_methods + next.Methods, _instructions + next.Instructions);
                next.Problems?.ForEach(_problems.Add);
                next.Results?.ForEach(consume);
            }

            Monitor.PulseAll(_gate);
        }
    }

    private sealed class Batch
    {
        public int Methods { get; set; }

        public long Instructions { get; set; }

        public List<TResult>? Results { get; set; }

        public List<MethodProblem>? Problems { get; set; }
    }
}
