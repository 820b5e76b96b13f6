using Weir.Analyses;
using Weir.Checks;

namespace Weir.Reporting;

/// <summary>A basic block that holds some of a statement, with what one analysis knows of it.</summary>
/// <param name="Name">Its name in the IR and in pictures, such as <c>b2</c>.</param>
/// <param name="Places">Its statements, in the order in which they run.</param>
/// <param name="Facts">What the analysis knows.</param>
public sealed record BasicBlock(string Name, IReadOnlyList<Place> Places, BlockFacts Facts)
{
    /// <summary>The lines on which its statements start, ascending; none without source.</summary>
    public IEnumerable<int> Lines => Places.Select(place => place.Span?.Line).OfType<int>().Distinct().Order();

    internal static List<BasicBlock> AllOf(Workspace method, Solution solution) =>
    [
        .. from node in BlockGraph.Of(method).Nodes
           where node.Statements.Count > 0
           orderby node.Statements[0].Index
           let written = node.Ops.Where(op => method.Statements.Of(op) is not null)
           select new BasicBlock(
               node.Name,
               [.. node.Statements.Select(statement => new Place(statement.Span, method.Source.LabelOf(statement.Origin)))],
               solution.FactsOf(written.First(), written.Last())),
    ];
}
