namespace Weir.Reporting;

/// <summary>A method that a rewrite left as it was, because it could not be read or written.</summary>
/// <param name="Method">Its name.</param>
/// <param name="Reason">The cause, in a line.</param>
public sealed record KeptMethod(string Method, string Reason);

/// <summary>What a rewrite did.</summary>
/// <param name="Statistics">The methods that it covered, with their instructions before it.</param>
/// <param name="Rewritten">How many of them have a new body.</param>
/// <param name="Kept">Those that could not be given one.</param>
/// <param name="InstructionsAfter">The instructions of all of them in the copy.</param>
public sealed record RewriteResult(Statistics Statistics, int Rewritten, IReadOnlyList<KeptMethod> Kept, long InstructionsAfter)
{
    /// <summary>Where the copy is.</summary>
    public string Output { get; init; } = "";

    /// <summary>What the user should know about the copy: one line each.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary><see cref="Statistics"/>, with the totals of the rewrite.</summary>
    internal Statistics Totals => Statistics with
    {
        Totals = [("rewritten", Rewritten), ("kept", Kept.Count), ("instructionsBefore", Statistics.Instructions),
            ("instructionsAfter", InstructionsAfter)],
    };
}
