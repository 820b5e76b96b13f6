using System.Collections.Immutable;
using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Tests.Classic;

/// <summary>
/// The oracle gives each <c>finally</c> handler a copy for every way into it, so its graph has only the paths that can be run. On
/// real code, the solution on the one shared handler must cover what holds on those paths.
/// </summary>
public sealed class FinallyPathTests
{
    [Fact]
    public void SharedHandlersLoseNoPath()
    {
        using IProgram program = ProgramLoader.Open(typeof(System.Xml.XmlReader).Assembly.Location);
        var method = new Workspace(program);
        int methods = 0, sets = 0, exact = 0;
        foreach (MethodId id in Enumerable.Range(0, program.MethodCount).Select(index => new MethodId(index))
            .Where(program.HasBody))
        {
            if (!method.Load(id).Body.Flow.Regions.ToArray().Any(region => region.Kind == RegionKind.Finally))
                continue;
            methods++;
            var (blocks, edges) = CopyHandlers(method.Body);
            foreach (SetSolution solution in SetAnalyses.All.Select(method.Solve).OfType<SetSolution>())
            {
                BitSet[] outflows = Solve(solution.Problem, method.Body, blocks, edges);
                foreach (var copies in blocks.Index().GroupBy(node => node.Item, node => node.Index))
                {
                    BitSet wanted = default, found = default;
                    BitSet.Copy(outflows[copies.First()], ref wanted);
                    foreach (int copy in copies)
                        solution.Problem.Meet(ref wanted, outflows[copy]);
                    solution.Outflow(new BlockId(copies.Key), ref found);
                    (sets, exact) = (sets + 1, exact + (found == wanted ? 1 : 0));
                    Assert.False(solution.Problem.Meet(ref found, wanted),
                        $"{program.NameOf(id)}, b{copies.Key}: {solution.Problem.GetType().Name}");
                }
            }
        }

        Assert.True(methods > 50 && exact > 0.9 * sets, $"{exact} of {sets} sets are exact, in {methods} methods.");
    }

    /// <summary>
    /// A node is a block with the place where each handler around it will go on; -1 stands for passing an exception on.
    /// </summary>
    private static (List<int> Blocks, List<(int From, int To, int Edge)> Edges) CopyHandlers(Body body)
    {
        ControlFlow flow = body.Flow;
        List<(int Block, ImmutableSortedDictionary<int, int> Returns)> nodes = [(0, ImmutableSortedDictionary<int, int>.Empty)];
        var numbers = new Dictionary<string, int>();
        var edges = new List<(int, int, int)>();
        for (int node = 0; node < nodes.Count; node++)
        {
            var (block, returns) = nodes[node];
            Opcode end = body[body.Terminator(new BlockId(block))].Code;
            for (int edge = flow.Graph.FirstEdge(block); edge < flow.Graph.FirstEdge(block + 1); edge++)
            {
                int target = flow.Graph.Target(edge);
                if (flow.KindOf(edge) == EdgeKind.AroundFinally || (end == Opcode.EndFinally
                    && returns.GetValueOrDefault(
                    flow.RegionOf(new BlockId(block)).Index, -1) != (flow.KindOf(edge) == EdgeKind.Normal ? target : -1)))
                    continue;
                var next = end == Opcode.CallFinally
                    ? returns.SetItem(flow.RegionOf(new BlockId(target)).Index, flow.Graph.Target(edge + 1))
                    : returns.RemoveRange(
                    returns.Keys.Where(handler => !flow.IsInside(new BlockId(target), new RegionId(handler))));
                if (numbers.TryAdd($"{target} {string.Concat(next)}", nodes.Count))
                    nodes.Add((target, next));
                edges.Add((node, numbers[$"{target} {string.Concat(next)}"], edge));
            }
        }

        return (nodes.ConvertAll(node => node.Block), edges);
    }

    private static BitSet[] Solve(SetProblem problem, Body body, List<int> blocks, List<(int From, int To, int Edge)> edges)
    {
        bool isForward = problem.Direction == Direction.Forward;
        var sources =
            edges.ToLookup(edge => isForward ? edge.To : edge.From, edge => (Node: isForward ? edge.From : edge.To, edge.Edge));
        BitSet start = problem.IsMust ? problem.Universe.All : default;
        var outflows = new BitSet[blocks.Count];
        foreach (ref BitSet outflow in outflows.AsSpan())
            BitSet.Copy(start, ref outflow);
        for (bool changed = true; changed;)
        {
            changed = false;
            foreach (int node in Enumerable.Range(0, blocks.Count).Select(index => isForward ? index : blocks.Count - 1 - index))
            {
                BitSet set = default, passing = default;
                BitSet.Copy(start, ref set);
                if (!sources[node].Any())
                    problem.Boundary(ref set);
                foreach (var (source, edge) in sources[node])
                {
                    BitSet.Copy(outflows[source], ref passing);
                    problem.TransferEdge(edge, ref passing);
                    problem.Meet(ref set, passing);
                }

                problem.Transfer(body[new BlockId(blocks[node])], ref set);
                changed |= problem.Meet(ref outflows[node], set);
            }
        }

        return outflows;
    }
}
