namespace Weir.Ir;

/// <summary>An assignment to a variable that a person wrote so that its value would be read.</summary>
/// <param name="Store">The <see cref="Opcode.StoreSlot"/> of the slot form.</param>
/// <param name="Name">The variable's name.</param>
/// <param name="Span">Its place in the source.</param>
public sealed record WrittenAssignment(ValueId Store, string Name, SourceSpan Span)
{
    /// <summary>Whether its value counts as read if it lasts until the exit, as the method names no results.</summary>
    public bool MayBeResult { get; init; }
}
