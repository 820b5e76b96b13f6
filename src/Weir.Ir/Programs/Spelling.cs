namespace Weir.Ir;

/// <summary>
/// Finds the name that a user probably meant, by edit distance with transpositions (Damerau 1964), ignoring case.
/// Each candidate costs the product of the two lengths.
/// </summary>
internal static class Spelling
{
    private const int LongestCompared = 256;

    /// <summary>The first of the closest candidates; null if each needs more than one edit in three characters.</summary>
    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        if (name.Length > LongestCompared)
            return null;
        string? nearest = null;
        int allowed = (name.Length + 1) / 3;
        foreach (string candidate in candidates)
        {
            if (Math.Abs(candidate.Length - name.Length) > allowed)
                continue;
            int distance = Distance(name.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (distance <= allowed)
                (nearest, allowed) = (candidate, distance - 1);
        }

        return nearest;
    }

    private static int Distance(string left, string right)
    {
        int[] older = new int[right.Length + 1], above = new int[right.Length + 1];
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        for (int i = 1; i <= left.Length; i++)
        {
            (older, above, row) = (above, row, older);
            row[0] = i;
            for (int j = 1; j <= right.Length; j++)
            {
                row[j] = Math.Min(Math.Min(above[j], row[j - 1]) + 1, above[j - 1] + (left[i - 1] == right[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
        }

        return row[^1];
    }
}
