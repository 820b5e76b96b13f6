using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>The instructions that are lifted alike. Prefixes go before those from <see cref="Field"/> on, up to
/// <see cref="Jump"/>; that and all later ones end a block.</summary>
internal enum Family : byte
{
    Invalid, Prefix, Nop, Duplicate, Pop, Constant, Single, String,
    LoadArgument, StoreArgument, ArgumentAddress, LoadLocal, StoreLocal, LocalAddress,
    Binary, Shift, Unary, Compare, Convert, CheckFinite,
    Field, Static, Element, Indirect, Length, Typed, Plain, Token,
    Call, New, FunctionAddress,
    Jump, Leave, BranchTrue, BranchFalse, BranchCompare, Switch, Return, TailJump, Throw, Rethrow, EndFinally, EndFilter,
}

/// <summary>One row of the <see cref="FormTable"/>: how an opcode is decoded and what it becomes.</summary>
internal struct Form
{
    public ILOpCode Instruction;
    public Family Family;

    /// <summary>The bytes of the operand; for <c>switch</c>, of its count.</summary>
    public byte OperandSize;

    /// <summary>The operand that an opcode such as <c>ldloc.2</c> has built in.</summary>
    public sbyte Implied;

    /// <summary>The number of values that it pops, where that is fixed and its family does not say.</summary>
    public byte Pops;

    public Opcode Code;

    /// <summary>The type of the result, or null if the token gives it.</summary>
    public CilType? Result;

    public Comparison Comparison;
    public OpFlags Flags;
}
