namespace Weir.Ir;

/// <summary>One operation. Ops lie in one array of their <see cref="Body"/>, and their operands in another.</summary>
public struct Op
{
    /// <summary>What the op does.</summary>
    public Opcode Code { get; internal set; }

    /// <summary>The relation of a <see cref="Opcode.Compare"/> or <see cref="Opcode.Pi"/>.</summary>
    public Comparison Comparison { get; set; }

    /// <summary>What the front end states about the op.</summary>
    public OpFlags Flags { get; set; }

    /// <summary>The type of the result.</summary>
    public IrType Type { get; internal set; }

    /// <summary>A number whose meaning depends on <see cref="Code"/>.</summary>
    public long Immediate { get; set; }

    /// <summary>The instruction that the op came from, which <see cref="ISourceMap"/> turns into a place in the source.</summary>
    public int Origin { get; internal set; }

    /// <summary>The variable that the op reads, writes or defines, if any.</summary>
    public SlotId Slot { get; internal set; }

    /// <summary>The block that the op is in.</summary>
    public BlockId Block { get; internal set; }

    /// <summary>
    /// What else the front end needs in order to print the op or write it back, such as a prefix. No analysis reads it.
    /// </summary>
    public int Detail { get; set; }

    /// <summary>The number of operands.</summary>
    public int OperandCount { get; internal set; }

    /// <summary>The type, field, callee or string that the op names.</summary>
    public readonly Symbol Symbol => new(Immediate);

    /// <summary>The edge on which a <see cref="Opcode.Pi"/> holds, or -1 if it holds from where it stands.</summary>
    public readonly int Edge => Detail;

    /// <summary>Whether the op ends its block.</summary>
    public readonly bool IsTerminator => Code >= Opcode.Jump;

    /// <summary>
    /// Whether the result follows from the operands alone, so that <see cref="ConstantFolder"/> can compute it.
    /// </summary>
    public readonly bool IsArithmetic => Code is >= Opcode.Add and <= Opcode.Convert;

    /// <summary>Whether the op's two operands can change places.</summary>
    public readonly bool IsCommutative => Code is Opcode.Add or Opcode.Multiply or Opcode.And or Opcode.Or or Opcode.Xor;

    /// <summary>Whether the op does nothing but give its result, so that it can go if that is not used.</summary>
    public readonly bool IsPure =>
        !Has(OpFlags.MayThrow | OpFlags.Volatile) && Code is (> Opcode.Nop and <= Opcode.Reinterpret and not Opcode.StoreSlot)
        or Opcode.LoadField or Opcode.FieldAddress or Opcode.Load or Opcode.New or Opcode.TryCast or Opcode.Result;

    /// <summary>Whether the op has a result.</summary>
    public readonly bool HasResult => Type.Kind != TypeKind.Void;

    /// <summary>The flags that decide what arithmetic computes.</summary>
    internal readonly OpFlags Meaning => Flags & (OpFlags.Unsigned | OpFlags.Unordered | OpFlags.Checked | OpFlags.MasksCount);

    internal int FirstOperand { get; set; }

    /// <summary>Whether the op has any of the given flags.</summary>
    public readonly bool Has(OpFlags flags) => (Flags & flags) != 0;

    /// <summary>What a <see cref="Opcode.Compare"/> or <see cref="Opcode.Pi"/> says of operands of the given type.</summary>
    public readonly Condition Condition(IrType operands) =>
        new(Comparison, operands, Has(OpFlags.Unsigned), Has(OpFlags.Unordered));
}
