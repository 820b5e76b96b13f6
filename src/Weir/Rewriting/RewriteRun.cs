using Weir.Analyses;
using Weir.Ir;
using Weir.Reporting;

namespace Weir;

/// <summary>
/// Takes a program's methods through a transformation and into a writer. A file is saved once its last method is done, while the
/// next one's are at work, so memory holds about two files whatever the size of the program.
/// </summary>
internal sealed class RewriteRun(IProgram program, IProgramWriter writer, Func<int, WrittenFile> finish, RewriteOptions options)
{
    private readonly List<KeptMethod> _kept = [];
    private List<Outcome> _ofCurrentFile = [];
    private Task _saving = Task.CompletedTask;
    private int _currentFile;
    private int _rewritten;
    private long _growth;

    public RewriteResult Run()
    {
        using var outOfSsa = new ThreadLocal<SsaDestruction>(() => new SsaDestruction());
        Statistics statistics;
        try
        {
            statistics = new Analyzer(program, options.Analyzer with { View = View.Compiled })
                .ForEachMethod(Collect, workspace => Rewrite(workspace, outOfSsa.Value!));
            while (_currentFile < writer.Files.Count)
                CloseFile();
        }
        finally
        {
            _saving.GetAwaiter().GetResult();
        }

        foreach (MethodProblem problem in statistics.Problems.Where(problem => problem.Kind != ProblemKind.Degraded))
        {
            string cause = problem.Kind == ProblemKind.Invalid ? "its code is invalid" : "a fault of Weir's";
            _kept.Add(new KeptMethod(problem.Method, $"{cause}: {problem.Reason}"));
        }

        return new RewriteResult(statistics, _rewritten, _kept, statistics.Instructions + _growth);
    }

    private Outcome? Rewrite(Workspace workspace, SsaDestruction outOfSsa)
    {
        try
        {
            return options.Transform(new MethodRewrite(workspace, outOfSsa, writer)) is { } body
                ? new Outcome(workspace.Method, writer.Replace(workspace.Method, body) - workspace.Instructions, null)
                : null;
        }
        catch (UnwritableBodyException e)
        {
            return new Outcome(workspace.Method, 0, e.Message);
        }
    }

    private void Collect(Outcome outcome)
    {
        while (outcome.Method.Index >= writer.Files[_currentFile].EndMethod)
            CloseFile();
        _ofCurrentFile.Add(outcome);
    }

    private void CloseFile()
    {
        (int file, List<Outcome> outcomes) = (_currentFile++, _ofCurrentFile);
        _ofCurrentFile = [];
        _saving.GetAwaiter().GetResult();
        if (options.Analyzer.Threads > 1)
            _saving = Task.Run(() => Save(file, outcomes));
        else
            Save(file, outcomes);
    }

    private void Save(int file, List<Outcome> outcomes)
    {
        WrittenFile written = finish(file);
        foreach (Outcome outcome in outcomes)
        {
            if ((outcome.WhyKept ?? written.Refusal) is { } reason)
            {
                _kept.Add(new KeptMethod(program.NameOf(outcome.Method), reason));
                continue;
            }

            (_rewritten, _growth) = (_rewritten + 1, _growth + outcome.Growth);
            options.Rewritten?.Invoke(outcome.Method);
        }
    }

    private sealed record Outcome(MethodId Method, int Growth, string? WhyKept);
}
