namespace Weir.Ir;

/// <summary>What a front end states about an op, so that no analysis has to ask which language it came from.</summary>
[Flags]
public enum OpFlags : ushort
{
    /// <summary>Nothing special.</summary>
    None = 0,

    /// <summary>The op may throw or trap. Where a handler could see that, a <see cref="Opcode.Guard"/> follows it.</summary>
    MayThrow = 1 << 0,

    /// <summary>Integer operands are read as unsigned.</summary>
    Unsigned = 1 << 1,

    /// <summary>A comparison of floats also holds if either is NaN.</summary>
    Unordered = 1 << 2,

    /// <summary>A result that does not fit traps.</summary>
    Checked = 1 << 3,

    /// <summary>A shift takes its count modulo the width.</summary>
    MasksCount = 1 << 4,

    /// <summary>The op throws if its first operand, a reference, is null.</summary>
    Dereferences = 1 << 5,

    /// <summary>The result is never null.</summary>
    NotNull = 1 << 6,

    /// <summary>The memory access is volatile.</summary>
    Volatile = 1 << 7,

    /// <summary>The call replaces the caller's frame.</summary>
    Tail = 1 << 8,

    /// <summary>
    /// The op stands for no operation in the input: a front end added it, as a conversion that the format implies.
    /// </summary>
    Implicit = 1 << 9,

    /// <summary>
    /// SSA form: the op is a pi, or a phi of refinements of one value, and so only another name for that value.
    /// </summary>
    Refinement = 1 << 10,

    /// <summary>SSA form: the pi says that the bits of <see cref="Op.Immediate"/> are all clear in its value.</summary>
    BitsClear = 1 << 11,

    /// <summary>SSA form: the pi says that the bits of <see cref="Op.Immediate"/> are all set in its value.</summary>
    BitsSet = 1 << 12,
}
