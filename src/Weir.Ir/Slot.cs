namespace Weir.Ir;

/// <summary>What a front end states about a variable.</summary>
[Flags]
public enum SlotFlags : byte
{
    /// <summary>A local variable that starts unassigned.</summary>
    None = 0,

    /// <summary>It starts with an argument. Parameters are a method's first slots, in order.</summary>
    Parameter = 1 << 0,

    /// <summary>It is the parameter <c>this</c>.</summary>
    Receiver = 1 << 1,

    /// <summary>It starts as zero or null.</summary>
    StartsAsZero = 1 << 2,

    /// <summary>The front end made it to carry an intermediate value between blocks. SSA form keeps no copies to it.</summary>
    Temporary = 1 << 3,

    /// <summary>Its address is taken or it pins an object, so it is not promoted to SSA values.</summary>
    InMemory = 1 << 4,

    /// <summary>It keeps the object that it points to from moving. It is also <see cref="InMemory"/>.</summary>
    Pinned = 1 << 5,
}

/// <summary>A variable of a method. <see cref="ISourceMap.NameOf"/> knows its name.</summary>
/// <param name="Type">The type of its values.</param>
/// <param name="Flags">What the front end states about it.</param>
public readonly record struct Slot(IrType Type, SlotFlags Flags)
{
    /// <summary>Whether the slot has any of the given flags.</summary>
    public bool Has(SlotFlags flags) => (Flags & flags) != 0;
}
