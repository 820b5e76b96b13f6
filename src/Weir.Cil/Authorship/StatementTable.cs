using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Numbers a method's statements by their sequence points. The arms of a C# switch expression have points of their own inside
/// that of their statement, and what is left of the statement after them is hidden; here it is the statement's again.
/// </summary>
internal sealed class StatementTable
{
    /// <summary>The number of all code that belongs to no statement, which without a PDB is the whole method.</summary>
    public const int None = -1;

    private readonly CilSourceMap _source;
    private readonly int[] _owners;
    private readonly bool[] _hasParts;

    public StatementTable(CilSourceMap source)
    {
        (_source, _owners, _hasParts) = (source, new int[source.Offsets.Count], new bool[source.Offsets.Count]);
        Stack<int> around = [];
        for (int point = 0, parent = None; point < _owners.Length; point++)
        {
            if (SpanOf(point) is not { } span)
            {
                _owners[point] = parent;
                continue;
            }

            while (around.TryPeek(out int outer) && !Contains(SpanOf(outer).GetValueOrDefault(), span))
                around.Pop();
            parent = around.Count > 0 ? around.Peek() : None;
            if (parent != None)
                _hasParts[parent] = true;
            _owners[point] = point;
            if (parent == None || SpanOf(parent) != span)
                around.Push(point);
        }
    }

    /// <summary>The statement that an offset is part of.</summary>
    public int At(int offset)
    {
        int index = _source.Offsets.BinarySearch(offset);
        index = index >= 0 ? index : ~index - 1;
        return index < 0 ? None : _owners[index];
    }

    public SourceSpan? SpanOf(int statement) => statement == None ? null : _source.StatementOf(_source.Offsets[statement]);

    /// <summary>Whether other sequence points lie inside a statement's text, as they do if it has a switch expression.</summary>
    public bool HasParts(int statement) => statement != None && _hasParts[statement];

    private static bool Contains(SourceSpan outer, SourceSpan inner) => outer.File == inner.File
        && (outer.Line, outer.Column).CompareTo((inner.Line, inner.Column)) <= 0
        && (outer.EndLine, outer.EndColumn).CompareTo((inner.EndLine, inner.EndColumn)) >= 0;
}
