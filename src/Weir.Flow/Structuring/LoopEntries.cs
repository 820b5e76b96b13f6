namespace Weir.Flow;

/// <summary>
/// Gives every loop one entry, from the outermost inwards: by node splitting (Hecht 1977) while there is room to grow, and else
/// by a new head that reads in a flag where to go on (Erosa and Hendren 1994). Each round is almost linear. After
/// <see cref="MaxRounds"/>, or if loops lie too deep in each other, one head serves them all (Böhm and Jacopini 1966).
/// </summary>
internal sealed class LoopEntries(CodeGraph graph, int room)
{
    public const int MaxLoopDepth = 100;
    private const int MaxRounds = 32;

    /// <summary>How many more statements copies may add.</summary>
    public int Room { get; private set; } = room;

    /// <summary>Leaves the graph analysed.</summary>
    public void Unify(bool keepsSideEntries)
    {
        graph.Analyse();
        for (int round = 0; !IsTooDeep() && round < MaxRounds; round++)
        {
            if (keepsSideEntries || !UnifyOutermost())
                return;
            graph.Analyse();
        }

        IEnumerable<Way> ways = graph.Reached.SelectMany(WaysOf);
        Dispatch([.. ways.Where(way => way.Source == graph.Entry || graph.Order.IsHead(way.Target.Index))]);
        graph.Analyse();
    }

    private static IEnumerable<Way> WaysOf(CodeNode node) => node.Successors.Select((_, index) => new Way(node, index));

    private bool IsTooDeep()
    {
        var ends = new Stack<int>();
        for (int position = 0; position < graph.Reached.Length && ends.Count <= MaxLoopDepth; position++)
        {
            while (ends.TryPeek(out int end) && end <= position)
                ends.Pop();
            if (graph.Order.IsHead(graph.Reached[position].Index))
                ends.Push(graph.Order.End(graph.Reached[position].Index));
        }

        return ends.Count > MaxLoopDepth;
    }

    /// <summary>Later loops come first, so that a copy of a node inherits the edges that have been redirected.</summary>
    private bool UnifyOutermost()
    {
        var heads = new Stack<CodeNode>();
        for (int position = 0; position < graph.Reached.Length;)
        {
            CodeNode node = graph.Reached[position];
            bool isIrreducible = graph.Order.IsHead(node.Index) && graph.Order.HasSideEntry(node.Index);
            if (isIrreducible)
                heads.Push(node);
            position = isIrreducible ? graph.Order.End(node.Index) : position + 1;
        }

        foreach (CodeNode head in heads)
        {
            CodeNode[] members = graph.Reached[(graph.Order.Position(head.Index) + 1)..graph.Order.End(head.Index)];
            Way[] sideEntries = [.. members.SelectMany(WaysInto).Where(way => !graph.IsInLoop(way.Source.Index, head.Index))];
            if (!TrySplit([.. members], sideEntries))
                Dispatch([.. WaysInto(head), .. sideEntries]);
        }

        return heads.Count > 0;
    }

    private IEnumerable<Way> WaysInto(CodeNode target) => graph.Edges.Predecessors(target.Index).ToArray().Distinct()
        .SelectMany(source => WaysOf(graph.Nodes[source])).Where(way => way.Target == target);

    /// <summary>Copies what the side entries reach before they come to the head.</summary>
    private bool TrySplit(HashSet<CodeNode> members, Way[] sideEntries)
    {
        List<CodeNode> originals = [.. sideEntries.Select(way => way.Target).Where(members.Remove)];
        for (int i = 0; i < originals.Count; i++)
            originals.AddRange(originals[i].Successors.Where(members.Remove).ToArray());
        int cost = originals.Sum(node => Math.Max(1, node.Size));
        if (cost > Room)
            return false;
        Room -= cost;
        Dictionary<CodeNode, CodeNode> copies = originals.ToDictionary(node => node, _ => graph.Add());
        foreach (var (node, copy) in copies)
        {
            (copy.Statements, copy.Test) = (node.Statements, node.Test);
            copy.Successors = Array.ConvertAll(node.Successors, successor => copies.GetValueOrDefault(successor, successor));
        }

        foreach (Way way in sideEntries)
            way.Target = copies[way.Target];
        return true;
    }

    /// <summary>Makes edges number their targets in a flag, and meet at a binary search for that number.</summary>
    private void Dispatch(Way[] ways)
    {
        var flag = new Local("entry", isFresh: true);
        IGrouping<CodeNode, Way>[] byTarget = [.. ways.GroupBy(way => way.Target)];
        CodeNode head = Search(0, byTarget.Length);
        for (int number = 0; number < byTarget.Length; number++)
        {
            foreach (Way way in byTarget[number])
            {
                way.Target = graph.Add();
                way.Target.Statements.Push(SimpleCode.Assign(flag, Term.Of(number)));
                way.Target.Successors = [head];
            }
        }

        CodeNode Search(int start, int end)
        {
            if (end - start == 1)
                return byTarget[start].Key;
            int middle = (start + end) / 2;
            CodeNode node = graph.Add();
            var (op, bound) = end - start == 2 ? (Operator.Equal, start) : (Operator.Less, middle);
            node.Test = new Test(Term.Of(op, Term.Of(flag), Term.Of(bound)), AllowsNot: true);
            node.Successors = [Search(start, middle), Search(middle, end)];
            return node;
        }
    }

    private sealed record Way(CodeNode Source, int Index)
    {
        public CodeNode Target
        {
            get => Source.Successors[Index];
            set => Source.Successors[Index] = value;
        }
    }
}
