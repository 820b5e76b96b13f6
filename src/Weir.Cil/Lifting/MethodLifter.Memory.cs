using System.Reflection.Metadata;
using System.Reflection.Metadata.Ecma335;
using Weir.Ir;

namespace Weir.Cil;

// The instructions that touch memory or name something in the metadata.
internal sealed partial class MethodLifter
{
    private const OpFlags NullCheck = OpFlags.MayThrow | OpFlags.Dereferences;

    private static IrType ResultOf(in Form form, Shape named) => Shape.ToIr(form.Result ?? named.Type);

    private void LoadString(int token)
    {
        if (!_module.Metadata.HasString(token))
            throw _builder.Invalid("the token names no string.");
        _stack.Push(_builder.Emit(Opcode.String, IrType.Reference, [], OpFlags.NotNull, _module.SymbolOf(token).Handle));
    }

    private void LoadToken(in Form form, int token)
    {
        bool isMember = (HandleKind)(token >>> 24) is HandleKind.TypeDefinition or HandleKind.TypeReference
            or HandleKind.TypeSpecification or HandleKind.FieldDefinition or HandleKind.MethodDefinition
            or HandleKind.MethodSpecification or HandleKind.MemberReference;
        if (!isMember || !_module.Metadata.HasRow(token))
            throw _builder.Invalid("the token names no type, field or method.");
        Emit(form, IrType.Opaque, [], OpFlags.None, token);
    }

    private void AccessField(in Form form, int token)
    {
        Shape field = _module.Shapes.OfField(token);
        ReadOnlySpan<ValueId> operands = _stack.Pop(form.Pops);
        OpFlags flags = form.Flags;
        if (form.Family == Family.Field)
        {
            if (field.Has(ShapeFlags.Static))
                flags = OpFlags.MayThrow; // The object is ignored.
            else if (IsInFrame(operands[0]) || (form.Code == Opcode.LoadField && IsStruct(operands[0], token)))
                flags &= ~NullCheck;
        }

        Emit(form, ResultOf(form, field), operands, flags, token);
    }

    private bool IsStruct(ValueId value, int field) =>
        _builder.TypeOf(value).Kind == TypeKind.Opaque && _module.Shapes.OfOwner(field).Has(ShapeFlags.PlainValue);

    /// <summary>Whether a value is the address of a variable or of a field in one, and so can always be accessed.</summary>
    private bool IsInFrame(ValueId address)
    {
        ref readonly Op op = ref _builder.Body[address];
        return op.Code == Opcode.SlotAddress || (op.Code == Opcode.FieldAddress && !op.Has(OpFlags.MayThrow));
    }

    private void AccessMemory(in Form form, int token)
    {
        Shape type = form.OperandSize == 0 ? default : _module.Shapes.OfType(token);
        ReadOnlySpan<ValueId> operands = _stack.Pop(form.Pops);
        OpFlags flags = form.Family == Family.Indirect && IsInFrame(operands[0]) ? OpFlags.None : form.Flags;
        Emit(form, ResultOf(form, type), operands, flags, token);
    }

    /// <summary>
    /// <c>ldlen</c> gives a native integer, which compilers at once convert or test for zero: those take it as it is.
    /// </summary>
    private void LoadLength(in Form form, int next)
    {
        Emit(form, Shape.ToIr(CilType.Length), _stack.Pop(1), form.Flags);
        if (!TakesAnyWidth(next))
            _stack.Push(_builder.Widen(_stack.Pop(), IrType.NativeUnsigned));
    }

    private bool TakesAnyWidth(int offset)
    {
        if (_code.Has(offset, Marks.Leader))
            return false;
        Instruction consumer = _code.At(offset);
        return consumer.Form.Instruction == ILOpCode.Ldc_i4_0
            ? !_code.Has(consumer.End, Marks.Leader) && _code.At(consumer.End).Family is Family.Compare or Family.BranchCompare
            : consumer.Family is Family.Convert or Family.BranchTrue or Family.BranchFalse;
    }

    private void UseType(in Form form, int token)
    {
        Shape type = _module.Shapes.OfType(token);
        OpFlags flags = form.Flags;

        // A reference or an empty Nullable is boxed as null, and null can be unboxed as either.
        if (form.Code != Opcode.NewArray && !type.Has(ShapeFlags.PlainValue))
            flags &= ~(OpFlags.NotNull | OpFlags.Dereferences);
        Emit(form, ResultOf(form, type), _stack.Pop(form.Pops), flags, token);
    }

    private void Call(in Form form, int token)
    {
        Shape callee = _module.Shapes.OfCallee(token);
        if (token >>> 24 == (int)TableIndex.StandAloneSig != (form.Code == Opcode.CallIndirect))
            throw _builder.Invalid("calli takes a signature, and the other calls a method.");
        if (!callee.Has(ShapeFlags.HasThis) && form.Code is Opcode.New or Opcode.CallVirtual)
            throw _builder.Invalid("the method is static.");
        switch (form.Family)
        {
            case Family.New:
                IrType type = _module.Shapes.OfOwner(token).IrType;
                OpFlags flags = type == IrType.Reference ? form.Flags : OpFlags.MayThrow;
                Emit(form, type, _stack.Pop(callee.Arguments - 1), flags, token);
                break;
            case Family.FunctionAddress:
                Emit(form, IrType.NativeUnsigned, _stack.Pop(form.Pops), form.Flags, token);
                break;
            default:
                Emit(form, callee.IrType, _stack.Pop(callee.Arguments + form.Pops), form.Flags, token);
                break;
        }
    }
}
