using System.Collections.Concurrent;
using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;
using Weir.Reporting;
using Weir.Verification;

namespace Weir;

/// <summary>
/// Copies of assemblies with probes in them. Only each fact's number is kept: the few that are violated are found again by
/// analysing their methods once more.
/// </summary>
internal sealed class InstrumentedAssemblies : IInstrumented
{
    private readonly DotnetSubject _subject;
    private readonly string _folder;
    private readonly OpAssertions _assertions;
    private readonly Workspace _workspace;

    /// <summary>
    /// Each fact's method, its place among that method's assertions, and its probe. Threads number probes in any order.
    /// </summary>
    private readonly (MethodId Method, int Index, int Probe)[] _facts;
    private (MethodId Method, IReadOnlyList<OpAssertion> Assertions)? _loaded;
    private int _probeCount;

    public InstrumentedAssemblies(
        DotnetSubject subject, Rewriter rewriter, string library, string folder, IReadOnlyList<Analysis> analyses,
            AnalyzerOptions options)
    {
        (_subject, _folder, _assertions) = (subject, folder, new OpAssertions(analyses));
        _workspace = new Workspace(subject.Program) { Solver = { Strategy = options.Strategy } };
        _probeCount = ProbeRecord.ProbesIn(subject.OriginalFolder);
        var probesOf = new ConcurrentDictionary<MethodId, (int First, int Count)>();
        using var tools = new ThreadLocal<(OpAssertions Assertions, Instrumenter Instrumenter)?>();
        List<MethodId> written = [];
        RewriteResult result =
            rewriter.WriteTo(folder, new RewriteOptions { Analyzer = options, Transform = Instrument, Rewritten = written.Add });
        (Statistics, Kept) = (result.Statistics, result.Kept);
        _facts =
        [
            .. from method in written
               let probes = probesOf[method]
               from index in Enumerable.Range(0, probes.Count)
               select (method, index, probes.First + index),
        ];

        Body? Instrument(MethodRewrite rewrite)
        {
            var (lister, instrumenter) = tools.Value ??= (new OpAssertions(analyses), new Instrumenter(
                [.. Enum.GetNames<ProbeKind>().Select(probe => rewrite.Writer.Import(library, $"Weir.Probes.Probe.{probe}"))]));
            Workspace method = rewrite.Workspace;
            if (lister.Of(method) is not { Count: > 0 and var count } assertions)
                return null;
            int first = Interlocked.Add(ref _probeCount, count) - count;
            probesOf[method.Method] = (first, count);
            instrumenter.Instrument(method.Body, assertions, first);
            if (options.VerifyIr && Verifier.Verify(method.Body) is [var flaw, ..])
                throw new InvalidOperationException($"The instrumented form is broken at {flaw}.");
            return method.Body;
        }
    }

    public Statistics Statistics { get; }

    public IReadOnlyList<KeptMethod> Kept { get; }

    public int FactCount => _facts.Length;

    /// <summary>Makes a folder from which the program can be started, with an empty record.</summary>
    public ProbeRecord Install() => new(_subject.Install(_folder), _probeCount);

    public Trial Run(long[]? flips = null)
    {
        using ProbeRecord record = Install();
        for (int fact = 0; fact < flips?.Length; fact++)
            record.SetFlips(_facts[fact].Probe, flips[fact]);
        Behaviour behaviour = _subject.RunInstalled(isScrambled: flips is not null);
        int[] exercised = [.. Enumerable.Range(0, FactCount).Where(fact => record.IsExercised(_facts[fact].Probe))];
        return new Trial(
            behaviour, exercised, [.. exercised.Where(fact => record.IsViolated(_facts[fact].Probe)).Select(Violation)]);

        Violation Violation(int fact) => Describe(fact, Find(fact) is { Claim.Kind: not ClaimKind.Never } assertion
            ? record.Seen(_facts[fact].Probe, _workspace.Body[assertion.Op].Type)
            : ClaimText.Reached);
    }

    public Violation Describe(int fact, string seen)
    {
        OpAssertion assertion = Find(fact);
        return new Violation(
            _subject.Program.NameOf(_workspace.Method), PlaceOf(assertion.Op), assertion.Analysis.Name,
                ClaimText.Spell(_workspace, assertion), seen);
    }

    /// <summary>
    /// Compilers hide some of a statement's code, such as the branch of a Debug build's test: the nearest line stands in.
    /// </summary>
    private Place PlaceOf(ValueId op)
    {
        Place place = Place.Of(_workspace.Source, _workspace.Body[op].Origin);
        for (int i = op.Index - 1; i >= 0 && place.Span is null; i--)
            place = place with { Span = _workspace.Source.SpanOf(_workspace.Body.Ops[i].Origin) };
        return place;
    }

    /// <summary>Loads a fact's method into the workspace, and gives its assertion.</summary>
    private OpAssertion Find(int fact)
    {
        var (method, index, _) = _facts[fact];
        if (_loaded?.Method != method)
            _loaded = (method, _assertions.Of(_workspace.Load(method, View.Compiled)));
        return _loaded.Value.Assertions[index];
    }
}
