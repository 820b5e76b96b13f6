using System.Globalization;

namespace Weir.Core;

/// <summary>
/// Stops the analysis of a table that is out of reach. A table of n rows and columns can have 2ⁿ concepts, and no cheap test
/// tells, so results, steps and memory are counted as they come.
/// </summary>
internal sealed class ConceptBudget(int maxResults, string results)
{
    /// <summary>Operations on 64 bits.</summary>
    private const long MaxSteps = 5_000_000_000;

    /// <summary>A gibibyte of sets and edges.</summary>
    private const long MaxWords = 1L << 27;

    private long _steps;
    private long _words;
    private int _count;

    public static int Words(int bits) => bits / 64 + 1;

    public void Spend(int steps)
    {
        if ((_steps += steps) > MaxSteps)
            throw Refusal($"Finding the table's {results} takes more than the limit of {MaxSteps:N0} steps");
    }

    public void Keep(int words)
    {
        if ((_words += words) > MaxWords)
            throw Refusal($"The table's {results} take more than the limit of {MaxWords >> 17:N0} MiB");
    }

    public void CountResult()
    {
        if (++_count > maxResults)
            throw Refusal($"The table has more than the limit of {maxResults:N0} {results}");
    }

    private static SizeLimitException Refusal(FormattableString cause) =>
        new(cause.ToString(CultureInfo.InvariantCulture) + "; leave out some attributes or objects.");
}
