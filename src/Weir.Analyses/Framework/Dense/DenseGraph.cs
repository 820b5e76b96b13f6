using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The graph on which equations are written by hand: the reachable statements in the order of the text, or the basic blocks. Each
/// edge stands for one edge of the method, or for the step to the next statement of a block. No run takes an
/// <see cref="EdgeKind.AroundFinally"/> edge, so those are left out: all paths go through the handler.
/// </summary>
internal sealed class DenseGraph
{
    /// <summary>What <see cref="BodyEdge"/> gives for an edge that is none of the method's.</summary>
    public const int NoEdge = -1;

    private readonly Body _body;
    private readonly int[] _bodyEdges;
    private readonly int[] _nodeOfOp;

    public DenseGraph(Workspace method, bool ofBlocks)
    {
        (_body, OfBlocks, _nodeOfOp) = (method.Body, ofBlocks, new int[method.Body.OpCount]);
        IReadOnlyList<FlowNode> all = (ofBlocks ? BlockGraph.Of(method) : StatementGraph.Of(method)).Nodes;
        var edges = Connect(all, out int start);
        var reached = new DepthFirstSearch().Compute(new Graph(all.Count, edges.Select(edge => (edge.From, edge.To))), start);

        Nodes = [.. all.Where((_, node) => reached.Reaches(node))];
        edges = Connect(Nodes, out start);
        (Start, _bodyEdges) = (start, [.. edges.Select(edge => edge.BodyEdge)]);
        Graph = new Graph(Nodes.Count, edges.Select(edge => (edge.From, edge.To)));
        Order = new WeakTopologicalOrder().Compute(Graph, Start);
        Ops = [.. Nodes.Select(node => node.Ops.ToArray())];
    }

    public bool OfBlocks { get; }

    public IReadOnlyList<FlowNode> Nodes { get; }

    /// <summary>The ops of each node, in the order in which they run.</summary>
    public IReadOnlyList<ValueId[]> Ops { get; }

    public Graph Graph { get; }

    public WeakTopologicalOrder Order { get; }

    /// <summary>The node where every run starts. Edges may lead back to it.</summary>
    public int Start { get; }

    /// <summary>
    /// The nodes whose branch tests the opposite of what the person wrote, so that its outcomes are named the other way round.
    /// </summary>
    public HashSet<int> Inverted { get; } = [];

    /// <summary>The edge of <see cref="ControlFlow.Graph"/> that an edge stands for.</summary>
    public int BodyEdge(int edge) => _bodyEdges[edge];

    /// <summary>The node that holds a point, and how many of its ops have run there; null if no path leads to it.</summary>
    public (int Node, int Done)? Find(ProgramPoint point) =>
        _nodeOfOp[point.Op.Index] is var node and >= 0
            ? (node, Array.IndexOf(Ops[node], point.Op) + (point.IsAfter ? 1 : 0))
            : null;

    /// <summary>The edges between some nodes, ordered by source. Every successor of one of them must be among them.</summary>
    private List<(int From, int To, int BodyEdge)> Connect(IReadOnlyList<FlowNode> nodes, out int start)
    {
        Array.Fill(_nodeOfOp, -1);
        int exit = -1;
        foreach (var (index, node) in nodes.Index())
        {
            exit = node.Kind == FlowNodeKind.Exit ? index : exit;
            foreach (ValueId op in node.Ops)
                _nodeOfOp[op.Index] = index;
        }

        start = NodeAt(BlockId.Entry.Index);
        Graph blocks = _body.Flow.Graph;
        var edges = new List<(int, int, int)>();
        foreach (var (from, node) in nodes.Index().Where(node => node.Item.Runs.Count > 0))
        {
            int end = node.Runs[^1].End;
            ref readonly Op last = ref _body.Ops[end - 1];
            if (!last.IsTerminator)
                edges.Add((from, _nodeOfOp[end], NoEdge));
            else if (last.Code == Opcode.Return && exit >= 0 && exit != from)
                edges.Add((from, exit, NoEdge));
            for (int edge =
                blocks.FirstEdge(last.Block.Index); last.IsTerminator && edge < blocks.FirstEdge(last.Block.Index + 1); edge++)
            {
                if (_body.Flow.KindOf(edge) != EdgeKind.AroundFinally)
                    edges.Add((from, NodeAt(blocks.Target(edge)), edge));
            }
        }

        return edges;
    }

    /// <summary>The node where a block starts. A block that is part of none only jumps on.</summary>
    private int NodeAt(int block)
    {
        while (_nodeOfOp[_body[new BlockId(block)].Start] < 0)
            block = _body.Flow.Graph.Successors(block)[0];
        return _nodeOfOp[_body[new BlockId(block)].Start];
    }
}
