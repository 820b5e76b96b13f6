namespace Weir.Flow;

/// <summary>
/// A statement: a node of the syntax tree and, once <see cref="Linker"/> has run, of its procedure's flow graph.
/// </summary>
internal abstract class Statement(TextRange range) : Node(range)
{
    public Name[] Labels { get; set; } = [];

    /// <summary>Its place in <see cref="Procedure.Statements"/>.</summary>
    public int Index { get; set; }

    /// <summary>What runs after it, or after a <see cref="Conditional"/> whose condition is false. Null is the exit.</summary>
    public Statement? Next { get; set; }
}

internal sealed class Skip(TextRange range) : Statement(range);

/// <summary><c>place := value</c>, <c>malloc place</c> or <c>read place</c>.</summary>
internal sealed class Assignment(TextRange range, Expression place, Expression value) : Statement(range)
{
    /// <summary>A <see cref="VariableUse"/> or a <see cref="Selection"/>.</summary>
    public Expression Place { get; } = place;

    public Expression Value { get; } = value;
}

internal sealed class Print(TextRange range, Expression value) : Statement(range)
{
    public Expression Value { get; } = value;
}

internal sealed class Call(TextRange range, Name name, Expression[] arguments) : Statement(range)
{
    public Name Name { get; } = name;

    /// <summary>A value for each of the callee's inputs, then a <see cref="VariableUse"/> for each of its outputs.</summary>
    public Expression[] Arguments { get; } = arguments;

    public Procedure Callee { get; set; } = null!;

    public Variable Result(int index) => ((VariableUse)Arguments[Callee.Inputs.Count + index]).Variable;
}

/// <summary>A statement that only passes control on.</summary>
internal abstract class Jump(TextRange range) : Statement(range);

internal sealed class Goto(TextRange range, Name label) : Jump(range)
{
    public Name Label { get; } = label;
}

internal sealed class Break(TextRange range) : Jump(range);

internal sealed class Continue(TextRange range) : Jump(range);

/// <summary>A jump to the exit. It may name outputs, as in <c>return y</c>.</summary>
internal sealed class Return(TextRange range, VariableUse[] outputs) : Jump(range)
{
    public VariableUse[] Outputs { get; } = outputs;
}

/// <summary>A statement that goes one of two ways. Its range ends with its condition.</summary>
internal abstract class Conditional(TextRange range, Expression condition) : Statement(range)
{
    public Expression Condition { get; } = condition;

    /// <summary>What runs after it when the condition is true. Null is the exit.</summary>
    public Statement? Taken { get; set; }
}

internal sealed class IfGoto(TextRange range, Expression condition, Name label) : Conditional(range, condition)
{
    public Name Label { get; } = label;
}

internal sealed class If(TextRange range, Expression condition, Statement[] then) : Conditional(range, condition)
{
    public Statement[] Then { get; } = then;

    /// <summary>
    /// For <c>else if</c>, that one statement. Such chains have no limit: follow them in a loop, not by recursion.
    /// </summary>
    public Statement[] Else { get; set; } = [];
}

internal sealed class While(TextRange range, Expression condition, Statement[] body) : Conditional(range, condition)
{
    public Statement[] Body { get; } = body;
}
