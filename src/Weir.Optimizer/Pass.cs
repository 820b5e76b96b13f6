namespace Weir.Optimizer;

/// <summary>A transformation that never changes what a program does: its output, its exceptions and their order, its volatile accesses, its termination.</summary>
/// <param name="Name">Its name on the command line.</param>
/// <param name="Description">What it does, in a line.</param>
/// <param name="Run">Reads one method's facts and records edits. It holds no state, so all threads share it.</param>
public sealed record Pass(string Name, string Description, Action<PassContext> Run)
{
    /// <summary>Whether it is left out by default where a JIT follows, which does the same with more knowledge of the machine.</summary>
    public bool IsLeftToJit { get; init; }
}
