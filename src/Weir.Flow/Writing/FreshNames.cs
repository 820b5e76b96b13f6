namespace Weir.Flow;

/// <summary>Gives out <c>t1</c>, <c>t2</c> and their like, passing over the names that are taken.</summary>
internal sealed class FreshNames(IEnumerable<string> taken)
{
    private readonly HashSet<string> _taken = [.. taken];
    private readonly Dictionary<string, int> _counts = [];

    public string Next(string stem)
    {
        string name;
        do
            name = FormattableString.Invariant($"{stem}{_counts[stem] = _counts.GetValueOrDefault(stem) + 1}");
        while (!_taken.Add(name));
        return name;
    }
}
