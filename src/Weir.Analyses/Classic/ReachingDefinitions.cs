using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>The definitions that reach a point on some path (Allen 1970). A write that is only possible kills none.</summary>
internal sealed class ReachingDefinitions(Workspace method)
    : SetProblem(method, method.Universes.Definitions, Direction.Forward, isMust: false)
{
    private readonly Definitions _definitions = method.Universes.Definitions;

    public override void Boundary(ref BitSet set) => BitSet.Copy(_definitions.Initial, ref set);

    public override void Transfer(OpRange ops, ref BitSet set)
    {
        int index = Accesses.FirstOf(ops.Start);
        foreach (Access access in Accesses.In(ops))
        {
            if (access.Kind == AccessKind.Write)
                _definitions.Kill(access.Slot, ref set);
            if (access.Kind is AccessKind.Write or AccessKind.MayWrite)
                set.Add(_definitions.MadeBy(index));
            else if (access.Kind == AccessKind.WriteExposed)
                set.UnionWith(_definitions.Untraced);
            index++;
        }
    }
}
