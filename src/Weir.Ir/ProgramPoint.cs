namespace Weir.Ir;

/// <summary>
/// The moment just before or just after an op of the slot form. After a terminator, no edge has been chosen yet.
/// </summary>
/// <param name="Op">The op.</param>
/// <param name="IsAfter">Whether the op has run.</param>
public readonly record struct ProgramPoint(ValueId Op, bool IsAfter)
{
    /// <summary>The index of the first op of the block that has not run yet, or the block's end.</summary>
    public int Next => IsAfter ? Op.Index + 1 : Op.Index;
}
