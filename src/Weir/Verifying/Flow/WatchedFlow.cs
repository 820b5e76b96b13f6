using Weir.Analyses;
using Weir.Checks;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;
using Weir.Verification;

namespace Weir;

/// <summary>The assertions of a <c>.flow</c> program, and the observer that tests them at each statement of a run.</summary>
internal sealed class WatchedFlow : IInstrumented
{
    private readonly FlowSubject _subject;
    private readonly List<(MethodId Method, StatementAssertion Assertion)> _facts = [];

    /// <summary>The facts of each moment of each statement, by its line and column.</summary>
    private readonly ILookup<(int, int, Moment), int> _factsAt;
    private readonly Workspace _workspace;
    private MethodId? _loaded;

    public WatchedFlow(FlowSubject subject, IReadOnlyList<Analysis> analyses, AnalyzerOptions options)
    {
        (_subject, _workspace) = (subject, new Workspace(subject.Program));
        Statistics = new Analyzer(subject.Program, options).ForEachMethod<List<(MethodId, StatementAssertion)>>(
            _facts.AddRange, method =>
                StatementAssertions.Of(method, analyses).ConvertAll(assertion => (method.Method, assertion)));
        _factsAt = Enumerable.Range(0, FactCount).ToLookup(fact => Key(this[fact].Statement.Span!.Value, this[fact].Moment));
    }

    public Statistics Statistics { get; }

    public IReadOnlyList<KeptMethod> Kept => [];

    public int FactCount => _facts.Count;

    private StatementAssertion this[int fact] => _facts[fact].Assertion;

    public Trial Run(long[]? flips = null)
    {
        var observer = new Observer(this, flips);
        var (behaviour, result) = _subject.Run(observer, isScrambled: flips is not null);
        if (result.Failure is null)
            observer.GoOnTo(null);
        return new Trial(
            behaviour,
            [.. Enumerable.Range(0, FactCount).Where(fact => observer.IsExercised[fact])],
            [.. observer.Seen.Select(violated => Describe(violated.Key, violated.Value))]);
    }

    public Violation Describe(int fact, string seen)
    {
        var (method, assertion) = _facts[fact];
        if (_loaded != method)
            _loaded = _workspace.Load(method).Method;
        var place = new Place(assertion.Statement.Span, _workspace.Source.LabelOf(assertion.Statement.Origin));
        return new Violation(
            _subject.Program.NameOf(method), place, assertion.Analysis.Name, ClaimText.Spell(_workspace, assertion), seen);
    }

    private static (int, int, Moment) Key(SourceSpan statement, Moment moment) => (statement.Line, statement.Column, moment);

    private sealed class Observer(WatchedFlow facts, long[]? flips) : IRunObserver
    {
        /// <summary>The condition that has just been decided, if that was the last thing to happen.</summary>
        private SourceSpan? _decided;

        public bool[] IsExercised { get; } = new bool[facts.FactCount];

        public SortedDictionary<int, string> Seen { get; } = [];

        public void Before(RunState state)
        {
            GoOnTo(state.Statement);
            Test(state, Moment.Before);
        }

        public void After(RunState state)
        {
            GoOnTo(null);
            Test(state, Moment.After);
            _decided = state.Outcome is null ? null : state.Statement;
        }

        /// <summary>The run comes to a statement, or to the end of a procedure.</summary>
        public void GoOnTo(SourceSpan? next)
        {
            foreach (int fact in _decided is { } condition ? facts._factsAt[Key(condition, Moment.Leaving)] : [])
            {
                IsExercised[fact] = true;
                if (facts[fact].Next?.Span == next)
                    Seen.TryAdd(fact, ClaimText.Reached);
            }

            _decided = null;
        }

        private void Test(RunState state, Moment moment)
        {
            foreach (int fact in facts._factsAt[Key(state.Statement, moment)])
            {
                StatementAssertion assertion = facts[fact];
                if (!assertion.Slot.IsNone && !state.Values[assertion.Slot.Index].IsAssigned)
                    continue;
                IsExercised[fact] = true;
                if (assertion.Slot.IsNone)
                    Seen.TryAdd(fact, ClaimText.Reached);
                else
                    Test(fact, assertion.Claim, ref state.Values[assertion.Slot.Index]);
            }
        }

        private void Test(int fact, in Claim claim, ref FlowValue value)
        {
            if (flips is not null)
                value = FlowValue.Of(value.Number ^ claim.Payload & flips[fact]);
            else if (value.IsInteger != (claim.Kind == ClaimKind.Integer) || !claim.Allows(value.Cell is null ? value.Number : 1))
                Seen.TryAdd(fact, value.Cell is null ? value.ToString() : "a cell");
        }
    }
}
