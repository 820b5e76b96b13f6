namespace Weir.Analyses;

/// <summary>One thing that is known at a point, in the user's names: a member of a set, or a variable with its value.</summary>
/// <param name="Subject">The member or the variable.</param>
/// <param name="Value">The variable's value as people read it; null for a member of a set.</param>
/// <param name="Fields">The parts of a value that has several, as programs read them.</param>
public sealed record Fact(string Subject, string? Value = null, IReadOnlyList<(string Name, string Value)>? Fields = null);
