namespace Weir.Core;

/// <summary>
/// The dominator tree: a node dominates another if it lies on every path from the entry to it. A node that the entry does
/// not reach is not in the tree: it dominates nothing, and nothing dominates it.
/// </summary>
/// <remarks>
/// Semi-NCA (Georgiadis 2005): semidominators as in Lengauer and Tarjan (1979), in O(m log n); then each immediate dominator
/// is the nearest common ancestor of the node's semidominator and its parent in the search. That climb is quadratic on
/// contrived graphs, and on programs faster than Lengauer and Tarjan's buckets.
/// </remarks>
public sealed class DominatorTree
{
    private const int None = -1;

    private Vertex[] _vertices = [];
    private Place[] _places = [];
    private int[] _children = [];
    private int[] _preorder = [];

    /// <summary>The graph that the tree was computed for.</summary>
    public Graph Graph { get; private set; } = new();

    /// <summary>The root of the tree.</summary>
    public int Entry { get; private set; }

    /// <summary>The search that semidominators refer to.</summary>
    public DepthFirstSearch Search { get; } = new();

    /// <summary>The reached nodes, each followed at once by those that it dominates.</summary>
    public ReadOnlySpan<int> Preorder => _preorder.AsSpan(0, Search.Count);

    /// <summary>Builds the tree of the nodes that <paramref name="entry"/> reaches. Returns this object.</summary>
    public DominatorTree Compute(Graph graph, int entry)
    {
        Search.Compute(graph, entry);
        (Graph, Entry) = (graph, entry);
        Buffers.Reserve(ref _preorder, Search.Count);
        FindSemidominators();
        FindImmediateDominators();
        LayOutTree();
        return this;
    }

    /// <summary>Whether the entry reaches a node.</summary>
    public bool Reaches(int node) => Search.Reaches(node);

    /// <summary>A node's parent in the tree; -1 for the entry and for a node that is not reached.</summary>
    public int ImmediateDominator(int node) => _places[node].Parent;

    /// <summary>
    /// The earliest node of the search from which a path leads to this one through later nodes alone;
    /// -1 for the entry and for a node that is not reached.
    /// </summary>
    public int Semidominator(int node) =>
        Search.PreorderNumber(node) is > 0 and int number ? Search.Preorder[_vertices[number].Semi] : None;

    /// <summary>Whether every path from the entry to a reached node passes <paramref name="dominator"/>. Constant time.</summary>
    public bool Dominates(int dominator, int node) =>
        (uint)(_places[node].Number - _places[dominator].Number) < (uint)_places[dominator].Size;

    /// <summary>Whether a node dominates another that is not itself.</summary>
    public bool StrictlyDominates(int dominator, int node) => dominator != node && Dominates(dominator, node);

    /// <summary>The nodes whose immediate dominator this is, in reverse postorder.</summary>
    public ReadOnlySpan<int> Children(int node) => _children.AsSpan(_places[node].FirstChild, _places[node].ChildCount);

    /// <summary>The nodes that a node dominates, itself first.</summary>
    public ReadOnlySpan<int> Subtree(int node) => Reaches(node) ? _preorder.AsSpan(_places[node].Number, _places[node].Size) : [];

    /// <summary>The number of a node's strict dominators, or -1 if it is not reached.</summary>
    public int Depth(int node) => _places[node].Depth;

    private void FindSemidominators()
    {
        ReadOnlySpan<int> order = Search.Preorder;
        Span<Vertex> vertices = Buffers.Take(ref _vertices, order.Length);
        for (int number = order.Length - 1; number > 0; number--)
        {
            int parent = Search.PreorderNumber(Search.Parent(order[number])), semi = parent;
            foreach (int predecessor in Graph.Predecessors(order[number]))
            {
                int source = Search.PreorderNumber(predecessor);
                if (source != None)
                    semi = Math.Min(semi, source <= number ? source : Evaluate(vertices, source, number));
            }

            vertices[number] = new Vertex { Semi = semi, Label = semi, Ancestor = parent, Dominator = parent };
        }
    }

    /// <summary>
    /// The least semidominator among a vertex and its ancestors after <paramref name="current"/>. Halves the path.
    /// </summary>
    private static int Evaluate(Span<Vertex> vertices, int number, int current)
    {
        int least = number;
        while (number > current)
        {
            ref Vertex vertex = ref vertices[number];
            if (vertex.Ancestor > current)
            {
                vertex.Label = Math.Min(vertex.Label, vertices[vertex.Ancestor].Label);
                vertex.Ancestor = vertices[vertex.Ancestor].Ancestor;
            }

            least = Math.Min(least, vertex.Label);
            number = vertex.Ancestor;
        }

        return least;
    }

    private void FindImmediateDominators()
    {
        ReadOnlySpan<int> order = Search.Preorder;
        Span<Vertex> vertices = _vertices;
        Span<Place> places = Buffers.Take(ref _places, Graph.NodeCount, new Place { Parent = None, Number = None, Depth = None });
        for (int number = 1; number < order.Length; number++)
        {
            ref Vertex vertex = ref vertices[number];
            while (vertex.Dominator > vertex.Semi)
                vertex.Dominator = vertices[vertex.Dominator].Dominator;
            places[order[number]].Parent = order[vertex.Dominator];
        }
    }

    /// <summary>
    /// A dominator precedes its subtree in reverse postorder, so sizes add up backwards and numbers spread forwards.
    /// </summary>
    private void LayOutTree()
    {
        ReadOnlySpan<int> order = Search.ReversePostorder;
        Span<Place> places = _places;
        Span<int> children = Buffers.Take(ref _children, order.Length);
        for (int i = order.Length - 1; i > 0; i--)
        {
            ref Place place = ref places[order[i]], parent = ref places[place.Parent];
            parent.Size += ++place.Size;
            parent.ChildCount++;
        }

        places[Entry].Size++;
        places[Entry].Number = places[Entry].Depth = 0;
        int nextChild = 0;
        foreach (int node in order)
        {
            ref Place place = ref places[node];
            if (node != Entry)
            {
                ref Place parent = ref places[place.Parent];
                int slot = parent.FirstChild + parent.ChildCount++;
                children[slot] = node;
                place.Depth = parent.Depth + 1;
                place.Number = slot == parent.FirstChild ? parent.Number + 1 : places[children[slot - 1]].End;
            }

            _preorder[place.Number] = node;
            (place.FirstChild, nextChild, place.ChildCount) = (nextChild, nextChild + place.ChildCount, 0);
        }
    }

    /// <summary>
    /// A node while the tree is built. It is indexed by its preorder number in the search, and so are its fields.
    /// </summary>
    private struct Vertex
    {
        public int Semi;
        public int Dominator;
        public int Ancestor;

        /// <summary>The least semidominator from this vertex up to, but without, <see cref="Ancestor"/>.</summary>
        public int Label;
    }

    private struct Place
    {
        public int Parent;
        public int Number;
        public int Size;
        public int Depth;
        public int FirstChild;
        public int ChildCount;

        public readonly int End => Number + Size;
    }
}
