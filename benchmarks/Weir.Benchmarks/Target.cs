namespace Weir.Benchmarks;

/// <summary>A measured ratio and the bound that it must keep.</summary>
internal sealed record Target(string Name, double Ratio, string Bound, bool IsMet)
{
    public static Target AtMost(string name, double ratio, double bound) =>
        new(name, ratio, $"at most {bound:F2}", ratio <= bound);

    public static Target AtLeast(string name, double ratio, double bound) =>
        new(name, ratio, $"at least {bound:F2}", ratio >= bound);

    /// <summary>Prints targets, and returns whether all are met.</summary>
    public static bool Report(params Target[] targets)
    {
        var table = new Table("ratio", "measured", "target", "result");
        foreach (var target in targets)
            table.Add(target.Name, $"{target.Ratio:F2}", target.Bound, target.IsMet ? "met" : "MISSED");
        table.Print();
        return targets.All(target => target.IsMet);
    }
}
