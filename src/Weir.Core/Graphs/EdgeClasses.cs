namespace Weir.Core;

/// <summary>How an edge lies in a depth-first spanning tree.</summary>
public enum EdgeClass : byte
{
    /// <summary>The entry does not reach its source.</summary>
    Unreached,

    /// <summary>The search followed it. Of parallel edges, only one is followed.</summary>
    Tree,

    /// <summary>Any other edge to a proper descendant.</summary>
    Forward,

    /// <summary>To a node that is neither an ancestor nor a descendant.</summary>
    Cross,

    /// <summary>To an ancestor that dominates its source, or a self-loop. It closes a natural loop, in every search.</summary>
    Back,

    /// <summary>To an ancestor that does not dominate its source. It closes a cycle with several entries.</summary>
    Retreating,
}

/// <summary>
/// The class of each edge, in linear time, and with it reducibility: a graph is reducible if and only if each edge to an
/// ancestor in the search leads to a dominator (Hecht and Ullman 1974).
/// </summary>
public sealed class EdgeClasses
{
    private readonly List<(int From, int To)> _offending = [];
    private EdgeClass[] _classes = [];

    /// <summary>Whether every cycle that the entry reaches has a single way in.</summary>
    public bool IsReducible => _offending.Count == 0;

    /// <summary>The <see cref="EdgeClass.Retreating"/> edges, by source. Without them the graph is reducible.</summary>
    public IReadOnlyList<(int From, int To)> OffendingEdges => _offending;

    /// <summary>Classifies the edges of the tree's graph, by the tree's search. Returns this object.</summary>
    public EdgeClasses Compute(DominatorTree tree)
    {
        ArgumentNullException.ThrowIfNull(tree);
        Graph graph = tree.Graph;
        Span<EdgeClass> classes = Buffers.Take(ref _classes, graph.EdgeCount);
        _offending.Clear();
        for (int from = 0; from < graph.NodeCount; from++)
        {
            for (int edge = graph.FirstEdge(from); edge < graph.FirstEdge(from + 1); edge++)
            {
                classes[edge] = Classify(tree, from, graph.Target(edge));
                if (classes[edge] == EdgeClass.Retreating)
                    _offending.Add((from, graph.Target(edge)));
            }
        }

        // The search takes a node's edges last to first.
        foreach (int node in tree.Search.Preorder[1..])
            classes[graph.IncomingEdges(node)[graph.Predecessors(node).LastIndexOf(tree.Search.Parent(node))]] = EdgeClass.Tree;
        return this;
    }

    /// <summary>The class of the edge with this number.</summary>
    public EdgeClass Of(int edge) => _classes[edge];

    private static EdgeClass Classify(DominatorTree tree, int from, int to) =>
        !tree.Reaches(from) ? EdgeClass.Unreached
        : tree.Dominates(to, from) ? EdgeClass.Back
        : tree.Search.IsAncestor(to, from) ? EdgeClass.Retreating
        : tree.Search.IsAncestor(from, to) ? EdgeClass.Forward
        : EdgeClass.Cross;
}
