using System.Numerics;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The bits of each integer that can affect anything observable: all the others, of all values at once, could be flipped without
/// changing the run. Whatever branches, traps, or leaves the method's variables demands every bit. Each value changes at most
/// once for each of its bits. Only literal operands shield bits.
/// </summary>
internal readonly struct DemandedBits : IBackwardAnalysis<BitMask>
{
    public static bool Tracks(in Op op) => op.Type.IsInteger;

    public static BitMask Unknown(IrType type) => type.IsInteger ? new BitMask(type.Mask) : BitMask.Top;

    public static BitMask Transfer(in Op op, int operand, in BitMask result, SsaForm method)
    {
        IrType type = method.Body[method.Body.Operand(op, operand)].Type;
        if (!op.IsArithmetic || !op.Type.IsInteger || op.Has(OpFlags.MayThrow | OpFlags.Checked))
            return new BitMask(type.Mask);

        // If both operands are literals, only one may rely on the other, or both could be flipped together.
        ulong? right = op.OperandCount == 2 ? LiteralOf(op, 1, method) : null;
        ulong? other = operand == 0 ? right : right is null ? LiteralOf(op, 0, method) : null;
        return new BitMask(result.Bits == 0 ? 0 : Demand(op, operand, type, result.Bits, other) & type.Mask);
    }

    public static Claim ToClaim(in BitMask value, IrType type) => Claim.Undemanded(~value.Bits);

    public static Fact? Describe(string variable, in BitMask value, IrType type, IProgram program) =>
        type.IsInteger ? new Fact(variable, Literals.Hex(BeforeExtension(value.Bits, type.DeclaredBits, type.IsUnsigned))) : null;

    private static ulong Demand(in Op op, int operand, IrType type, ulong demanded, ulong? other)
    {
        ulong withLower = ulong.MaxValue >> BitOperations.LeadingZeroCount(demanded);
        bool isUnsigned = op.Has(OpFlags.Unsigned), masks = op.Has(OpFlags.MasksCount) && int.IsPow2(op.Type.Bits);
        int? count = masks ? (int?)(other & (ulong)op.Type.Bits - 1) : other < (ulong)op.Type.Bits ? (int?)other : null;
        return op.Code switch
        {
            Opcode.And => demanded & (other ?? ulong.MaxValue),
            Opcode.Or => demanded & ~(other ?? 0),
            Opcode.Xor or Opcode.Not => demanded,
            Opcode.Add or Opcode.Subtract or Opcode.Negate => withLower,
            Opcode.Multiply => other == 0 ? 0 : withLower >> BitOperations.TrailingZeroCount(other ?? 1),
            Opcode.ShiftLeft or Opcode.ShiftRight when operand == 1 => masks ? (ulong)op.Type.Bits - 1 : ulong.MaxValue,
            Opcode.ShiftLeft => count is int left ? demanded >> left : withLower,
            Opcode.ShiftRight =>
                count is int right ? BeforeExtension(demanded, type.Bits - right, isUnsigned) << right : demanded | 0 - demanded,
            Opcode.Convert =>
                BeforeExtension(BeforeExtension(demanded, op.Type.DeclaredBits, op.Type.IsUnsigned), type.Bits, isUnsigned),
            Opcode.Compare
                when operand == 0 && other == 0 && !isUnsigned && op.Comparison is Comparison.Less or Comparison.GreaterOrEqual =>
                1UL << type.Bits - 1,
            _ => ulong.MaxValue,
        };
    }

    /// <summary>What is demanded of some low bits that are then extended: copies of the sign demand the sign.</summary>
    private static ulong BeforeExtension(ulong demanded, int bits, bool isUnsigned)
    {
        ulong low = ulong.MaxValue >> (64 - bits);
        return demanded & low | (!isUnsigned && demanded > low ? 1UL << bits - 1 : 0);
    }

    private static ulong? LiteralOf(in Op op, int operand, SsaForm method) =>
        (ulong?)method.LiteralOf(method.Body.Operand(op, operand));
}
