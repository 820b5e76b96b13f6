namespace Weir.Ir;

/// <summary>The part that a region plays in exception handling.</summary>
public enum RegionKind : byte
{
    /// <summary>
    /// Protected code. It has one handler: several clauses on one block are nested regions, the first innermost.
    /// </summary>
    Try,

    /// <summary>Handles the exceptions of a type, or those that a filter accepts.</summary>
    Catch,

    /// <summary>Decides whether its <see cref="Catch"/> runs, before any inner <see cref="Finally"/> does.</summary>
    Filter,

    /// <summary>Runs however the protected code is left.</summary>
    Finally,

    /// <summary>Runs when the protected code is left by an exception.</summary>
    Fault,
}

/// <summary>A node of a method's region tree.</summary>
/// <param name="Kind">The part that it plays.</param>
/// <param name="Parent">The innermost region that contains its code.</param>
/// <param name="Entry">The block at which it is entered.</param>
/// <param name="Protected">For a handler or filter, the <see cref="RegionKind.Try"/> that it serves.</param>
/// <param name="CatchType">For a catch without a filter, the type that it handles.</param>
public readonly record struct Region(
    RegionKind Kind, RegionId Parent, BlockId Entry, RegionId Protected, Symbol CatchType = default);
