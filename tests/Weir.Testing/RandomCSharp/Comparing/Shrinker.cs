namespace Weir.Testing;

/// <summary>
/// Reduces a program while it keeps failing, by greedy edits of its tree in the manner of Perses (Sun et al. 2018): delete an
/// item of a list, or replace a statement or expression by one inside it or by zero. Candidates are judged many at a time,
/// largest saving first. Every edit shortens the text, so it ends; and it ends only when no single edit keeps the failure.
/// </summary>
public static class Shrinker
{
    private const int BatchSize = 48;

    /// <param name="program">A program that fails.</param>
    /// <param name="failing">Picks the candidates that still fail. One that does not compile does not fail.</param>
    public static CSharpProgram Shrink(
        CSharpProgram program, Func<IReadOnlyList<CSharpProgram>, IEnumerable<CSharpProgram>> failing)
    {
        for (CSharpProgram? before = null; before != program;)
        {
            before = program;
            var tried = new HashSet<(Node, string)>();
            while (EditsOf(program.Tree).OrderByDescending(edit => edit.Saving)
                .Where(edit => tried.Add((edit.Old, edit.New.ToString()))).Take(BatchSize).ToArray() is [_, ..] edits)
            {
                program = ApplyHarmless(program, edits, failing);
            }
        }

        return program;
    }

    /// <summary>Tries each edit alone, and then ever more of those that kept the failure together.</summary>
    private static CSharpProgram ApplyHarmless(
        CSharpProgram program, Edit[] edits, Func<IReadOnlyList<CSharpProgram>, IEnumerable<CSharpProgram>> failing)
    {
        var alone = Array.ConvertAll(edits, edit => Apply(program, [edit]));
        var kept = failing(alone).ToHashSet();
        Edit[] harmless = [.. edits.Where((_, index) => kept.Contains(alone[index]))];
        var together = Enumerable.Range(2, Math.Max(0, harmless.Length - 1)).Select(count => Apply(program, harmless[..count]));
        return alone.Where(kept.Contains).Concat(failing([.. together.DistinctBy(candidate => candidate.Tree.ToString())]))
            .MinBy(candidate => candidate.Tree.ToString().Length) ?? program;
    }

    private static CSharpProgram Apply(CSharpProgram program, Edit[] edits) =>
        new(program.Tree.Replace(node => Array.Find(edits, edit => edit.Old == node)?.New));

    private static IEnumerable<Edit> EditsOf(Node tree) => tree.Descendants.SelectMany(node => node.Kind switch
    {
        NodeKind.List => node.Children.Select(item => new Edit(item, Node.Empty)),
        NodeKind.Statement => Nearest(node, inner => inner.Kind is NodeKind.List or NodeKind.Statement)
            .SelectMany(inner => Nearest(inner, IsStatements).Prepend(inner)).Select(inner => new Edit(node, inner)),
        NodeKind.Expression => Nearest(node, inner => inner.Type == node.Type).Prepend(node.Type!.Zero)
            .Select(inner => new Edit(node, inner)),
        _ => [],
    }).Where(edit => edit.Saving > 0);

    private static bool IsStatements(Node node) => node.Kind == NodeKind.List;

    private static IEnumerable<Node> Nearest(Node node, Predicate<Node> fits) =>
        node.Children.SelectMany(child => fits(child) ? [child] : Nearest(child, fits));

    private sealed record Edit(Node Old, Node New)
    {
        public int Saving => Old.ToString().Length - New.ToString().Length;
    }
}
