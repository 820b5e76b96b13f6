using Weir.Core;

namespace Weir.Analyses;

/// <summary>
/// The equations of a dense problem as Aho, Lam, Sethi and Ullman write them: <c>in</c> is before a node and <c>out</c> after it.
/// </summary>
internal static class EquationText
{
    public static string Set(IReadOnlyList<Fact> members) =>
        members.Count == 0 ? "∅" : $"{{{string.Join(", ", members.Select(fact => fact.Subject))}}}";

    /// <summary>A state of a value analysis. It lists only the variables of which there is something to say.</summary>
    public static string Variables(IReadOnlyList<Fact>? variables, Direction direction) =>
        variables is null ? "⊥"
        : variables.Count == 0 ? (direction == Direction.Forward ? "⊤" : "⊥")
        : $"{{{string.Join(", ", variables.Select(fact => $"{fact.Subject} ↦ {fact.Value}"))}}}";

    /// <summary>The equation of what flows into a node.</summary>
    public static string Meet(DenseProblem problem, int node, Func<IReadOnlyList<Fact>> boundary)
    {
        Graph graph = problem.Graph.Graph;
        bool isForward = problem.Direction == Direction.Forward;
        ReadOnlySpan<int> sources = isForward ? graph.Predecessors(node) : graph.Successors(node);
        var terms = new List<string>();
        if (isForward ? node == problem.Graph.Start : sources.IsEmpty)
            terms.Add(problem.IsSet ? Set(boundary()) : Variables(boundary(), problem.Direction));
        for (int i = 0; i < sources.Length; i++)
        {
            if (problem.SpellEdge(
                isForward ? graph.IncomingEdges(node)[i] : graph.FirstEdge(node) + i, Outflow(problem, sources[i])) is { } term)
                terms.Add(term);
        }

        string meet = !problem.IsSet ? " ⊔ " : problem.IsMust ? " ∩ " : " ∪ ";
        return $"{Inflow(problem, node)} = {(terms.Count == 0 ? "U" : string.Join(meet, terms.Distinct()))}";
    }

    /// <summary>The equation of what flows out of a node.</summary>
    public static string Transfer(
        DenseProblem problem, int node, (IReadOnlyList<Fact> Gen, IReadOnlyList<Fact> Kill)? genAndKill, bool widens)
    {
        string inflow = Inflow(problem, node), outflow = Outflow(problem, node);
        string result = genAndKill is var (gen, kill) ? GenAndKill(inflow, gen, kill) : problem.SpellNode(node, inflow);
        return widens ? $"{outflow} = {outflow} ∇ {result}" : $"{outflow} = {result}";
    }

    /// <summary>
    /// A term without some members and with others, in parentheses as far as a union that <paramref name="goesOn"/> needs.
    /// </summary>
    public static string GenAndKill(string term, IReadOnlyList<Fact> gen, IReadOnlyList<Fact> kill, bool goesOn = false)
    {
        string kept = kill.Count == 0 ? term : gen.Count > 0 || goesOn ? $"({term} − {Set(kill)})" : $"{term} − {Set(kill)}";
        return gen.Count == 0 ? kept : $"{kept} ∪ {Set(gen)}";
    }

    private static string Inflow(DenseProblem problem, int node) =>
        Unknown(problem, node, isIn: problem.Direction == Direction.Forward);

    private static string Outflow(DenseProblem problem, int node) =>
        Unknown(problem, node, isIn: problem.Direction != Direction.Forward);

    private static string Unknown(DenseProblem problem, int node, bool isIn) =>
        $"{(isIn ? "in" : "out")}[{problem.Graph.Nodes[node].Name}]";
}
