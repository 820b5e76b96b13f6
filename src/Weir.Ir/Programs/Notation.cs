namespace Weir.Ir;

/// <summary>How a language writes expressions, where it differs from others.</summary>
/// <param name="Equal">The operator that tests for equality.</param>
/// <param name="Null">The reference to nothing.</param>
/// <param name="ComparesLast">Whether comparisons bind more loosely than the bitwise operators.</param>
/// <param name="IsCompiled">Whether a compiler stands between the text and the ops, and may have negated conditions.</param>
public sealed record Notation(string Equal, string Null, bool ComparesLast, bool IsCompiled)
{
    /// <summary>That of C#.</summary>
    public static Notation CSharp { get; } = new("==", "null", ComparesLast: false, IsCompiled: true);
}
