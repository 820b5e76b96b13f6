namespace Weir.Optimizer;

/// <summary>
/// A transformation that never changes what a program does: its output, its exceptions and their order, its volatile accesses,
/// its termination.
/// </summary>
public sealed class Pass
{
    internal Pass(string name, string description, Action<PassContext> run) =>
        (Name, Description, Run) = (name, description, run);

    /// <summary>Its name on the command line.</summary>
    public string Name { get; }

    /// <summary>What it does, in a line.</summary>
    public string Description { get; }

    /// <summary>
    /// Whether it is off by default where a JIT follows, which does the same with more knowledge of the machine.
    /// </summary>
    public bool IsLeftToJit { get; internal init; }

    /// <summary>Reads one method's facts and records edits. All threads share it.</summary>
    internal Action<PassContext> Run { get; }
}
