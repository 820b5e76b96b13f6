using System.Globalization;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A method's statements, by <see cref="Statement.Index"/>. Unlike the other universes, it needs the source map to be counted.
/// </summary>
internal sealed class Statements(Workspace method) : Universe(method)
{
    /// <summary>A statement's line, or without source its instruction.</summary>
    public static string NameOf(Statement statement, ISourceMap source) =>
        statement.Span?.Line.ToString(CultureInfo.InvariantCulture) ?? source.LabelOf(statement.Origin);

    protected override int Collect(ref BitSet artificial) => Method.Statements.All.Count;

    protected override int OriginOf(int member) => Method.Statements.All[member].Origin;

    protected override string? NameAt(int member, int origin) => NameOf(Method.Statements.All[member], Method.Source);
}
