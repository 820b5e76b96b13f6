using System.Reflection.Metadata;
using Weir.Ir;
using static System.Reflection.Metadata.ILOpCode;

namespace Weir.Cil;

/// <summary>
/// The instructions for one op, written last first. Arithmetic is chosen from the op alone, since a pass may have changed it;
/// a memory access keeps the instruction in its <see cref="OpDetail"/>.
/// </summary>
internal static class Selection
{
    /// <summary>Whether an op gives the same value wherever it stands, and so is written anew at each use.</summary>
    public static bool IsLiteral(in Op op) => op.Code switch
    {
        Opcode.Constant or Opcode.String or Opcode.SlotAddress => true,
        Opcode.FunctionAddress => op.OperandCount == 0,
        Opcode.Intrinsic => new OpDetail(op.Detail).Instruction == Ldtoken,
        _ => false,
    };

    public static void Select(this Drafts drafts, Body body, in Op op)
    {
        int growth = (op.HasResult ? 1 : 0) - op.OperandCount;
        switch (op.Code)
        {
            case Opcode.Nop: drafts.Add(Nop, 0); break;
            case Opcode.Constant: Constant(drafts, op); break;
            case Opcode.String: drafts.Add(Ldstr, 1, op.Immediate); break;
            case Opcode.LoadSlot: drafts.Add(Ldloc, 1, op.Slot.Index); break;
            case Opcode.StoreSlot: drafts.Add(Stloc, -1, op.Slot.Index); break;
            case Opcode.SlotAddress: drafts.Add(Ldloca, 1, op.Slot.Index); break;
            case Opcode.Compare: Compare(drafts, body, op); break;
            case Opcode.Convert: Convert(drafts, body[body.Operand(op, 0)], op); break;
            case Opcode.Reinterpret when op.Type.Kind == TypeKind.NativeInteger:
                drafts.Add(op.Type.IsUnsigned ? Conv_u : Conv_i, 0);
                break;
            case >= Opcode.Add and <= Opcode.Not: drafts.Add(Arithmetic(op), growth); break;
            default: Access(drafts, op, growth); break;
        }
    }

    /// <summary>The instruction that branches if a condition holds, or <c>nop</c> if CIL has none.</summary>
    public static ILOpCode BranchIf(Condition condition)
    {
        bool isFloat = condition.Type.Kind == TypeKind.Float, un = isFloat ? condition.IsUnordered : condition.IsUnsigned;
        return condition.Comparison switch
        {
            Comparison.Equal when !(isFloat && un) => Beq,
            Comparison.NotEqual when !isFloat || un => Bne_un,
            Comparison.Less => un ? Blt_un : Blt,
            Comparison.LessOrEqual => un ? Ble_un : Ble,
            Comparison.Greater => un ? Bgt_un : Bgt,
            Comparison.GreaterOrEqual => un ? Bge_un : Bge,
            _ => Nop,
        };
    }

    private static void Constant(Drafts drafts, in Op op)
    {
        switch (op.Type.Kind)
        {
            case TypeKind.Integer when op.Type.Bits == 32: drafts.Add(Ldc_i4, 1, op.Immediate); break;
            case TypeKind.Integer when op.Type.Bits == 64: drafts.Add(Ldc_i8, 1, op.Immediate); break;
            case TypeKind.Float: drafts.Add(op.Type.Bits == 32 ? Ldc_r4 : Ldc_r8, 1, op.Immediate); break;
            case TypeKind.Reference: drafts.Add(Ldnull, 1); break;
            case TypeKind.NativeInteger or TypeKind.Address:
                drafts.Add(op.Type.Kind == TypeKind.Address ? Conv_u : Conv_i, 0);
                drafts.Add(Ldc_i4, 1, op.Immediate);
                break;
            default: throw Unknown(op);
        }
    }

    private static ILOpCode Arithmetic(in Op op)
    {
        bool isFloat = op.Type.Kind == TypeKind.Float, un = !isFloat && op.Has(OpFlags.Unsigned), traps = op.Has(OpFlags.Checked);
        return op.Code switch
        {
            Opcode.Add => !traps ? Add : un ? Add_ovf_un : Add_ovf,
            Opcode.Subtract => !traps ? Sub : un ? Sub_ovf_un : Sub_ovf,
            Opcode.Multiply => !traps ? Mul : un ? Mul_ovf_un : Mul_ovf,
            Opcode.Divide => un ? Div_un : Div,
            Opcode.Remainder => un ? Rem_un : Rem,
            Opcode.And => And,
            Opcode.Or => Or,
            Opcode.Xor => Xor,
            Opcode.ShiftLeft when !op.Has(OpFlags.MasksCount) => Shl,
            Opcode.ShiftRight when !op.Has(OpFlags.MasksCount) => un ? Shr_un : Shr,
            Opcode.Negate => Neg,
            Opcode.Not => Not,
            _ => throw Unknown(op),
        };
    }

    private static void Compare(Drafts drafts, Body body, in Op op)
    {
        if (op.Type.Bits != 32)
            throw Unknown(op);
        if (ImpliedConversions.IsMixedEquality(body, op))
            throw new UnwritableBodyException("it equates a 32-bit integer with a native one, on which runtimes differ");
        Condition condition = op.Condition(body[body.Operand(op, 0)].Type);
        if (condition is { Comparison: Comparison.NotEqual, Type.Kind: not TypeKind.Float }
            && body[body.Operand(op, 1)] is { Code: Opcode.Constant, Immediate: 0 })
        {
            condition = condition with { Comparison = Comparison.Greater, IsUnsigned = true };
        }

        if (condition.Comparison is Comparison.NotEqual or Comparison.LessOrEqual or Comparison.GreaterOrEqual)
        {
            drafts.Add(Ceq, -1);
            drafts.Add(Ldc_i4, 1, 0);
            condition = condition.Negated;
        }

        ILOpCode code = BranchIf(condition) switch
        {
            Beq => Ceq,
            Bgt => Cgt,
            Bgt_un => Cgt_un,
            Blt => Clt,
            Blt_un => Clt_un,
            _ => throw Unknown(op),
        };
        drafts.Add(code, -1);
    }

    private static void Convert(Drafts drafts, in Op operand, in Op op)
    {
        IrType from = operand.Type, to = op.Type;
        bool un = from.Kind != TypeKind.Float && op.Has(OpFlags.Unsigned);
        if (to.Kind == TypeKind.Float)
        {
            if (!un || to.Bits == 32)
                drafts.Add(to.Bits == 32 ? Conv_r4 : Conv_r8, 0);
            if (un)
                drafts.Add(Conv_r_un, 0);
            else if (to.Bits == 32 && from == IrType.Float64 && operand.Code == Opcode.Convert && operand.Has(OpFlags.Unsigned))
                drafts.Add(Conv_r8, 0); // "conv.r.un; conv.r4" would round only once.
            return;
        }

        // Without a check, widening an integer depends on how it is read, and not on the sign of the result.
        bool extendsWithZeros = from.Kind == TypeKind.Float ? to.IsUnsigned : un;
        (ILOpCode wrapping, ILOpCode signed, ILOpCode unsigned) = (to.Bits, to.DeclaredBits, to.IsUnsigned) switch
        {
            (32, 8, false) => (Conv_i1, Conv_ovf_i1, Conv_ovf_i1_un),
            (32, 8, true) => (Conv_u1, Conv_ovf_u1, Conv_ovf_u1_un),
            (32, 16, false) => (Conv_i2, Conv_ovf_i2, Conv_ovf_i2_un),
            (32, 16, true) => (Conv_u2, Conv_ovf_u2, Conv_ovf_u2_un),
            (32, 32, false) => (Conv_i4, Conv_ovf_i4, Conv_ovf_i4_un),
            (32, 32, true) => (Conv_u4, Conv_ovf_u4, Conv_ovf_u4_un),
            (64, 64, false) => (extendsWithZeros ? Conv_u8 : Conv_i8, Conv_ovf_i8, Conv_ovf_i8_un),
            (64, 64, true) => (extendsWithZeros ? Conv_u8 : Conv_i8, Conv_ovf_u8, Conv_ovf_u8_un),
            (0, _, false) => (extendsWithZeros ? Conv_u : Conv_i, Conv_ovf_i, Conv_ovf_i_un),
            (0, _, true) => (extendsWithZeros ? Conv_u : Conv_i, Conv_ovf_u, Conv_ovf_u_un),
            _ => throw Unknown(op),
        };
        drafts.Add(!op.Has(OpFlags.Checked) ? wrapping : un ? unsigned : signed, 0);
    }

    private static void Access(Drafts drafts, in Op op, int growth)
    {
        var detail = new OpDetail(op.Detail);
        if (detail.Instruction == Jmp)
            throw new UnwritableBodyException("it uses the instruction jmp");
        ILOpCode code = op.Code switch
        {
            Opcode.Call => Call,
            Opcode.CallVirtual => Callvirt,
            Opcode.CallIndirect => Calli,
            Opcode.New => Newobj,
            Opcode.FunctionAddress => op.OperandCount == 0 ? Ldftn : Ldvirtftn,
            _ when detail.Instruction != Nop && op.Code >= Opcode.LoadField => detail.Instruction,
            Opcode.LoadField => Ldfld,
            Opcode.StoreField => Stfld,
            Opcode.FieldAddress => Ldflda,
            Opcode.LoadStatic => Ldsfld,
            Opcode.StoreStatic => Stsfld,
            Opcode.StaticAddress => Ldsflda,
            Opcode.Length => Ldlen,
            _ => throw Unknown(op),
        };
        drafts.Add(code, growth, op.Immediate);
        if (detail.IsConstrained)
            drafts.Add(Constrained, 0, op.Immediate & ~0xFFFFFFFFL | (uint)detail.ConstrainedType);
        if (op.Has(OpFlags.Tail))
            drafts.Add(Tail, 0);
        if (op.Has(OpFlags.Volatile))
            drafts.Add(ILOpCode.Volatile, 0);
        if (detail.Alignment != 0)
            drafts.Add(Unaligned, 0, detail.Alignment);
        if (detail.IsReadOnly)
            drafts.Add(Readonly, 0);
        if (detail.SkippedChecks != 0)
            drafts.Add(FormTable.No, 0, detail.SkippedChecks);
    }

    private static UnwritableBodyException Unknown(in Op op) => new($"CIL has no instruction for this {op.Code} of {op.Type}");
}
