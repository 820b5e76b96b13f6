namespace Weir.Reporting;

/// <summary>The text of <c>optimize</c>.</summary>
internal static class RewriteText
{
    private const int MaxNamedPerReason = 20;

    public static void WriteKept(this TextReport text, string label, IEnumerable<KeptMethod> methods)
    {
        foreach (IGrouping<string, KeptMethod> alike in methods.GroupBy(kept => kept.Reason))
        {
            text.Write(label, Style.Warning).WriteLine($": {alike.Key}");
            foreach (KeptMethod kept in alike.Take(MaxNamedPerReason))
                text.WriteLine($"  {kept.Method}");
            if (alike.Count() - MaxNamedPerReason is > 0 and var more)
                text.WriteLine($"  and {TextReport.Number(more)} more, which --format json names", Style.Faint);
        }
    }

    public static void WriteRewrite(this TextReport text, RewriteResult result)
    {
        text.WriteKept("kept", result.Kept);
        text.Write(result.Output, Style.Bold).WriteLine(
            $": {TextReport.Count(result.Rewritten, "method")} rewritten, {TextReport.Number(result.Kept.Count)} kept; "
            + $"{TextReport.Count(result.Statistics.Instructions, "instruction")} before, {TextReport.Number(result.InstructionsAfter)} after");
    }
}
