using Weir.Analyses;
using Weir.Checks;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>A basic block that holds some of a statement, with what one analysis knows of it.</summary>
/// <param name="Name">Its name: <c>B1</c> is the first in the text.</param>
/// <param name="Places">Its statements, in the order in which they run.</param>
/// <param name="Facts">What the analysis knows.</param>
public sealed record BasicBlock(string Name, IReadOnlyList<Place> Places, BlockFacts Facts)
{
    /// <summary>The lines on which its statements start, ascending; none without source.</summary>
    public IEnumerable<int> Lines => Places.Select(place => place.Span?.Line).OfType<int>().Distinct().Order();

    internal static List<BasicBlock> AllOf(Workspace method, Solution solution)
    {
        StatementMap statements = method.Statements;
        return
        [
            .. Enumerable.Range(0, method.Body.OpCount).Select(index => new ValueId(index))
                .Where(op => statements.Of(op) is not null)
                .GroupBy(op => method.Body[op].Block)
                .OrderBy(ops => statements.Of(ops.First())!.Index)
                .Select((ops, index) => new BasicBlock(
                    $"B{index + 1}",
                    [.. ops.Select(op => statements.Of(op)!).Distinct().Select(statement => new Place(statement.Span, method.Source.LabelOf(statement.Origin)))],
                    solution.FactsOf(ops.First(), ops.Last()))),
        ];
    }
}
