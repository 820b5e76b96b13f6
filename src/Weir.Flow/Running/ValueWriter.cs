using System.Globalization;
using System.Text;

namespace Weir.Flow;

/// <summary>
/// Shows a value on one line. A plain list is <c>[1, 2, 3]</c>, and any other cell <c>{left: {…}, key: 1}</c> without its
/// <c>nil</c> selectors. A cell that is reached twice is <c>#1={…}</c> and later <c>#1</c>. Linear, without recursion.
/// </summary>
internal static class ValueWriter
{
    public static string Write(FlowValue value)
    {
        if (value.Cell is not { } root)
            return value.IsInteger ? value.Number.ToString(CultureInfo.InvariantCulture) : value.IsNil ? "nil" : "unassigned";
        Dictionary<Cell, int> shared = SharedCells(root);
        return (shared.Count == 0 ? AsList(root) : null) ?? AsCells(root, shared);
    }

    /// <summary>The cells with more than one pointer to them, each with the number 0 until it has been written.</summary>
    private static Dictionary<Cell, int> SharedCells(Cell root)
    {
        var shared = new Dictionary<Cell, int>();
        var seen = new HashSet<Cell> { root };
        var pending = new Stack<Cell>([root]);
        while (pending.TryPop(out Cell? cell))
        {
            foreach (FlowValue field in cell.Fields)
            {
                if (field.Cell is not { } next)
                    continue;
                if (seen.Add(next))
                    pending.Push(next);
                else
                    shared[next] = 0;
            }
        }

        return shared;
    }

    /// <summary>
    /// Null unless all cells have their one integer in the same selector, and their one pointer in the same other.
    /// </summary>
    private static string? AsList(Cell root)
    {
        int data = Array.FindIndex(root.Fields, field => field.IsInteger);
        int link = Array.FindIndex(root.Fields, field => field.Cell is not null);
        if (data < 0)
            return null;
        var text = new StringBuilder("[");
        for (Cell? cell = root; cell is not null; cell = link < 0 ? null : cell.Fields[link].Cell)
        {
            for (int i = 0; i < cell.Fields.Length; i++)
            {
                if (cell.Fields[i].IsInteger != (i == data) || (cell.Fields[i].Cell is not null && i != link))
                    return null;
            }

            text.Append(cell == root ? "" : ", ").Append(Write(cell.Fields[data]));
        }

        return text.Append(']').ToString();
    }

    private static string AsCells(Cell root, Dictionary<Cell, int> shared)
    {
        var text = new StringBuilder();
        var pending = new Stack<object>([root]);
        int numbered = 0;
        while (pending.TryPop(out object? item))
        {
            if (item is not Cell cell)
            {
                text.Append((string)item);
                continue;
            }

            if (shared.TryGetValue(cell, out int number))
            {
                text.Append('#').Append(number > 0 ? number : shared[cell] = ++numbered);
                if (number > 0)
                    continue;
                text.Append('=');
            }

            text.Append('{');
            pending.Push("}");
            int first = Array.FindIndex(cell.Fields, field => !field.IsNil);
            for (int i = cell.Fields.Length - 1; i >= 0; i--)
            {
                if (cell.Fields[i].IsNil)
                    continue;
                pending.Push((object?)cell.Fields[i].Cell ?? Write(cell.Fields[i]));
                pending.Push($"{(i == first ? "" : ", ")}{cell.Selectors[i].Name}: ");
            }
        }

        return text.ToString();
    }
}
