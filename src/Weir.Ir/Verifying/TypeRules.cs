namespace Weir.Ir;

/// <summary>
/// The number and types of each opcode's operands. The operands of arithmetic are held like its result, which has its full width;
/// a shift's count is any integer; addresses mix with native and 32-bit integers. A stored value fits its slot.
/// </summary>
internal static class TypeRules
{
    /// <summary>What is wrong with an op, or null.</summary>
    public static string? Check(Body body, in Op op)
    {
        var (least, most, hasResult) = Shape(op.Code);
        if (op.OperandCount < least || op.OperandCount > most)
            return $"it cannot have {op.OperandCount} operands";
        if (hasResult is bool expected && expected != op.HasResult)
            return expected ? "it needs a result" : "it can have no result";
        if (IsWellTyped(body, op))
            return null;
        var types = body.Operands(op).ToArray().Select(operand => operand.IsNone ? "_" : body[operand].Type.ToString());
        return $"the types ({string.Join(", ", types)}) -> {(op.Code == Opcode.StoreSlot ? body[op.Slot].Type : op.Type)} do not fit it";
    }

    private static (int Least, int Most, bool? HasResult) Shape(Opcode code) => code switch
    {
        Opcode.Constant or Opcode.String or Opcode.LoadSlot or Opcode.SlotAddress or Opcode.Parameter or Opcode.Undefined
            or Opcode.LoadStatic or Opcode.StaticAddress or Opcode.Read or Opcode.CaughtException => (0, 0, true),
        Opcode.Copy or Opcode.Negate or Opcode.Not or Opcode.Convert or Opcode.Reinterpret or Opcode.LoadField
            or Opcode.FieldAddress
            or Opcode.Length or Opcode.Load or Opcode.NewArray or Opcode.StackAllocate or Opcode.Box or Opcode.Unbox
            or Opcode.Cast
            or Opcode.TryCast or Opcode.Result => (1, 1, true),
        (>= Opcode.Add and <= Opcode.ShiftRight) or Opcode.Compare or Opcode.LoadElement or Opcode.ElementAddress => (2, 2, true),
        Opcode.StoreSlot or Opcode.StoreStatic or Opcode.Clear or Opcode.Print or Opcode.Branch or Opcode.Switch
            or Opcode.EndFilter => (1, 1, false),
        Opcode.StoreField or Opcode.Store => (2, 2, false),
        Opcode.StoreElement => (3, 3, false),
        Opcode.Pi => (1, 3, true),
        Opcode.FunctionAddress => (0, 1, true),
        Opcode.Phi or Opcode.New => (0, int.MaxValue, true),
        Opcode.Call or Opcode.Intrinsic => (0, int.MaxValue, null),
        Opcode.CallVirtual or Opcode.CallIndirect => (1, int.MaxValue, null),
        Opcode.Return => (0, int.MaxValue, false),
        Opcode.Throw => (0, 1, false),
        _ => (0, 0, false),
    };

    private static bool IsWellTyped(Body body, in Op op)
    {
        ReadOnlySpan<ValueId> operands = body.Operands(op);
        IrType type = op.Type;
        if (op.Code == Opcode.Phi)
        {
            foreach (ValueId operand in operands)
            {
                if (!operand.IsNone && !body[operand].Type.FitsIn(type))
                    return false;
            }

            return true;
        }

        IrType first =
            operands.IsEmpty ? default : body[operands[0]].Type, last = operands.IsEmpty ? default : body[operands[^1]].Type;
        return op.Code switch
        {
            Opcode.Constant => IsLiteralOf(type, op.Immediate),
            Opcode.String => type.Kind == TypeKind.Reference,
            Opcode.LoadSlot or Opcode.Parameter or Opcode.Undefined => type == body[op.Slot].Type,
            Opcode.StoreSlot => first.FitsIn(body[op.Slot].Type),
            Opcode.Copy => first.FitsIn(type),
            Opcode.Pi => first.FitsIn(type) && last.IsHeldLike(type),
            Opcode.Compare => type.IsInteger && (first.IsHeldLike(last) || AreAddressLike(first, last)),
            Opcode.Convert => IsNumber(first) && IsNumber(type),
            Opcode.ShiftLeft or Opcode.ShiftRight => HasFullWidth(type) && first.IsHeldLike(type) && IsIntegral(last),
            >= Opcode.Add and <= Opcode.Not => HasFullWidth(type) && type.Kind != TypeKind.Reference
                && ((first.IsHeldLike(type) && last.IsHeldLike(type)) || (AreAddressLike(first, last) && !type.IsInteger)),
            Opcode.Switch or Opcode.EndFilter => IsIntegral(first) && (op.Code != Opcode.Switch || Ascend(body.Cases(op))),
            Opcode.Length => type.IsInteger,
            _ => true,
        };
    }

    private static bool IsLiteralOf(IrType type, long literal) => type.Kind switch
    {
        TypeKind.Integer => type.Wrap(literal) == literal,
        TypeKind.NativeInteger => (int)literal == literal,
        TypeKind.Float => type.Bits == 64 || (BitConverter.Int64BitsToDouble(literal) is var value && value.Equals((float)value)),
        _ => literal == 0,
    };

    private static bool HasFullWidth(IrType type) => !type.IsInteger || type.DeclaredBits == type.Bits;

    private static bool IsNumber(IrType type) => type.Kind is TypeKind.Integer or TypeKind.NativeInteger or TypeKind.Float;

    private static bool IsIntegral(IrType type) => type.Kind is TypeKind.Integer or TypeKind.NativeInteger or TypeKind.Opaque;

    private static bool AreAddressLike(IrType left, IrType right) =>
        (left.Kind == TypeKind.Address && (right.Kind == TypeKind.Address || IsIntegral(right)))
        || (right.Kind == TypeKind.Address && IsIntegral(left));

    private static bool Ascend(ReadOnlySpan<long> cases)
    {
        for (int i = 1; i < cases.Length; i++)
        {
            if (cases[i - 1] >= cases[i])
                return false;
        }

        return true;
    }
}
