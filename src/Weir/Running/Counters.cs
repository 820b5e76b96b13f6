using System.Diagnostics.CodeAnalysis;

namespace Weir;

/// <summary>Totals that each thread adds to on its own, so that threads never contend for them.</summary>
[SuppressMessage("Design", "CA1001", Justification =
    "The thread-local storage holds only managed memory, and ends with the run.")]
internal sealed class Counters(int count)
{
    /// <summary>Unused counters at the end keep two threads' arrays out of one cache line.</summary>
    private const int Padding = 16;

    private readonly ThreadLocal<long[]> _ofThread = new(() => new long[count + Padding], trackAllValues: true);

    public long[] ForThisThread => _ofThread.Value!;

    public long[] Sum()
    {
        long[] sums = new long[count];
        foreach (long[] counts in _ofThread.Values)
        {
            for (int i = 0; i < count; i++)
                sums[i] += counts[i];
        }

        return sums;
    }
}
