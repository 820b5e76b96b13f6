using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The expressions or copies that every path, or some path, has established and not spoiled since (Cocke 1970; Morel and
/// Renvoise 1979).
/// </summary>
internal sealed class Availability(Workspace method, Formulas formulas, bool isMust)
    : SetProblem(method, formulas, Direction.Forward, isMust)
{
    public static Availability OfExpressions(Workspace method) => new(method, method.Universes.Expressions, isMust: true);

    public static Availability Partial(Workspace method) => new(method, method.Universes.Expressions, isMust: false);

    public static Availability OfCopies(Workspace method) => new(method, method.Universes.Copies, isMust: true);

    public override void Transfer(OpRange ops, ref BitSet set) => formulas.Apply(ops, Direction.Forward, ref set);

    /// <summary>An expression that has thrown has no value.</summary>
    public override void TransferEdge(int edge, ref BitSet set)
    {
        if (!IsMust || Body.Flow.KindOf(edge) != EdgeKind.Exception)
            return;
        var source = new BlockId(Body.Flow.Graph.Source(edge));
        var guarded = new ValueId(Body.Terminator(source).Index - 1);
        if (guarded.Index >= Body[source].Start && Body[guarded].Has(OpFlags.MayThrow)
            && formulas.EstablishedBy(guarded) is var member and >= 0)
            set.Remove(member);
    }
}
