using System.Globalization;
using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The flow graph whose nodes are the basic blocks, with the numbers and names that they have in the IR.</summary>
internal static class BlockGraph
{
    public static FlowGraph Of(Workspace method)
    {
        Body body = method.Body;
        var nodes = new FlowNode[body.Flow.BlockCount];
        for (int i = 0; i < nodes.Length; i++)
        {
            var block = new BlockId(i);
            var node = new FlowNode(block.ToString(), KindOf(body, block), [body[block]], []);
            nodes[i] = node with { Statements = [.. node.Ops.Select(method.Statements.Of).OfType<Statement>().Distinct()] };
        }

        return new FlowGraph(nodes, Edges(body));
    }

    public static FlowNodeKind KindOf(Body body, BlockId block) =>
        body[body.Terminator(block)].Code == Opcode.Dispatch ? FlowNodeKind.Dispatch : FlowNodeKind.Code;

    /// <summary>The edges between blocks, with their labels.</summary>
    public static IEnumerable<FlowEdge> Edges(Body body)
    {
        Graph graph = body.Flow.Graph;
        for (int block = 0; block < graph.NodeCount; block++)
        {
            for (int edge = graph.FirstEdge(block); edge < graph.FirstEdge(block + 1); edge++)
                yield return new FlowEdge(block, graph.Target(edge), body.Flow.KindOf(edge), Label(body, block, edge));
        }
    }

    private static string? Label(Body body, int block, int edge)
    {
        ref readonly Op end = ref body[body.Terminator(new BlockId(block))];
        int choice = edge - body.Flow.Graph.FirstEdge(block);
        return (body.Flow.KindOf(edge), end.Code) switch
        {
            (EdgeKind.AroundFinally, _) => "after finally",
            (_, Opcode.Branch) or (_, Opcode.EndFilter) when choice < 2 => choice == 0 ? FlowEdge.True : FlowEdge.False,
            (EdgeKind.Exception, _) => FlowEdge.Exception,
            (_, Opcode.Switch) =>
                choice < body.Cases(end).Length ? body.Cases(end)[choice].ToString(CultureInfo.InvariantCulture) : "default",
            (_, Opcode.Dispatch or Opcode.CallFinally) => HandlerAt(body.Flow, new BlockId(body.Flow.Graph.Target(edge))),
            _ => null,
        };
    }

    private static string? HandlerAt(ControlFlow flow, BlockId block)
    {
        RegionId region = flow.RegionOf(block);
        while (!region.IsNone && flow.Regions[region.Index].Kind == RegionKind.Try)
            region = flow.Regions[region.Index].Parent;
        return region.IsNone ? null : flow.Regions[region.Index].Kind.ToString().ToLowerInvariant();
    }
}
