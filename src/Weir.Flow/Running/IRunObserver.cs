using Weir.Ir;

namespace Weir.Flow;

/// <summary>Watches a run, statement by statement, as to check what an analysis claims of it.</summary>
public interface IRunObserver
{
    /// <summary>A statement is about to run.</summary>
    void Before(RunState state);

    /// <summary>
    /// A statement has run: a call once its results are assigned, an <c>if</c> or <c>while</c> once its condition is known.
    /// </summary>
    void After(RunState state);
}

/// <summary>One call of a procedure, at one statement.</summary>
public readonly ref struct RunState
{
    private readonly SourceText _source;
    private readonly Procedure _procedure;
    private readonly Statement _statement;

    internal RunState(SourceText source, Procedure procedure, Statement statement, Span<FlowValue> values)
    {
        (_source, _procedure, _statement) = (source, procedure, statement);
        Values = values;
    }

    /// <summary>The procedure, or the main program.</summary>
    public MethodId Method => new(_procedure.Index);

    /// <summary>The statement's place, which <see cref="ISourceMap.StatementOf"/> gives for each of its ops.</summary>
    public SourceSpan Statement => _source.SpanOf(_statement.Range);

    /// <summary>The number of calls that are open: 0 in the main program.</summary>
    public int Depth { get; internal init; }

    /// <summary>After an <c>if</c> or <c>while</c>, whether its condition held; else null.</summary>
    public bool? Outcome { get; internal init; }

    /// <summary>The variables, by <see cref="SlotId.Index"/>. The run goes on with whatever the observer writes here.</summary>
    public Span<FlowValue> Values { get; }

    /// <summary>The name of the variable at an index of <see cref="Values"/>.</summary>
    public string NameOf(int index) => _procedure.Variables[index].Name;
}
