using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Code hoisting: an expression that is busy at a branch, and that several of its arms start by computing, is computed before the
/// branch instead. That saves space, and no path does more work.
/// </summary>
internal static class BusyExpressionHoisting
{
    public static void Run(PassContext pass)
    {
        var temporaries = new ExpressionTemporaries(pass, willMove: true);
        Graph graph = pass.Body.Flow.Graph;
        var hoisted = new HashSet<int>();
        foreach (int block in temporaries.Eligible.Count > 0 ? pass.Body.Flow.Order.Nodes : [])
        {
            ValueId branch = pass.Body.Terminator(new BlockId(block));
            if (pass.Body[branch].Code is not (Opcode.Branch or Opcode.Switch))
                continue;
            var inArms = graph.Successors(block).ToArray()
                .Where(arm => graph.Predecessors(arm).Length == 1)
                .SelectMany(arm => temporaries.UpwardExposed(new BlockId(arm)))
                .GroupBy(temporaries.MemberOf);
            foreach (var same in inArms.Where(same => same.Count() > 1))
            {
                // An expression has one variable, so it moves to one branch in each round.
                if (!pass.Method.Solve(Catalog.BusyExpressions).At(new ProgramPoint(branch, IsAfter: true)).Contains(same.Key)
                    || !hoisted.Add(same.Key))
                    continue;
                temporaries.Compute(same.Key, branch);
                foreach (ValueId op in same)
                    temporaries.Reuse(op, "is computed before the branch");
            }
        }
    }
}
