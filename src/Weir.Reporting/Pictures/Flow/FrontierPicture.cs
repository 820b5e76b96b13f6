using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using Weir.Core;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Dominance frontiers, iterated frontiers, and where minimal SSA form (Cytron et al. 1991) has its phis.</summary>
internal static class FrontierPicture
{
    public static Picture Of(MethodFlow method)
    {
        Picture picture = method.Draw("dominance frontiers");
        DominanceFrontiers frontiers = new DominanceFrontiers().Compute(method.Dominators);
        var iterated = new IteratedDominanceFrontier();
        List<string[]> rows = [["node", "frontier", "iterated frontier"]];
        foreach (var (index, node) in picture.Nodes.Index().Where(node => method.Dominators.Reaches(node.Index)))
        {
            string[] frontier = method.Names(frontiers.Of(index));
            string[] closure = frontier.Length == 0 ? [] : method.Names(iterated.Compute(method.Dominators, [index]).Nodes);
            (node.Fields["frontier"], node.Fields["iteratedFrontier"]) = (Picture.Array(frontier), Picture.Array(closure));
            node.Rows.Add(new Row(RowKind.Remark, Picture.Set(frontier), "DF"));
            if (closure.Length > frontier.Length)
                node.Rows.Add(new Row(RowKind.Remark, Picture.Set(closure), "DF+"));
            rows.Add([node.Id, Picture.Set(frontier), Picture.Set(closure)]);
        }

        picture.Tables.Add(new PictureTable("Frontiers", rows));
        PlacePhis(method, picture, iterated);
        picture.Notes.Add("DF is the frontier; DF+ the iterated frontier, where that is larger. "
            + "The φ are those of minimal SSA form, dead ones included.");
        return picture;
    }

    private static void PlacePhis(MethodFlow method, Picture picture, IteratedDominanceFrontier iterated)
    {
        List<string[]> rows = [["variable", "assigned in", "needs a φ at"]];
        var variables = new JsonArray();
        var phis = new List<(int Node, string Variable)>();
        foreach (var (name, nodes) in Assignments(method))
        {
            int[] joins = iterated.Compute(method.Dominators, CollectionsMarshal.AsSpan(nodes)).Nodes.ToArray();
            string[] assigned = [.. nodes.Select(method.Name)];
            phis.AddRange(joins.Select(join => (join, name)));
            rows.Add([name, Picture.Set(assigned), Picture.Set(method.Names(joins))]);
            variables.Add(new JsonObject
            {
                ["name"] = name,
                ["assigned"] = Picture.Array(assigned),
                ["phis"] = Picture.Array(method.Names(joins)),
            });
        }

        foreach (IGrouping<int, string> join in phis.GroupBy(phi => phi.Node, phi => phi.Variable))
        {
            PictureNode node = picture.Nodes[join.Key];
            node.Rows.Insert(node.Rows[0].Kind == RowKind.Heading ? 1 : 0, new Row(RowKind.Remark, string.Join(", ", join), "φ"));
            node.Group = 0;
        }

        picture.Fields["variables"] = variables;
        if (variables.Count > 0)
            picture.Tables.Add(new PictureTable("Where φ functions go", rows));
    }

    /// <summary>The reachable nodes that assign each variable which has a name, and whose address is not taken.</summary>
    private static IEnumerable<(string Name, List<int> Nodes)> Assignments(MethodFlow method)
    {
        Body body = method.Method.Body;
        return
            from node in Enumerable.Range(0, method.Flow.Nodes.Count).Where(method.Dominators.Reaches)
            from value in method.Flow.Nodes[node].Ops
            let op = body[value]
            where op.Code == Opcode.StoreSlot && !body[op.Slot].Has(SlotFlags.InMemory | SlotFlags.Temporary)
            group (Node: node, Name: method.Method.Source.NameOf(op.Slot, op.Origin)) by op.Slot.Index into stores
            let name = stores.Select(store => store.Name).FirstOrDefault(name => name is not null)
            where name is not null
            orderby stores.Key
            select (name, stores.Select(store => store.Node).Distinct().ToList());
    }
}
