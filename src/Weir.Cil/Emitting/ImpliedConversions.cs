using Weir.Ir;

namespace Weir.Cil;

/// <summary>The reverse of <see cref="Coercions"/>: which conversions need no instruction, because CIL implies them.</summary>
internal static class ImpliedConversions
{
    /// <summary>The value to have on the stack for an operand.</summary>
    public static ValueId Skip(Body body, in Op user, int index)
    {
        ValueId value = body.Operand(user, index);
        if (body[value].Code is not (Opcode.Convert or Opcode.Reinterpret))
            return value;
        if (IsImplied(body, user, index))
            value = body.Operand(body[value], 0);
        while (IsAlias(body, body[value]))
            value = body.Operand(body[value], 0);
        return value;
    }

    /// <summary>
    /// Whether a comparison equates a native integer with a 32-bit one that runtimes extend in either way. Only <c>bne.un</c>
    /// does that, and <c>beq</c>, which extends by the sign, is not its inverse.
    /// </summary>
    public static bool IsMixedEquality(Body body, in Op compare) => compare.Comparison is Comparison.Equal or Comparison.NotEqual
        && (IsExtendedEitherWay(body, body[body.Operand(compare, 0)])
            || IsExtendedEitherWay(body, body[body.Operand(compare, 1)]));

    /// <summary>Whether an op only gives its operand another type in the IR, so that all its users take the operand.</summary>
    public static bool IsAlias(Body body, in Op op) => op.Code == Opcode.Reinterpret
        && (op.Type.Kind, body[body.Operand(op, 0)].Type.Kind)
            is not (TypeKind.NativeInteger, TypeKind.Address or TypeKind.Reference);

    /// <summary><c>ldlen</c> pushes a native integer, which will do for a conversion or a test.</summary>
    public static bool TakesNativeLength(Body body, in Op user, int index) => user.Code is Opcode.Convert or Opcode.Branch
        || (user.Code == Opcode.Compare && body[body.Operand(user, 1 - index)] is { Code: Opcode.Constant, Immediate: >= 0 });

    private static bool IsExtendedEitherWay(Body body, in Op op) =>
        op is { Code: Opcode.Reinterpret, Type.Kind: TypeKind.NativeInteger or TypeKind.Address }
        && MayBeNegative(body[body.Operand(op, 0)]);

    private static bool MayBeNegative(in Op op) => op.Type.IsHeldLike(IrType.Int32)
        && (op.Code == Opcode.Constant ? op.Immediate < 0 : !op.Type.FitsIn(Shape.ToIr(CilType.Length)));

    private static bool IsImplied(Body body, in Op user, int index)
    {
        ref readonly Op conversion = ref body[body.Operand(user, index)], source = ref body[body.Operand(conversion, 0)];
        IrType from = source.Type, to = conversion.Type;
        if (!conversion.Has(OpFlags.Implicit) || conversion.Has(OpFlags.Checked | OpFlags.Unsigned))
            return false;
        switch (user.Code)
        {
            // ECMA-335, III.1.6: a store rounds a float, and truncates or extends an integer that is not one of 64 bits.
            case Opcode.StoreSlot:
                return body[user.Slot].Type == to && !body[user.Slot].Has(SlotFlags.Temporary) && (to.Kind == TypeKind.Float
                    ? from.Kind == TypeKind.Float
                    : from.Kind != TypeKind.Float && from.Bits != 64 && to.Bits != 64 && to.DeclaredBits % 8 == 0);
            case Opcode.Switch:
                return from.Kind == TypeKind.NativeInteger;

            // III.1.5: beside a native operand, a 32-bit one is extended; by its sign, if the instruction is not unsigned.
            case (>= Opcode.Add and <= Opcode.Xor) or Opcode.Compare:
                bool mayBeUnsigned = user.Has(OpFlags.Unsigned) || user.Comparison is Comparison.Equal or Comparison.NotEqual;
                ref readonly Op other = ref body[body.Operand(user, 1 - index)];
                return from.IsHeldLike(IrType.Int32) && to.Kind == TypeKind.NativeInteger && other.Type.IsHeldLike(to)
                    && !(mayBeUnsigned && MayBeNegative(source))
                    && !(other.Code is Opcode.Convert or Opcode.Reinterpret && other.Has(OpFlags.Implicit));
            default:
                return false;
        }
    }
}
