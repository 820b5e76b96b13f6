using System.Text.RegularExpressions;

namespace Weir.Testing;

/// <summary>Something done to a compiled batch of programs that must not change what they do.</summary>
/// <param name="Name">For reports.</param>
/// <param name="Apply">Takes the batch's assembly, and an empty folder to write to.</param>
public sealed record Transformation(string Name, Func<string, string, Outcome> Apply);

/// <summary>What came of a transformation.</summary>
/// <param name="Traces">What each program did afterwards; null if they were not run.</param>
/// <param name="Complaints">Faults found on the way, each naming its method as <c>P7.Test</c> if it has one.</param>
public sealed record Outcome(IReadOnlyList<string>? Traces, IReadOnlyList<string> Complaints)
{
    /// <summary>How many claims of analyses the run put to the test.</summary>
    public int FactsExercised { get; init; }
}

/// <summary>A program that a transformation changed or complained of.</summary>
public sealed partial record Failure(
    CSharpProgram Program, Transformation Transformation, bool Optimize, bool IsDifference, string Message)
{
    public string Summary => $"{Transformation.Name}, {(Optimize ? "Release" : "Debug")}: {Message}";

    /// <summary>
    /// What stays the same while a program shrinks: a complaint but for its numbers, or that there is a difference.
    /// </summary>
    public string Symptom => IsDifference ? "" : Number().Replace(Message, "");

    public override string ToString() => $"{Summary}\n{Program}";

    [GeneratedRegex(@"(IL_|0x)\w+|-?\d+|\.s\b")]
    private static partial Regex Number();
}
