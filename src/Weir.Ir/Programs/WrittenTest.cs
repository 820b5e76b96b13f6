namespace Weir.Ir;

/// <summary>How a person put a test.</summary>
public enum TestKind
{
    /// <summary>Two values compared, or one with null.</summary>
    Comparison,

    /// <summary>A truth value used as a condition.</summary>
    Boolean,

    /// <summary>Whether an object has a type.</summary>
    Type,

    /// <summary>An access that is skipped for null, such as <c>a?.b</c>.</summary>
    ConditionalAccess,

    /// <summary>An alternative that is taken for null, such as <c>a ?? b</c>.</summary>
    Coalescing,
}

/// <summary>One side of a test.</summary>
/// <param name="Value">Its op in the slot form; none for the zero or null that a branch compares with.</param>
/// <param name="Text">How the person would know it, if it can be named.</param>
public readonly record struct TestOperand(ValueId Value, string? Text);

/// <summary>A test that a person wrote, and the op that carries it out.</summary>
/// <param name="Op">
/// A <see cref="Opcode.Compare"/> or <see cref="Opcode.Branch"/> of the slot form; or the load of a truth value, where a logical
/// operator has become an <see cref="Opcode.And"/> or <see cref="Opcode.Or"/>.
/// </param>
/// <param name="Kind">How the person put it.</param>
/// <param name="Left">The op's first operand; for a type test, the object.</param>
/// <param name="Right">Its second.</param>
public sealed record WrittenTest(ValueId Op, TestKind Kind, TestOperand Left, TestOperand Right)
{
    /// <summary>The instruction that stands for it.</summary>
    public required int Origin { get; init; }

    /// <summary>The place of its own text, if that is known. Copies of one test share it.</summary>
    public SourceSpan? Span { get; init; }

    /// <summary>The condition on one line, if it can be spelled; for the kinds that are operators, the operator.</summary>
    public string? Text { get; init; }

    /// <summary>Whether <see cref="Text"/> holds exactly when the op's condition does not.</summary>
    public bool IsNegated { get; init; }

    /// <summary>Whether it is part of an assertion, which is meant to go one way.</summary>
    public bool IsAsserted { get; init; }
}
