using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Global common subexpressions (Cocke 1970): where every path has computed an expression and not changed its operands since, it
/// is read from a new variable that each of those computations sets.
/// </summary>
internal static class AvailableExpressions
{
    public static void Run(PassContext pass)
    {
        var temporaries = new ExpressionTemporaries(pass, willMove: false);
        if (temporaries.Eligible.Count == 0)
            return;
        SetSolution available = pass.Method.Solve(Catalog.AvailableExpressions);
        var reused = new HashSet<ValueId>();
        foreach (ValueId op in pass.Ops)
        {
            if (temporaries.MemberOf(op) is var member and >= 0
                && available.At(new ProgramPoint(op, IsAfter: false)).Contains(member) && reused.Add(op))
                temporaries.Reuse(op, "is available");
        }

        temporaries.SaveAllBut(reused);
    }
}
