namespace Weir.Flow;

/// <summary>What is done about a jump that <c>if</c>, <c>while</c>, <c>break</c> and <c>continue</c> cannot express.</summary>
internal enum JumpRemedy
{
    Goto,
    Flags,

    /// <summary>Copies while there is room for them, and then flags.</summary>
    Copying,
}

/// <summary>Turns a flow graph into nested statements, for the writer and for <see cref="GotoElimination"/> alike.</summary>
internal static class Structurer
{
    /// <summary>A copy can bring up the need for another; this bounds how often the text is laid out anew.</summary>
    private const int MaxCopyingRounds = 16;

    private const int MaxDepth = 150;

    /// <summary>
    /// A procedure that would pass <see cref="MaxDepth"/> keeps to this instead, or its text would be mostly indentation.
    /// </summary>
    private const int DepthOfFlatText = 4;

    public static List<Code> Structure(CodeGraph graph, JumpRemedy remedy)
    {
        new GraphReduction(graph).Reduce();
        graph.Analyse();
        int room = remedy == JumpRemedy.Copying ? (GotoElimination.MaxGrowth - 1) * graph.Reached.Sum(node => node.Size) : 0;
        var entries = new LoopEntries(graph, room);
        entries.Unify(keepsSideEntries: remedy == JumpRemedy.Goto);

        var placement = new Placement(graph);
        HashSet<CodeNode> copied = [];
        int maxDepth = MaxDepth;
        var (nesting, code) = Write();
        if (nesting.ReachesMaxDepth)
        {
            maxDepth = DepthOfFlatText;
            (nesting, code) = Write();
        }

        for (int round = 0; room > 0 && round < MaxCopyingRounds && ChooseCopies(nesting, placement, copied); round++)
        {
            (nesting, List<Code> withCopies) = Write();
            if (nesting.Room < 0)
                break;
            code = withCopies;
        }

        return Tidying.Tidy(code);

        (Nesting, List<Code>) Write()
        {
            var attempt = new Nesting(graph, placement, remedy == JumpRemedy.Goto, copied, entries.Room, maxDepth);
            return (attempt, attempt.Write());
        }
    }

    /// <summary>Adds the guarded nodes that there is room to copy, and says whether there were any.</summary>
    private static bool ChooseCopies(Nesting nesting, Placement placement, HashSet<CodeNode> copied)
    {
        int before = copied.Count, room = nesting.Room;
        foreach (CodeNode node in nesting.Guarded.Distinct())
        {
            if (placement.CostOfCopying(node) is var cost && cost <= room && copied.Add(node))
                room -= (int)cost;
        }

        return copied.Count > before;
    }
}
