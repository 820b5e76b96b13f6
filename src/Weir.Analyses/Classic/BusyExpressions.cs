using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The expressions that every path to an exit computes before it changes an operand: very busy, or anticipated (Morel and
/// Renvoise 1979). A path that never ends rules out only what it changes.
/// </summary>
internal sealed class BusyExpressions(Workspace method)
    : SetProblem(method, method.Universes.Expressions, Direction.Backward, isMust: true)
{
    private readonly Expressions _expressions = method.Universes.Expressions;

    public override void Transfer(OpRange ops, ref BitSet set) => _expressions.Apply(ops, Direction.Backward, ref set);
}
