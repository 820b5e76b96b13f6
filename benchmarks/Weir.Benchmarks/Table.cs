namespace Weir.Benchmarks;

/// <summary>Figures as a Markdown table, which reads well in a terminal and pastes into the docs.</summary>
internal sealed class Table(params string[] headings)
{
    private readonly List<string[]> rows = [];

    public void Add(params string[] cells) => rows.Add(cells);

    public void Print()
    {
        int[] widths = [.. headings.Select((_, column) => rows.Append(headings).Max(row => Math.Max(3, row[column].Length)))];
        string[] rule = [.. widths.Select((width, column) => new string('-', width - 1) + (column == 0 ? '-' : ':'))];
        foreach (string[] row in rows.Prepend(rule).Prepend(headings))
        {
            var cells = row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column]));
            Console.WriteLine($"| {string.Join(" | ", cells)} |");
        }

        Console.WriteLine();
    }
}
