using System.Globalization;
using System.Text.Json.Nodes;
using Weir.Core;

namespace Weir.Reporting;

/// <summary>The dominator and post-dominator trees, and the steps by which Semi-NCA finds them.</summary>
internal sealed class DominatorPictures
{
    /// <summary>The root of a post-dominator tree, which follows every exit.</summary>
    private const string End = "end";

    /// <summary>A table lists the nearest of a node's dominators, lest it grow with the square of the nodes.</summary>
    private const int MaxListed = 16;

    private readonly MethodFlow _method;
    private readonly DominatorTree _tree;
    private readonly Picture _picture;
    private readonly string _relation;

    /// <summary>The node of the picture for each node of the tree.</summary>
    private readonly Dictionary<int, int> _places = [];

    private DominatorPictures(MethodFlow method, DominatorTree tree, string relation) =>
        (_method, _tree, _relation, _picture) = (method, tree, relation, method.Start($"{relation} tree", PictureForm.Tree));

    public static Picture Dominators(MethodFlow method, bool traces)
    {
        DominatorTree tree = method.Dominators;
        Picture picture = new DominatorPictures(method, tree, "dominator").Draw(tree.Entry, traces);
        int[] unreached = [.. Enumerable.Range(0, tree.Graph.NodeCount).Where(node => !tree.Reaches(node))];
        picture.Fields["unreachable"] = Picture.Array(method.Names(unreached));
        if (unreached.Length > 0)
            picture.Notes.Add($"Unreachable, and so not in the tree: {string.Join(", ", unreached.Select(method.Place))}.");
        return picture;
    }

    public static Picture PostDominators(MethodFlow method, bool traces)
    {
        PostDominatorTree tree = new PostDominatorTree().Compute(method.Flow.NormalGraph);
        int root = tree.Exits.Nodes is [int only] && !traces ? only : tree.VirtualExit;
        Picture picture = new DominatorPictures(method, tree.Tree, "post-dominator").Draw(root, traces);
        if (root == tree.VirtualExit)
            picture.Notes.Add($"'{End}' follows every way out: {string.Join(", ", method.Names(tree.Exits.Nodes))}.");
        if (method.Flow.NormalGraph.EdgeCount < method.Flow.Graph.EdgeCount)
            picture.Notes.Add("Exceptions are not counted.");
        return picture;
    }

    private string Name(int node) => node < 0 ? "-" : node == _method.Flow.Nodes.Count ? End : _method.Name(node);

    private int Number(int node) => _tree.Search.PreorderNumber(node) + 1;

    private string Numbered(int node) => $"{Name(node)} (#{Number(node)})";

    private Picture Draw(int root, bool traces)
    {
        List<string[]> rows = [["node", $"immediate {_relation}", $"{_relation}s"]];
        foreach (int node in _tree.Subtree(root))
        {
            int parent = node == root ? -1 : _tree.ImmediateDominator(node);
            PictureNode drawn = node < _method.Flow.Nodes.Count
                ? _method.Node(node)
                : new PictureNode(End) { IsRound = true, Rows = { new Row(RowKind.Heading, End) } };
            drawn.Fields["parent"] = parent < 0 ? null : Name(parent);
            _places[node] = _picture.Nodes.Count;
            _picture.Nodes.Add(drawn);
            if (parent >= 0)
                _picture.Edges.Add(new PictureEdge(_places[parent], _places[node], $"immediate-{_relation}"));
            rows.Add([Name(node), Name(parent), Picture.Set(Chain(node, root).Reverse())]);
        }

        if (traces)
            Trace();
        _picture.Tables.Add(new PictureTable($"The {_relation}s of each node", rows));
        return _picture;
    }

    private IEnumerable<string> Chain(int node, int root)
    {
        for (int listed = 0; node >= 0 && listed <= MaxListed; listed++)
        {
            yield return listed < MaxListed ? Name(node) : "…";
            node = node == root ? -1 : _tree.ImmediateDominator(node);
        }
    }

    private void Trace()
    {
        int[] order = _tree.Search.Preorder.ToArray();
        bool isReversed = _tree.Graph != _method.Flow.Graph;
        _picture.Tables.Add(new PictureTable(
            $"1. Number the nodes depth first, {(isReversed ? "against the edges" : "taking a node's last edge first")}",
            [
                ["#", "node", "reached from"],
                .. order.Select(node =>
                    (string[])[Number(node).ToString(CultureInfo.InvariantCulture), Name(node), Name(_tree.Search.Parent(node))]),
            ]));

        List<string[]> semidominators =
            [["node", $"what each {(isReversed ? "successor" : "predecessor")} offers", "semidominator"]];
        var steps = new JsonArray();
        foreach (int node in order[1..].Reverse())
        {
            (int From, int Offer)[] offers =
                [.. _tree.Graph.Predecessors(node).ToArray().Where(_tree.Reaches).Select(from => (from, Offer(from, node)))];
            string offered = string.Join("; ", offers.Select(offer => $"{Name(offer.From)} offers {Numbered(offer.Offer)}"));
            semidominators.Add([Numbered(node), offered, Name(_tree.Semidominator(node))]);
            steps.Add(new JsonObject
            {
                ["node"] = Name(node),
                ["offers"] = new JsonArray(
                    [.. offers.Select(offer => new JsonObject { ["from"] = Name(offer.From), ["offer"] = Name(offer.Offer) })]),
                ["semidominator"] = Name(_tree.Semidominator(node)),
            });
        }

        _picture.Fields["trace"] = steps;
        _picture.Tables.Add(new PictureTable(
            "2. From the last number down, take the lowest offer. An earlier node offers itself; a later one, the lowest\n"
            + "   semidominator found so far among itself and its ancestors in the search",
            semidominators));
        _picture.Tables.Add(new PictureTable(
            "3. From the first number up, take the nearest common ancestor of these two in the tree so far",
            [
                ["node", "reached from", "semidominator", $"immediate {_relation}"],
                .. order[1..].Select(node => Array.ConvertAll(
                    [node, _tree.Search.Parent(node), _tree.Semidominator(node), _tree.ImmediateDominator(node)], Name)),
            ]));

        foreach (int node in order)
        {
            PictureNode drawn = _picture.Nodes[_places[node]];
            string? semidominator = node == _tree.Entry ? null : Name(_tree.Semidominator(node));
            (drawn.Fields["number"], drawn.Fields["semidominator"]) = (Number(node), semidominator);
            drawn.Rows.Add(new Row(RowKind.Remark, $"#{Number(node)}{(semidominator is null ? "" : $", semi {semidominator}")}"));
        }
    }

    /// <summary>Theorem 4 of Lengauer and Tarjan (1979), by a plain climb.</summary>
    private int Offer(int from, int node)
    {
        int lowest = from;
        for (int ancestor = from; Number(ancestor) > Number(node); ancestor = _tree.Search.Parent(ancestor))
            lowest = Number(_tree.Semidominator(ancestor)) < Number(lowest) ? _tree.Semidominator(ancestor) : lowest;
        return lowest;
    }
}
