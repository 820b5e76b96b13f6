using Weir.Core;
using Weir.Ir;

namespace Weir;

/// <summary>
/// Finds the header, the names and the marks among the rows of a sheet. What could be read in two ways is an error.
/// </summary>
internal sealed class CrossTable
{
    private const int MaxCells = 50_000_000;
    private const string Shape = "Name the attributes in the first row and the objects in the first column";

    private readonly string _path;
    private readonly SheetRow _header;
    private readonly List<SheetRow> _body;

    public CrossTable(List<SheetRow> rows, string path)
    {
        _path = path;
        if (rows.Count == 0)
            throw new InputException($"{path}: the table is empty. {Shape}.");
        int header = FindHeader(rows);
        (_header, _body) = (rows[header], rows[(header + 1)..]);
    }

    public FormalContext Context()
    {
        int names = FindNameColumn();
        int[] columns = [.. _header.Filled.Where(column => column != names)];
        CheckHeader(columns);

        // A sheet of check boxes goes on below its data, with rows of FALSE.
        _body.RemoveAll(row => row.Filled.All(column => column != names && CellText.MarkOf(row[column]) == Mark.No));
        foreach (SheetRow row in _body)
            CheckRow(row, names);
        if ((long)_body.Count * columns.Length > MaxCells)
            throw new InputException($"{_path}: the table passes the limit of {MaxCells / 1_000_000} million cells. Split it.");

        HashSet<Mark> used = [.. _body.SelectMany(row => columns.Select(column => CellText.MarkOf(row[column])))];
        if (used.SetEquals([Mark.Tick, Mark.Cross]))
        {
            var (row, column) = _body.SelectMany(row => columns.Select(column => (row, column)))
                .First(cell => CellText.MarkOf(cell.row[cell.column]) == Mark.Cross);
            throw Error(row, column, $"among ticks, {CellText.Quote(row[column])} may mean yes or no. Use empty cells for no");
        }

        bool Has(int row, int column) => CellText.MarkOf(_body[row][columns[column]]) switch
        {
            Mark.Yes or Mark.Tick or Mark.Cross => true,
            Mark.BallotCross => !used.Contains(Mark.Tick),
            _ => false,
        };
        return new FormalContext(_body.Select(row => row[names]), columns.Select(column => _header[column]), Has);
    }

    /// <summary>A name and marks.</summary>
    private static bool LooksLikeData(SheetRow row) =>
        row.Cells.Any(CellText.IsMark) && row.Cells.Count(cell => CellText.MarkOf(cell) == Mark.Text) <= 1;

    /// <summary>
    /// The fullest row above the data, since titles, notes and names of groups have fewer cells. The corner does not count, as it
    /// may be empty. If no row there has more, the first that looks like data is the header: attributes may be called x and y.
    /// </summary>
    private static int FindHeader(List<SheetRow> rows)
    {
        int corner = rows.Min(row => row.Filled.First());
        int Fullness(int row) => rows[row].Filled.Count(column => column != corner);

        // A note such as "Version,1" looks like data too, but a fuller row without marks follows it.
        bool IsNote(int row) =>
            row + 1 < rows.Count && Fullness(row + 1) > Fullness(row) && !rows[row + 1].Cells.Any(CellText.IsMark);
        int data = Enumerable.Range(0, rows.Count).FirstOrDefault(row => LooksLikeData(rows[row]) && !IsNote(row), -1);
        int fullest = Enumerable.Range(0, data < 0 ? rows.Count : Math.Max(data, 1)).MaxBy(Fullness);
        return Fullness(fullest) == 0 && data >= 0 ? data : fullest;
    }

    /// <summary>The first column in use, unless it holds marks and another one holds no cell but names.</summary>
    private int FindNameColumn()
    {
        int first = _body.Append(_header).Min(row => row.Filled.First());
        if (_body.Count == 0 || _body.Any(row => CellText.MarkOf(row[first]) == Mark.Text))
            return first;
        int other = _body[0].Filled.FirstOrDefault(column => _body.All(row => CellText.MarkOf(row[column]) == Mark.Text), -1);
        if (other >= 0)
            return other;

        // Objects may be called 0 and 1, or x and y, but then no two alike.
        return _body.DistinctBy(row => row[first]).Count() == _body.Count
            ? first
            : throw Error(_body[0], first, $"this column does not name the objects. {Shape}");
    }

    private void CheckHeader(int[] columns)
    {
        if (columns.Length == 0)
            throw Error(_header, _header.Cells.Length, $"no attribute is named. {Shape}, with , or ; or tabs between cells");
        var seen = new HashSet<string>(StringComparer.Ordinal);
        foreach (int column in columns.Where(column => !seen.Add(_header[column])))
        {
            string advice = LooksLikeData(_header) ? $"The header seems to be missing. {Shape}" : "Give each a name of its own";
            throw Error(_header, column, $"two attributes are called {CellText.Quote(_header[column])}. {advice}");
        }
    }

    private void CheckRow(SheetRow row, int names)
    {
        foreach (int column in row.Filled.Where(column => column != names))
        {
            if (_header[column].Length == 0)
            {
                throw Error(row, column, $"{CellText.Quote(row[column])} is in a column that has no name. "
                    + $"Name it in row {_header.Number}, or empty the cell");
            }

            if (!CellText.IsMark(row[column]))
            {
                throw Error(row, column, $"{CellText.Quote(row[column])} under {CellText.Quote(_header[column])} is not a mark. "
                    + "Write x, 1, yes or ✓ for yes and nothing, 0 or no for no, or remove the column");
            }
        }

        if (row[names].Length == 0)
            throw Error(row, names, "this row has marks but no name. Name its object, or remove it");
    }

    private InputException Error(SheetRow row, int column, string message) => new($"{_path}: {row.Place(column)}: {message}.");
}
