using System.Collections.Immutable;

namespace Weir.Testing;

internal enum Access
{
    Read,

    /// <summary>It can be assigned, but has no address: a property.</summary>
    Write,
    Reference,
}

/// <summary>
/// Anything with a fixed spelling that holds a value: <c>x</c>, <c>pair.A</c>, or <c>cell.Value</c> after a null test.
/// </summary>
internal sealed record Variable(string Name, CSharpType Type, Access Access = Access.Reference)
{
    /// <summary>Whether it is a <c>ref</c> local, which can be made to refer elsewhere.</summary>
    public bool IsAlias { get; init; }

    public Node Value => Node.Expression(Type, $"{Name}");

    public override string ToString() => Name;
}

/// <summary>A statement that leaves, such as <c>break;</c>. One that can close a cycle spends a unit of a counter.</summary>
internal sealed record Jump(string Statement, string? Fuel = null);

/// <summary>What the code at some place may use and do.</summary>
internal sealed record Scope
{
    public ImmutableList<Variable> Variables { get; init; } =
        [new("Flag", CSharpType.Byte, Access.Write), new("Global", CSharpType.Int)];

    public ImmutableList<Jump> Jumps { get; init; } = [];

    /// <summary>How often an operation that can throw is left unguarded: seldom, unless something will catch it.</summary>
    public double Risk { get; init; } = 0.02;

    /// <summary>The number of statements around this place.</summary>
    public int Depth { get; init; }

    public int LoopDepth { get; init; }

    /// <summary>Whether this is in a filter, catch or finally, where there is no <c>stackalloc</c>.</summary>
    public bool InHandler { get; init; }

    /// <summary>Whether this is in a finally, which nothing may leave.</summary>
    public bool InFinally { get; init; }

    public Scope With(Variable variable)
    {
        Scope scope = this with { Variables = Variables.Add(variable) };
        return variable.Type != CSharpType.Pair ? scope : scope
            .With(new Variable($"{variable}.A", CSharpType.Int, variable.Access))
            .With(new Variable($"{variable}.B", CSharpType.Byte, variable.Access))
            .With(new Variable($"{variable}.C", CSharpType.Long, variable.Access));
    }

    public Scope With(Jump jump) => this with { Jumps = Jumps.Remove(jump).Add(jump) };

    /// <summary>The scope in which a cell is known not to be null, until it is assigned.</summary>
    public Scope WithFieldsOf(Variable cell) =>
        With(new Variable($"{cell}.Small", CSharpType.Short, Access.Write)).With(new Variable($"{cell}.Value", CSharpType.Int));
}
