namespace Weir.Core;

/// <summary>Watches an iteration. Observers are structs, so that an empty one is compiled away.</summary>
public interface ISolverObserver
{
    /// <summary>A strategy that works in rounds starts one.</summary>
    void BeginRound();

    /// <summary>A node has been evaluated.</summary>
    void Updated(int node, bool changed, Worklist worklist);
}

/// <summary>The observer that does nothing.</summary>
internal readonly struct NoObserver : ISolverObserver
{
    public void BeginRound()
    {
    }

    public void Updated(int node, bool changed, Worklist worklist)
    {
    }
}
