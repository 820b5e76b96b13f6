using Weir.Core;

namespace Weir.Flow;

/// <summary>
/// Decides where each node's text stands, by the dominator tree (Peterson, Kasami and Tokura 1973; Ramsey 2022): a node with one
/// way in stands in that arm, a join follows its immediate dominator, and what a loop leads to follows the loop. A loop's other
/// ways out stay inside it, so that they can end with <c>break</c>. Side entries into loops do not count as edges.
/// </summary>
internal sealed class Placement
{
    private const int None = -1;

    /// <summary>Deeper than this, a loop holds only what belongs to it.</summary>
    private const int MaxDepthWithExits = 20;

    private readonly CodeGraph _graph;
    private readonly Graph _forward;
    private readonly DominatorTree _dominators;

    /// <summary>For each node the loop whose text is around it, not counting its own; and the number of such loops.</summary>
    private readonly (int Head, int Depth)[] _scopes;

    /// <summary>For each node, the statements that it dominates.</summary>
    private readonly int[] _weights;

    public Placement(CodeGraph graph)
    {
        _graph = graph;
        _forward = new Graph(graph.Nodes.Count,
            from node in graph.Reached
            from successor in node.Successors
            where graph.Order.Position(successor.Index) > graph.Order.Position(node.Index)
                && !graph.IsSideEntry(node.Index, successor.Index)
            select (node.Index, successor.Index));
        _dominators = new DominatorTree().Compute(_forward, graph.Entry.Index);
        _scopes = new (int, int)[graph.Nodes.Count];
        _scopes[graph.Entry.Index] = (None, 0);
        Dictionary<int, int> follows = FindFollows();
        foreach (CodeNode node in graph.Reached.Skip(1).Where(node => !node.IsExit))
            Place(node, follows);
        _weights = [.. graph.Nodes.Select(node => node.Size)];
        foreach (CodeNode node in graph.Reached.Skip(1).Reverse())
            _weights[_dominators.ImmediateDominator(node.Index)] += _weights[node.Index];
    }

    /// <summary>For a node, the joins that stand after its code, in order.</summary>
    public Dictionary<int, List<CodeNode>> Joins { get; } = [];

    /// <summary>For the head of a loop, the nodes that stand after the loop, in order.</summary>
    public Dictionary<int, List<CodeNode>> AfterLoop { get; } = [];

    /// <summary>About how many statements it adds to write a node, with all that it dominates, at each way to it.</summary>
    public long CostOfCopying(CodeNode node) => (_forward.Predecessors(node.Index).Length - 1L) * _weights[node.Index];

    private void Place(CodeNode node, Dictionary<int, int> follows)
    {
        int dominator = _dominators.ImmediateDominator(node.Index), left = None;
        var (scope, depth) = _graph.Order.IsHead(dominator) ? (dominator, _scopes[dominator].Depth + 1) : _scopes[dominator];
        for (int head = scope; head != None && !_graph.IsInLoop(node.Index, head); head = _scopes[head].Head)
        {
            if (follows.GetValueOrDefault(head, None) == node.Index || _scopes[head].Depth >= MaxDepthWithExits
                || !IsEnteredOnlyFrom(node.Index, head))
                (left, (scope, depth)) = (head, _scopes[head]);
        }

        _scopes[node.Index] = (scope, depth);
        if (left != None)
            (AfterLoop[left] = AfterLoop.GetValueOrDefault(left) ?? []).Add(node);
        else if (_forward.Predecessors(node.Index).Length > 1)
            (Joins[dominator] = Joins.GetValueOrDefault(dominator) ?? []).Add(node);
    }

    private bool IsEnteredOnlyFrom(int node, int loop)
    {
        foreach (int predecessor in _forward.Predecessors(node))
        {
            int around = predecessor;
            while (around != loop && around != None)
                around = _scopes[around].Head;
            if (around == None)
                return false;
        }

        return true;
    }

    /// <summary>For each loop that has one, the node that <c>break</c> should lead to.</summary>
    private Dictionary<int, int> FindFollows()
    {
        var exits = (
            from node in _graph.Reached
            let head = _graph.LoopOf(node.Index)
            from successor in node.Successors
            where head != None && !_graph.IsInLoop(successor.Index, head)
            select (Head: head, Target: successor)).Distinct().ToLookup(exit => exit.Head, exit => exit.Target);

        // Without a test at its head, a loop's follow is its only way out, or else the last place where several meet.
        var follows = new Dictionary<int, int>();
        foreach (CodeNode node in _graph.Reached.Where(node => _forward.Predecessors(node.Index).Length > 1))
        {
            if (_graph.LoopOf(_dominators.ImmediateDominator(node.Index)) is var head and not None
                && !_graph.IsInLoop(node.Index, head))
                follows[head] = node.Index;
        }

        foreach (var loop in exits)
        {
            if (loop.Count() == 1)
                follows[loop.Key] = loop.First().Index;
            else if (Array.Find(_graph.Nodes[loop.Key].Successors, next => !_graph.IsInLoop(next.Index, loop.Key)) is { } exit)
                follows[loop.Key] = PastCodeOnEdge(exit).Index;
        }

        return follows;
    }

    private CodeNode PastCodeOnEdge(CodeNode exit) =>
        exit.Successors is [var next] && _forward.Predecessors(exit.Index).Length == 1 ? next : exit;
}
