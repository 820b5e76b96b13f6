using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;

namespace Weir.Cil;

/// <summary>
/// What <see cref="Ir.Op.Detail"/> holds for CIL: the instruction, where the op alone does not tell it, and the prefixes that
/// have no <see cref="Ir.OpFlags"/>. Zero says nothing. An op's token is in <see cref="Ir.Op.Symbol"/>.
/// <code>
/// bit  31   30..28   19         18..16       15..0
///      0    no.      readonly.  unaligned.   the opcode
///      1    no.      25..0: the type of constrained., as a TypeDefOrRefOrSpec coded index
/// </code>
/// </summary>
internal readonly record struct OpDetail(int Bits)
{
    private const int ConstrainedBit = 1 << 31;
    private const int ReadOnlyBit = 1 << 19;

    /// <summary>The instruction; <c>nop</c> if it follows from the op, as it does after <c>constrained.</c>.</summary>
    public ILOpCode Instruction => IsConstrained ? ILOpCode.Nop : (ILOpCode)Bits;

    public bool IsConstrained => (Bits & ConstrainedBit) != 0;

    /// <summary>The token of the <c>constrained.</c> prefix.</summary>
    public int ConstrainedType => (Bits >> 2 & 0xFFFFFF) | (int)((Bits & 3) switch
    {
        0 => TableIndex.TypeDef,
        1 => TableIndex.TypeRef,
        _ => TableIndex.TypeSpec,
    }) << 24;

    /// <summary>The operand of the <c>unaligned.</c> prefix (1, 2 or 4), or 0.</summary>
    public int Alignment => IsConstrained ? 0 : Bits >> 16 & 7;

    public bool IsReadOnly => !IsConstrained && (Bits & ReadOnlyBit) != 0;

    /// <summary>
    /// The operand of the <c>no.</c> prefix: 1 for the type check, 2 for the range check, 4 for the null check.
    /// </summary>
    public int SkippedChecks => Bits >> 28 & 7;

    public OpDetail With(ILOpCode instruction) => IsConstrained ? this : new(Bits | (int)instruction);

    public OpDetail WithConstrained(int type) =>
        new(SkippedChecks << 28 | ConstrainedBit | CodedIndex.TypeDefOrRefOrSpec(MetadataTokens.EntityHandle(type)));

    public OpDetail WithAlignment(int alignment) => IsConstrained ? this : new(Bits | alignment << 16);

    public OpDetail WithReadOnly() => IsConstrained ? this : new(Bits | ReadOnlyBit);

    public OpDetail WithSkippedChecks(int checks) => new(Bits | (checks & 7) << 28);
}
