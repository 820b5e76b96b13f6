namespace Weir.Testing;

/// <summary>What a random <c>.flow</c> program may contain besides assignments and <c>print</c> on integers.</summary>
[Flags]
public enum FlowFeatures
{
    None = 0,

    /// <summary><c>if</c> with blocks and, with <see cref="Loops"/>, <c>while</c>, <c>break</c> and <c>continue</c>.</summary>
    Structured = 1 << 0,

    /// <summary>
    /// Jumps to any statement, also into blocks. With <see cref="Loops"/> they go backward too, and many graphs are irreducible.
    /// </summary>
    Gotos = 1 << 1,

    /// <summary>Cycles in the flow graph. Without this, there are none.</summary>
    Loops = 1 << 2,

    Procedures = 1 << 3,

    /// <summary>Procedures may call themselves and each other.</summary>
    Recursion = 1 << 4,

    /// <summary>Cells, and variables that hold pointers.</summary>
    Heap = 1 << 5,

    /// <summary>
    /// Every operator, and the constants at the edges of each width. Without this: <c>+ - *</c>, comparisons and small numbers.
    /// </summary>
    AllOperators = 1 << 6,

    /// <summary><c>read</c>, for which <see cref="RandomFlowPrograms.Reads"/> has the text.</summary>
    Reads = 1 << 7,

    /// <summary>
    /// Unguarded divisors, exponents and dereferences, and a variable of either kind, so that some runs stop with an error.
    /// </summary>
    Traps = 1 << 8,

    LoopFree = Structured | Gotos | AllOperators,

    /// <summary>One procedure on integers, whose every run reaches the exit.</summary>
    Default = LoopFree | Loops,

    All = Default | Procedures | Recursion | Heap | Reads | Traps,
}
