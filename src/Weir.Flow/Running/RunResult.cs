using Weir.Ir;

namespace Weir.Flow;

/// <summary>What one run of a program did, whether it ended or was stopped.</summary>
public sealed class RunResult
{
    internal RunResult()
    {
    }

    /// <summary>Why the run was stopped; null if it reached the exit.</summary>
    public RunFailure? Failure { get; internal init; }

    /// <summary>The text of each <c>print</c>; empty if they went to <see cref="Interpreter.Output"/>.</summary>
    public IReadOnlyList<string> Printed { get; internal init; } = [];

    /// <summary>The <c>out</c> variables in the order of their declaration; empty after a failure.</summary>
    public IReadOnlyList<KeyValuePair<string, FlowValue>> Outputs { get; internal init; } = [];

    /// <summary>
    /// How often each operator ran, by its plain spelling, from the loosest to the tightest. Those that never ran are left out.
    /// </summary>
    public IReadOnlyList<KeyValuePair<string, long>> Operations { get; internal init; } = [];

    /// <summary>The number of statements that ran. Each test of a loop's condition is one.</summary>
    public long Steps { get; internal init; }
}

/// <summary>What can stop a run.</summary>
public enum FailureKind
{
    /// <summary>The right operand of <c>/</c> or <c>%</c> was zero.</summary>
    DivisionByZero,

    /// <summary>The right operand of <c>**</c> was negative.</summary>
    NegativeExponent,

    /// <summary>A selector of <c>nil</c> was read or written.</summary>
    NilDereference,

    /// <summary>A variable was read before any assignment to it. An output is read at the exit.</summary>
    UnassignedVariable,

    /// <summary>A pointer was used as an integer, or an integer as a pointer.</summary>
    WrongKind,

    /// <summary>A <c>read</c> found the end of the input, or text that is no integer.</summary>
    BadRead,

    /// <summary>The run needed more than <see cref="Interpreter.StepLimit"/> steps.</summary>
    StepLimit,

    /// <summary>The run needed more than <see cref="Interpreter.StackLimit"/> or <see cref="Interpreter.CellLimit"/>.</summary>
    MemoryLimit,
}

/// <summary>Why and where a run was stopped.</summary>
/// <param name="Kind">The cause.</param>
/// <param name="Span">The expression or statement at fault.</param>
/// <param name="Message">The cause in words, without its place.</param>
public sealed record RunFailure(FailureKind Kind, SourceSpan Span, string Message)
{
    /// <summary>The message behind its file, line and column.</summary>
    public override string ToString() => $"{Span.File}:{Span.Line}:{Span.Column}: {Message}";
}
