using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

// Arithmetic, comparisons and conversions, typed by the tables of ECMA-335, III.1.5.
internal sealed partial class MethodLifter
{
    /// <summary>
    /// The bits of a float as those of a double. A NaN keeps its payload, which the processor's conversion may change.
    /// </summary>
    private static long WidenSingle(int bits)
    {
        float value = BitConverter.Int32BitsToSingle(bits);
        return float.IsNaN(value)
            ? (long)bits << 32 & long.MinValue | 0x7FFL << 52 | (bits & 0x7FFFFFL) << 29
            : BitConverter.DoubleToInt64Bits(value);
    }

    private void Binary(in Form form)
    {
        ValueId right = _stack.Pop(), left = _stack.Pop();
        IrType type = _builder.Common(_builder.TypeOf(left), _builder.TypeOf(right));
        OpFlags flags = form.Flags;
        if (type.Kind == TypeKind.Address && form.Code is Opcode.Add or Opcode.Subtract)
        {
            bool isDistance = form.Code == Opcode.Subtract && _builder.TypeOf(right).Kind == TypeKind.Address;
            Emit(form, isDistance ? IrType.NativeInteger : type, [left, right], flags);
            return;
        }

        if (type.Kind == TypeKind.Address)
            type = IrType.NativeInteger;
        else if (type.Kind == TypeKind.Float && form.Instruction is >= ILOpCode.Add and <= ILOpCode.Div or ILOpCode.Rem)
            flags = OpFlags.None;
        else if (type.Kind is TypeKind.Float or TypeKind.Reference)
            throw Inapplicable(type);
        bool isUnsigned = (flags & OpFlags.Unsigned) != 0;
        Emit(form, type, [_builder.Widen(left, type, isUnsigned), _builder.Widen(right, type, isUnsigned)], flags);
    }

    private void Shift(in Form form)
    {
        ValueId count = Integral(_stack.Pop()), value = Integral(_stack.Pop());
        Emit(form, Coercions.OnStack(_builder.TypeOf(value)), [value, count], form.Flags);
    }

    private void Unary(in Form form)
    {
        ValueId value = _stack.Pop();
        if (form.Code != Opcode.Negate || _builder.TypeOf(value).Kind != TypeKind.Float)
            value = Integral(value);
        Emit(form, Coercions.OnStack(_builder.TypeOf(value)), [value], OpFlags.None);
    }

    /// <summary>An operand that must be an integer of some width, or a value that may be one.</summary>
    private ValueId Integral(ValueId value) => _builder.TypeOf(value).Kind switch
    {
        TypeKind.Float or TypeKind.Reference => throw Inapplicable(_builder.TypeOf(value)),
        TypeKind.Address => _builder.Reinterpret(value, IrType.NativeInteger),
        _ => value,
    };

    private ValueId Compare(in Form form)
    {
        ValueId right = _stack.Pop(), left = _stack.Pop();
        IrType type = _builder.Common(_builder.TypeOf(left), _builder.TypeOf(right));
        Comparison comparison = form.Comparison;
        OpFlags flags = form.Flags;
        bool isUnsigned = flags != OpFlags.None;

        // There is no cne, so "obj != null" is compiled as "obj > null", unsigned.
        if (type.Kind == TypeKind.Reference && isUnsigned && comparison == Comparison.Greater
            && _builder.Body[right].Code == Opcode.Constant)
            comparison = Comparison.NotEqual;
        if (type.Kind == TypeKind.Float)
            flags = isUnsigned ? OpFlags.Unordered : OpFlags.None;
        else if (comparison == Comparison.NotEqual)
            flags = OpFlags.None;
        left = _builder.Widen(left, type, isUnsigned);
        right = _builder.Widen(right, type, isUnsigned);
        return _builder.Compare(Shape.ToIr(CilType.Bit), comparison, left, right, flags);
    }

    /// <summary>Returns the offset at which lifting goes on.</summary>
    private int Convert(in Form form, int next)
    {
        ValueId value = _stack.Pop();
        IrType from = _builder.TypeOf(value), type = Shape.ToIr(form.Result.GetValueOrDefault());
        OpFlags flags = from.Kind == TypeKind.Float ? form.Flags & ~OpFlags.Unsigned : form.Flags;
        if (form.Instruction == ILOpCode.Conv_r_un && !_code.Has(next, Marks.Leader)
            && _code.Bytes[next] == (byte)ILOpCode.Conv_r4)
            (type, next) = (IrType.Float32, next + 1); // The pair rounds once.

        if (from.Kind is TypeKind.Address or TypeKind.Reference && form.Instruction is ILOpCode.Conv_i or ILOpCode.Conv_u)
        {
            _stack.Push(_builder.Emit(Opcode.Reinterpret, type, [value]));
            _builder.Edit(_stack.Top).Detail = default(OpDetail).With(form.Instruction).Bits;
            return next;
        }

        if (from.Kind >= TypeKind.Reference)
            value = _builder.Reinterpret(value, from.Kind == TypeKind.Opaque ? IrType.Int64 : IrType.NativeInteger);
        Emit(form, type, [value], flags);
        return next;
    }

    private InvalidBodyException Inapplicable(IrType type) =>
        _builder.Invalid($"the instruction cannot take a value of the type {type}.");
}
