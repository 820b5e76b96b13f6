using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// The conversions that CIL leaves unsaid (ECMA-335, III.1.5 and III.1.6), written out as <see cref="OpFlags.Implicit"/> ops.
/// Where a type is unknown, or runtimes differ on the value, it is a <see cref="Opcode.Reinterpret"/>, of which nothing is known.
/// </summary>
internal static class Coercions
{
    public static IrType TypeOf(this BodyBuilder builder, ValueId value) => builder.Body[value].Type;

    /// <summary>The type that the evaluation stack gives a value: without sign, and as wide as it is held.</summary>
    public static IrType OnStack(IrType type) => type.Kind switch
    {
        TypeKind.Integer => type.Bits == 32 ? IrType.Int32 : IrType.Int64,
        TypeKind.NativeInteger => IrType.NativeInteger,
        _ => type,
    };

    /// <summary>The stack type in which two values meet, as operands or at a join.</summary>
    public static IrType Common(this BodyBuilder builder, IrType left, IrType right)
    {
        if (left.IsHeldLike(right))
            return OnStack(left);
        (IrType low, IrType high) = left.Kind <= right.Kind ? (left, right) : (right, left);
        return (low.Kind, high.Kind) switch
        {
            (_, TypeKind.Opaque) or (TypeKind.NativeInteger, TypeKind.Reference) or (TypeKind.Reference, TypeKind.Address) =>
                IrType.Opaque,
            (TypeKind.Float, TypeKind.Float) => IrType.Float64,
            (TypeKind.NativeInteger, TypeKind.Address) => IrType.Address,
            (TypeKind.Integer, TypeKind.NativeInteger or TypeKind.Address) => low.Bits == 32 ? OnStack(high) : IrType.Opaque,
            _ => throw builder.Invalid($"values of the types {left} and {right} cannot be combined."),
        };
    }

    /// <summary>A value as one that is held like <paramref name="type"/>.</summary>
    /// <param name="builder">Where to write the conversion.</param>
    /// <param name="value">The value.</param>
    /// <param name="type">The type that it must be held like.</param>
    /// <param name="isUnsigned">
    /// Whether it is for an unsigned op, where runtimes extend a negative 32-bit integer in either way.
    /// </param>
    public static ValueId Widen(this BodyBuilder builder, ValueId value, IrType type, bool isUnsigned = false)
    {
        ref readonly Op op = ref builder.Body[value];
        if (op.Type.IsHeldLike(type))
            return value;
        bool mayBeNegative = op.Code == Opcode.Constant ? op.Immediate < 0 : !op.Type.FitsIn(Shape.ToIr(CilType.Length));
        return isUnsigned && op.Type.IsInteger && mayBeNegative ? builder.Reinterpret(value, type) : builder.Fit(value, type);
    }

    /// <summary>A value as a variable of the given type holds it once assigned.</summary>
    public static ValueId Fit(this BodyBuilder builder, ValueId value, IrType type)
    {
        ref Op op = ref builder.Edit(value);
        IrType from = op.Type;
        if (from.FitsIn(type))
            return value;
        if (op.Code == Opcode.Constant && from == IrType.Int32 && from.IsHeldLike(type)
            && type.Wrap(op.Immediate) == op.Immediate)
        {
            op.Type = type;
            return value;
        }

        return (from.Kind, type.Kind) switch
        {
            (TypeKind.Integer, TypeKind.Integer) when from.Bits != type.Bits => throw builder.Mismatch(from, type),
            (TypeKind.Integer or TypeKind.NativeInteger, TypeKind.Integer or TypeKind.NativeInteger)
                or (TypeKind.Float, TypeKind.Float) =>
                builder.Emit(Opcode.Convert, type, [value], OpFlags.Implicit),
            (TypeKind.Opaque, _) or (_, TypeKind.Opaque) => builder.Reinterpret(value, type),
            (TypeKind.Float, _) or (_, TypeKind.Float) or (TypeKind.Integer, TypeKind.Reference)
                or (TypeKind.Reference, TypeKind.Integer) =>
                throw builder.Mismatch(from, type),
            _ => builder.Reinterpret(value, type),
        };
    }

    public static ValueId Reinterpret(this BodyBuilder builder, ValueId value, IrType type) =>
        builder.Emit(Opcode.Reinterpret, type, [value], OpFlags.Implicit);

    /// <summary>The error for the instruction being lifted.</summary>
    public static InvalidBodyException Invalid(this BodyBuilder builder, string problem) =>
        MethodCode.Invalid(builder.Origin, problem);

    private static InvalidBodyException Mismatch(this BodyBuilder builder, IrType from, IrType to) =>
        builder.Invalid($"a value of the type {from} cannot be used as {to}.");
}
