namespace Weir.Flow;

/// <summary>
/// Finds the inputs of a program without declarations: the variables that are live at its entry. It is backward liveness
/// on the statements, for 64 variables at a time in one word each; it ends because the words only gain bits. It stands apart
/// from the analyses because the interpreter, their oracle, needs its result.
/// </summary>
internal static class InputInference
{
    /// <summary>The variables that some path reads before it assigns them, in the order of their first mention.</summary>
    public static List<Variable> ReadBeforeAssigned(Procedure procedure) => LiveAtEntry(procedure, [], trustsLiterals: false);

    /// <summary>The variables that some path reads, or hands back as outputs, before they have any value.</summary>
    /// <param name="procedure">The procedure.</param>
    /// <param name="trustsLiterals">Whether a condition such as that of <c>while true</c> goes only one way.</param>
    public static List<Variable> ReadUnassigned(Procedure procedure, bool trustsLiterals) =>
        LiveAtEntry(procedure, procedure.Outputs, trustsLiterals).FindAll(variable => variable.Index >= procedure.Inputs.Count);

    private static List<Variable> LiveAtEntry(Procedure procedure, List<Variable> readAtExit, bool trustsLiterals)
    {
        int exit = procedure.Statements.Count;
        var predecessors = new Core.Graph();
        foreach (Statement statement in procedure.Statements)
        {
            bool? holds = trustsLiterals && statement is Conditional { Condition: Literal literal } ? literal.Value != 0 : null;
            if (holds != true)
                predecessors.AddEdge(statement.Next?.Index ?? exit, statement.Index);
            if (holds != false && statement is Conditional conditional)
                predecessors.AddEdge(conditional.Taken?.Index ?? exit, statement.Index);
        }

        predecessors.Seal(exit + 1);

        var inputs = new List<Variable>();
        List<Site>[] uses = UsesByWord(procedure);
        ulong[] live = new ulong[exit + 1], assigned = new ulong[exit + 1];
        HashSet<Variable> initialised = [.. procedure.Body
            .TakeWhile(statement => statement is Assignment { Place: VariableUse, Value: Literal })
            .Select(statement => ((VariableUse)((Assignment)statement).Place).Variable)];
        for (int word = 0; word < uses.Length; word++)
        {
            // Structuring can start a procedure with thousands of flags, which need no sweep.
            if (procedure.Variables.Skip(word * 64).Take(64).All(initialised.Contains))
                continue;
            Array.Clear(live);
            Array.Clear(assigned);
            foreach (Variable output in readAtExit)
                live[exit] |= output.Index / 64 == word ? 1UL << output.Index : 0;
            foreach (Site site in uses[word] ?? [])
            {
                var use = (VariableUse)site.Node;
                (IsAssigned(use, site.Statement!) ? assigned : live)[site.Statement!.Index] |= 1UL << use.Variable.Index;
            }

            Propagate(predecessors, live, assigned);
            for (int bit = 0; bit < 64; bit++)
            {
                if ((live[0] >> bit & 1) != 0)
                    inputs.Add(procedure.Variables[(word * 64) + bit]);
            }
        }

        return inputs;
    }

    private static List<Site>[] UsesByWord(Procedure procedure)
    {
        var uses = new List<Site>[(procedure.Variables.Count + 63) / 64];
        foreach (Site? site in procedure.Origins)
        {
            if (site?.Node is VariableUse use)
                (uses[use.Variable.Index / 64] ??= []).Add(site);
        }

        return uses;
    }

    private static bool IsAssigned(VariableUse use, Statement statement) => statement switch
    {
        Assignment assignment => assignment.Place == use,
        Call call => Array.IndexOf(call.Arguments, use) >= call.Callee.Inputs.Count,
        _ => false,
    };

    /// <summary>Sweeps from the last statement to the first, and at once follows whatever changes behind the sweep.</summary>
    private static void Propagate(Core.Graph predecessors, ulong[] live, ulong[] assigned)
    {
        var behind = new Stack<int>();
        for (int sweep = live.Length - 1; sweep >= 0; sweep--)
        {
            if (live[sweep] == 0)
                continue;
            int statement = sweep;
            do
            {
                foreach (int predecessor in predecessors.Successors(statement))
                {
                    ulong gained = live[statement] & ~assigned[predecessor] & ~live[predecessor];
                    live[predecessor] |= gained;
                    if (gained != 0 && predecessor >= sweep)
                        behind.Push(predecessor);
                }
            }
            while (behind.TryPop(out statement));
        }
    }
}
