namespace Weir.Flow;

/// <summary>
/// Writes a graph as nested statements, following a <see cref="Placement"/>. A jump is free if it leads to the next statement,
/// and is <c>break</c> or <c>continue</c> where those do. Any other is a <c>goto</c> if that is allowed. Else it sets its
/// target's flag: the code that it passes over is guarded by its own flag, and each further loop that it leaves tests the flag
/// and breaks (Erosa and Hendren 1994). Past <paramref name="maxDepth"/> arms are no longer nested but guarded, which bounds the
/// recursion.
/// </summary>
/// <param name="graph">The graph, analysed.</param>
/// <param name="placement">Where its nodes stand.</param>
/// <param name="usesGoto">Whether <c>goto</c> takes the place of flags.</param>
/// <param name="copied">The joins that are written anew at each way to them.</param>
/// <param name="room">How many statements such copies may add.</param>
/// <param name="maxDepth">How deep arms may lie in each other.</param>
internal sealed class Nesting(
    CodeGraph graph, Placement placement, bool usesGoto, HashSet<CodeNode> copied, int room, int maxDepth)
{
    /// <summary>
    /// Each further loop adds two levels, and loops have their own limit, so only copies of loops can come here.
    /// </summary>
    private const int MaxDepthOfCopies = 400;

    /// <summary>
    /// For each node that is still to be written, and each loop that is being written, where a jump to it leads.
    /// </summary>
    private readonly Dictionary<CodeNode, Spot> _spots = [];
    private readonly HashSet<CodeNode> _written = [];
    private readonly HashSet<CodeNode> _labelled = [];
    private readonly List<Local> _flags = [];

    /// <summary>What is left of the room for copies. If negative, the statements are incomplete.</summary>
    public int Room { get; private set; } = room;

    public bool ReachesMaxDepth { get; private set; }

    /// <summary>The nodes that are guarded by a flag.</summary>
    public List<CodeNode> Guarded { get; } = [];

    public List<Code> Write()
    {
        List<Code> code = [];
        Sequence(graph.Entry, new Context(code, _spots[graph.Exit] = new Spot(graph.Exit, null), null, 0));
        return [.. _flags.Select(flag => SimpleCode.Assign(flag, Term.False)), .. code];
    }

    /// <summary>
    /// Writes a node and all that stands after it. Like the methods below, it returns the jumps that run off its end.
    /// </summary>
    private HashSet<Spot> Sequence(CodeNode first, Context context, bool isInOwnLoop = false)
    {
        var later = new Stack<Spot>();
        HashSet<Spot> open = isInOwnLoop ? Straight(first, later, context) : Node(first, later, context);
        while (Room >= 0 && later.TryPop(out Spot? spot))
        {
            _spots.Remove(spot.Node);
            open.Remove(spot);
            if (open.Count == 0)
            {
                context.Code.Add(Reset(spot));
                open = Node(spot.Node, later, context);
                continue;
            }

            spot.IsGuarded = true;
            Guarded.Add(spot.Node);
            Context inner = context with { Code = [Reset(spot)], Depth = context.Depth + 1 };
            context.Code.Add(new IfCode(IsSet(spot), inner.Code, []));
            open.UnionWith(inner.Depth < maxDepth ? Sequence(spot.Node, inner.Before(later)) : Node(spot.Node, later, inner));
        }

        return open;
    }

    private HashSet<Spot> Node(CodeNode node, Stack<Spot> later, Context context)
    {
        Room = context.Depth > MaxDepthOfCopies ? -1 : _written.Add(node) ? Room : Room - Math.Max(1, node.Size);
        if (Room < 0)
            return [];
        if (usesGoto)
            context.Code.Add(new DeferredCode(() => _labelled.Contains(node) ? new LabelCode(node) : null));
        return graph.Order.IsHead(node.Index) ? WholeLoop(node, later, context) : Straight(node, later, context);
    }

    private HashSet<Spot> WholeLoop(CodeNode head, Stack<Spot> later, Context context)
    {
        Schedule(placement.AfterLoop.GetValueOrDefault(head.Index), later, context);
        context = context.Before(later);
        var loop = new Loop(head, context.Next);
        Spot again = _spots[head] = new Spot(head, loop);
        List<Code> body = [Reset(again)];
        Sequence(head, new Context(body, again, loop, context.Depth + 1), isInOwnLoop: true);
        _spots.Remove(head);
        context.Code.Add(new WhileCode(Term.True, body));

        HashSet<Spot> open = [];
        foreach (Spot target in loop.Breaks.Distinct())
        {
            if (WayOut(target, context) is { } jump)
                context.Code.Add(new IfCode(IsSet(target), [jump], []));
            else
                open.Add(target);
        }

        return open;
    }

    private HashSet<Spot> Straight(CodeNode node, Stack<Spot> later, Context context)
    {
        Schedule(placement.Joins.GetValueOrDefault(node.Index), later, context);
        context.Code.AddRange(node.Statements);
        ReachesMaxDepth |= context.Depth >= maxDepth;
        foreach (CodeNode successor in node.Test is null || context.Depth >= maxDepth ? node.Successors : [])
        {
            if (!_spots.ContainsKey(successor) && !graph.IsSideEntry(node.Index, successor.Index))
                later.Push(_spots[successor] = new Spot(successor, context.Loop));
        }

        context = context.Before(later);
        if (node.Test is not { } test)
            return Jump(node, node.Successors[0], context);

        // The arms keep the order of the source.
        var (first, second) = (node.Successors[0], node.Successors[1]);
        if (first.Index > second.Index && !second.IsExit && test.Opposite() is { } opposite)
            (test, first, second) = (opposite, second, first);
        var choice = new IfCode(test, [], []);
        context.Code.Add(choice);
        HashSet<Spot> open = Jump(node, first, context with { Code = choice.Then, Depth = context.Depth + 1 });
        HashSet<Spot> others = Jump(node, second, context with { Code = choice.Else, Depth = context.Depth + 1 });
        open.UnionWith(others);
        return open;
    }

    private HashSet<Spot> Jump(CodeNode source, CodeNode target, Context context)
    {
        if (!_spots.TryGetValue(target, out Spot? spot) && !graph.IsSideEntry(source.Index, target.Index))
            return Sequence(target, context);
        if (spot is null || (usesGoto && spot != context.Next && spot != context.Loop?.Follow && target != context.Loop?.Head))
        {
            _labelled.Add(target);
            context.Code.Add(new JumpCode("goto", target));
            return [];
        }

        JumpCode? jump = WayOut(spot, context);
        context.Code.Add(new DeferredCode(() =>
            spot.Flag is { } flag && (spot.IsGuarded || jump == JumpCode.Break) ? SimpleCode.Assign(flag, Term.True) : null));
        if (jump is null)
            return [spot];
        context.Code.Add(jump);
        return [];
    }

    /// <summary>The <c>break</c> or <c>continue</c> that leads towards a spot; null if it is reached by going on.</summary>
    private static JumpCode? WayOut(Spot target, Context context)
    {
        if (target == context.Next || context.Loop is not { } loop)
            return null;
        if (target.Loop == loop)
            return target.Node == loop.Head ? JumpCode.Continue : null;
        loop.Breaks.Add(target);
        return JumpCode.Break;
    }

    private void Schedule(List<CodeNode>? nodes, Stack<Spot> later, Context context)
    {
        foreach (CodeNode node in Enumerable.Reverse(nodes ?? []).Where(node => !copied.Contains(node)))
            later.Push(_spots[node] = new Spot(node, context.Loop));
    }

    private Test IsSet(Spot spot)
    {
        if (spot.Flag is null)
            _flags.Add(spot.Flag = new Local("flag", isFresh: true));
        return new Test(Term.Of(spot.Flag), AllowsNot: false);
    }

    /// <summary>A flag is true only on the way to its spot. Outside loops, nothing looks at it afterwards.</summary>
    private static DeferredCode Reset(Spot spot) =>
        new(() => spot is { Flag: { } flag, Loop: not null } ? SimpleCode.Assign(flag, Term.False) : null);

    /// <summary>A place in the text that jumps lead to, and the innermost loop around it.</summary>
    private sealed class Spot(CodeNode node, Loop? loop)
    {
        public CodeNode Node { get; } = node;

        public Loop? Loop { get; } = loop;

        public Local? Flag { get; set; }

        /// <summary>Whether jumps to later spots come by, so that all jumps to this one must set its flag.</summary>
        public bool IsGuarded { get; set; }
    }

    private sealed class Loop(CodeNode head, Spot follow)
    {
        public CodeNode Head { get; } = head;

        public Spot Follow { get; } = follow;

        public List<Spot> Breaks { get; } = [];
    }

    /// <summary>Where statements go, the spot that comes after them, and what is around them.</summary>
    private sealed record Context(List<Code> Code, Spot Next, Loop? Loop, int Depth)
    {
        public Context Before(Stack<Spot> later) => later.TryPeek(out Spot? next) ? this with { Next = next } : this;
    }
}
