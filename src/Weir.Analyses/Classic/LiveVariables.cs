using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The variables that some path reads before it assigns them (Kennedy 1971). Results are read by the ops that return them.
/// </summary>
internal sealed class LiveVariables(Workspace method)
    : SetProblem(method, method.Universes.Variables, Direction.Backward, isMust: false)
{
    public override void Transfer(OpRange ops, ref BitSet set)
    {
        ReadOnlySpan<Access> accesses = Accesses.In(ops);
        for (int i = accesses.Length - 1; i >= 0; i--)
        {
            switch (accesses[i].Kind)
            {
                case AccessKind.Write: set.Remove(accesses[i].Slot); break;
                case AccessKind.Read: set.Add(accesses[i].Slot); break;
                case AccessKind.ReadExposed: set.UnionWith(Accesses.Exposed); break;
            }
        }
    }
}
