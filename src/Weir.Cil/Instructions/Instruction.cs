using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace Weir.Cil;

/// <summary>A decoded instruction or prefix.</summary>
internal readonly ref struct Instruction
{
    public readonly ref readonly Form Form;

    /// <summary>The operand, sign-extended. For <c>switch</c> it is the number of targets.</summary>
    public readonly long Operand;

    /// <summary>The offset just past the operand, where the targets of a <c>switch</c> begin.</summary>
    public readonly int End;

    /// <summary>Decodes at an offset where <see cref="MethodCode"/> has found a whole instruction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Instruction(ReadOnlySpan<byte> code, int offset)
    {
        int index = code[offset++];
        if (index == FormTable.Escape)
            index = 256 + code[offset++];
        Form = ref FormTable.Forms[index];
        int size = Form.OperandSize;
        Operand = size == 0 ? Form.Implied
            : size == 4 ? BinaryPrimitives.ReadInt32LittleEndian(code[offset..])
            : size == 1 ? (sbyte)code[offset]
            : size == 2 ? BinaryPrimitives.ReadUInt16LittleEndian(code[offset..])
            : BinaryPrimitives.ReadInt64LittleEndian(code[offset..]);
        End = offset + size;
    }

    public Family Family => Form.Family;

    public int Token => (int)Operand;

    /// <summary>The number of an argument or local.</summary>
    public int Variable => Form.OperandSize == 1 ? (byte)Operand : (int)Operand;

    /// <summary>Where a branch goes.</summary>
    public int Target => End + (int)Operand;

    /// <summary>The offset of the next instruction.</summary>
    public int Next => Family == Family.Switch ? End + 4 * (int)Operand : End;

    /// <summary>Where a <c>switch</c> goes for a value.</summary>
    public int CaseTarget(ReadOnlySpan<byte> code, int value) =>
        Next + BinaryPrimitives.ReadInt32LittleEndian(code[(End + 4 * value)..]);
}
