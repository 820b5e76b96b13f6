using Weir.Analyses;

namespace Weir.Reporting;

/// <summary>Prints the facts of basic blocks as a table, or one under the other where they are too wide for that.</summary>
internal static class BlocksText
{
    private const int FirstSet = 2;

    /// <summary>A heading, and a row for each block.</summary>
    public static List<string[]> Rows(Analysis analysis, IReadOnlyList<BasicBlock> blocks)
    {
        bool hasGenKill = blocks.Any(block => block.Facts.Gen is not null);
        string[] heading = hasGenKill ? ["block", "lines", "IN", "GEN", "KILL", "OUT"] : ["block", "lines", "IN", "OUT"];
        List<string[]> rows = [heading];
        foreach (BasicBlock block in blocks)
        {
            BlockFacts facts = block.Facts;
            IReadOnlyList<Fact>?[] sets = hasGenKill ? [facts.In, facts.Gen, facts.Kill, facts.Out] : [facts.In, facts.Out];
            rows.Add([block.Name, Extent(block), .. sets.Select(set => FactsText.Spell(analysis, set))]);
        }

        return rows;
    }

    public static void WriteBlocks(this TextReport text, string method, Analysis analysis, IReadOnlyList<BasicBlock> blocks)
    {
        List<string[]> rows = Rows(analysis, blocks);
        string[] heading = rows[0];
        text.Write(method, Style.Bold).WriteLine($": {analysis.Name}");
        if (heading.Select((_, column) => rows.Max(row => row[column].Length) + 2).Sum() <= FactsText.MaxTableWidth)
        {
            text.WriteTable(rows, _ => false, (_, column) => column < FirstSet ? Style.Plain : Style.Fact);
        }
        else
        {
            foreach (string[] row in rows.Skip(1))
            {
                text.WriteLine($"{row[0]}  {row[1]}");
                for (int column = FirstSet; column < row.Length; column++)
                    text.Write($"    {heading[column],-6}", Style.Faint).WriteLine(row[column], Style.Fact);
            }
        }

        text.WriteLine();
    }

    private static string Extent(BasicBlock block)
    {
        string[] places = block.Places[0].Span is null
            ? [.. block.Places.Select(place => place.Label)]
            : [.. block.Lines.Select(line => $"{line}")];
        return places.Length == 1 ? places[0] : $"{places[0]}-{places[^1]}";
    }
}
