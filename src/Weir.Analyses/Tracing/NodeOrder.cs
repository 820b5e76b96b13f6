namespace Weir.Analyses;

/// <summary>
/// The order of a chaotic iteration as the user names it: by the nodes' names, their lines or their labels. A number can be a
/// label and a line. It is taken as a label if every name is one; <c>@3</c> is always a line.
/// </summary>
internal static class NodeOrder
{
    /// <summary>
    /// For each name, the nodes that it stands for: several for a line with several parts, none if the method has no such node.
    /// </summary>
    public static int[][] Resolve(Workspace method, DenseGraph graph, IReadOnlyList<string> names)
    {
        int[][] labelled = [.. names.Select(name => Where(node => LabelsOf(method, node).Contains(name)))];
        bool areLabels = names.Zip(labelled).All(item => item.Second.Length > 0 || !char.IsAsciiDigit(item.First[0]));
        return [.. names.Zip(
            labelled, (name, byLabel) => byLabel.Length > 0 && areLabels ? byLabel : ByPlace(name.TrimStart('@')) ?? byLabel)];

        int[]? ByPlace(string name) =>
            Where(node => node.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) is { Length: > 0 } named ? named
            : Where(node => node.Statements.Any(
                statement => Statements.NameOf(statement, method.Source) == name)) is { Length: > 0 } parts ? parts
            : null;

        int[] Where(Func<FlowNode, bool> matches) =>
            [.. Enumerable.Range(0, graph.Nodes.Count).Where(node => matches(graph.Nodes[node]))];
    }

    /// <summary>The labels that a person gave the statements of a node.</summary>
    public static IEnumerable<string> LabelsOf(Workspace method, FlowNode node) =>
        node.Statements.SelectMany(statement => method.Source.StatementLabels(statement.Origin));
}
