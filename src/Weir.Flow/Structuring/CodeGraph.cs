using Weir.Core;

namespace Weir.Flow;

/// <summary>Simple statements, and then a jump or a test.</summary>
internal sealed class CodeNode(int index)
{
    /// <summary>Its place in <see cref="CodeGraph.Nodes"/>, which follows the source.</summary>
    public int Index { get; } = index;

    /// <summary>The first statement is on top.</summary>
    public Stack<SimpleCode> Statements { get; set; } = [];

    public Test? Test { get; set; }

    /// <summary>Where it goes on; after a test, first the way on which that holds.</summary>
    public CodeNode[] Successors { get; set; } = [];

    /// <summary>
    /// The statement that its test is a part of. Only tests of one statement are joined by <c>and</c> and <c>or</c>.
    /// </summary>
    public Statement? Source { get; set; }

    /// <summary>The person's label for it, if any.</summary>
    public string? Label { get; set; }

    public bool IsExit { get; init; }

    public int Size => Statements.Count + (Test is null ? 0 : 1);
}

/// <summary>The flow graph of a procedure that is being written. Nothing leads to its entry, and its exit is empty.</summary>
internal sealed class CodeGraph
{
    public CodeGraph() => Nodes = [Entry, Exit];

    public CodeNode Entry { get; } = new(0);

    public CodeNode Exit { get; } = new(1) { IsExit = true };

    public List<CodeNode> Nodes { get; }

    /// <summary>The order of the nodes that the entry reaches, as of the last <see cref="Analyse"/>.</summary>
    public WeakTopologicalOrder Order { get; } = new();

    /// <summary>The edges from those nodes.</summary>
    public Graph Edges { get; private set; } = new();

    public CodeNode[] Reached { get; private set; } = [];

    public CodeNode Add()
    {
        Nodes.Add(new CodeNode(Nodes.Count));
        return Nodes[^1];
    }

    public void Analyse()
    {
        Order.Compute(EdgesFrom(Nodes), Entry.Index);
        Reached = Array.ConvertAll(Order.Nodes.ToArray(), index => Nodes[index]);
        Edges = EdgesFrom(Reached);
    }

    /// <summary>Whether a node lies in the loop that another heads.</summary>
    public bool IsInLoop(int node, int head) =>
        Order.Position(node) >= Order.Position(head) && Order.Position(node) < Order.End(head);

    /// <summary>The head of the innermost loop that a node heads or lies in, or -1.</summary>
    public int LoopOf(int node) => Order.IsHead(node) ? node : Order.EnclosingHead(node);

    /// <summary>Whether an edge enters a loop past its head.</summary>
    public bool IsSideEntry(int source, int target) =>
        Order.EnclosingHead(target) is >= 0 and int head && !IsInLoop(source, head);

    private Graph EdgesFrom(IEnumerable<CodeNode> nodes) =>
        new(Nodes.Count, nodes.SelectMany(node => node.Successors, (node, successor) => (node.Index, successor.Index)));
}
