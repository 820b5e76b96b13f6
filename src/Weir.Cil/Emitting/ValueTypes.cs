using System.Reflection.Metadata;
using Mono.Cecil;
using Weir.Ir;
using GenericParameter = Mono.Cecil.GenericParameter;
using TypeReference = Mono.Cecil.TypeReference;

namespace Weir.Cil;

/// <summary>The .NET type of a value, for the local that is to hold it. The op that computes the value names the type.</summary>
internal sealed class ValueTypes(Operands operands)
{
    /// <summary>How far a type is sought through operands, as that of an element is through its array.</summary>
    public const int MaxDepth = 4;

    private Body _body = null!;
    private Mono.Cecil.MethodDefinition _method = null!;

    /// <summary>The number of slots that are the original's parameters and locals.</summary>
    public int DeclaredCount { get; private set; }

    public int ArgumentCount { get; private set; }

    /// <summary>The exact types of further slots, as far as they are known yet.</summary>
    public Dictionary<int, TypeReference> OfNewSlots { get; } = [];

    private TypeSystem System => _method.Module.TypeSystem;

    public void Start(Body body, Mono.Cecil.MethodDefinition method)
    {
        (_body, _method) = (body, method);
        OfNewSlots.Clear();
        ArgumentCount = method.Parameters.Count + (method.HasThis && !method.ExplicitThis ? 1 : 0);
        DeclaredCount = ArgumentCount + (method.Body.HasVariables ? method.Body.Variables.Count : 0);
    }

    /// <summary>
    /// The type for a local of an IR type, given the exact type of its values if that is known. The runtime asks no more of a
    /// reference or an address than that it is one, but a struct has no substitute.
    /// </summary>
    public TypeReference ForLocal(IrType type, TypeReference? exact) => type.Kind switch
    {
        TypeKind.Integer => (type.DeclaredBits, type.IsUnsigned) switch
        {
            (8, false) => System.SByte,
            (8, true) => System.Byte,
            (16, false) => System.Int16,
            (16, true) => System.UInt16,
            _ => type.Bits == 64 ? System.Int64 : System.Int32,
        },
        TypeKind.NativeInteger => System.IntPtr,
        TypeKind.Float => type.Bits == 64 ? System.Double : System.Single,
        TypeKind.Reference => exact ?? System.Object,
        TypeKind.Address => exact as ByReferenceType ?? new ByReferenceType(System.Byte),
        _ => exact ?? throw new UnwritableBodyException("a value needs a local, and its type is not known"),
    };

    /// <summary>The exact type of a value, or null if it is not known.</summary>
    public TypeReference? Of(ValueId value, int depth = MaxDepth)
    {
        ref readonly Op op = ref _body[value];
        ILOpCode instruction = new OpDetail(op.Detail).Instruction;
        TypeReference? First() => depth == 0 ? null : Of(_body.Operand(_body[value], 0), depth - 1);
        return op.Code switch
        {
            Opcode.String => System.String,
            Opcode.LoadSlot => Declared(op.Slot.Index) ?? OfNewSlots.GetValueOrDefault(op.Slot.Index),
            Opcode.SlotAddress => AddressOf(Declared(op.Slot.Index)),
            Opcode.LoadField or Opcode.LoadStatic => FieldType(op.Symbol),
            Opcode.FieldAddress or Opcode.StaticAddress => AddressOf(FieldType(op.Symbol)),
            Opcode.LoadElement when instruction != ILOpCode.Ldelem => (First() as ArrayType)?.ElementType,
            Opcode.Load when instruction != ILOpCode.Ldobj => (First() as ByReferenceType)?.ElementType,
            Opcode.LoadElement or Opcode.Load => Named(op.Symbol),
            Opcode.Cast or Opcode.TryCast when instruction == ILOpCode.Unbox_any || Shape(op.Symbol).Type == CilType.Reference =>
                Named(op.Symbol),
            Opcode.ElementAddress or Opcode.Unbox => AddressOf(Named(op.Symbol)),
            Opcode.NewArray => Named(op.Symbol) is { } element ? new ArrayType(element) : null,
            Opcode.CaughtException => Caught(_body.Flow.Regions[_body.Flow.RegionOf(op.Block).Index]),
            Opcode.New => Owner(op.Symbol),
            Opcode.Call or Opcode.CallVirtual or Opcode.CallIndirect => ReturnType(op.Symbol),
            Opcode.Add or Opcode.Subtract when op.Type.Kind == TypeKind.Address => First(),
            Opcode.Reinterpret when op.Type.Kind == TypeKind.Opaque && _body[_body.Operand(op, 0)].Type == op.Type => First(),
            Opcode.Intrinsic when instruction == ILOpCode.Mkrefany => System.TypedReference,
            Opcode.Intrinsic when instruction == ILOpCode.Refanyval => AddressOf(Named(op.Symbol)),
            _ => null,
        };
    }

    /// <summary>The type that an op declares for one of its operands, or null if it declares none.</summary>
    public TypeReference? ExpectedBy(in Op user, int index)
    {
        switch (user.Code)
        {
            case Opcode.StoreSlot: return Declared(user.Slot.Index);
            case Opcode.Return: return Bare(_method.ReturnType);
            case Opcode.StoreStatic or Opcode.StoreField when index == user.OperandCount - 1: return FieldType(user.Symbol);
            case Opcode.StoreElement when index == 2: return (Of(_body.Operand(user, 0)) as ArrayType)?.ElementType;
            case Opcode.Store when index == 1: return (Of(_body.Operand(user, 0)) as ByReferenceType)?.ElementType;
            case Opcode.LoadField or Opcode.StoreField or Opcode.FieldAddress: return Owner(user.Symbol);
            case Opcode.Call or Opcode.CallVirtual or Opcode.New or Opcode.FunctionAddress
                when operands[user.Symbol] is MethodReference callee:
                int parameter = user.Code == Opcode.FunctionAddress ? -1 : index - (user.OperandCount - callee.Parameters.Count);
                return parameter < 0 ? Owner(user.Symbol) : Instantiate(callee.Parameters[parameter].ParameterType, callee);
            default: return null;
        }
    }

    /// <summary>Whether two types are written alike in a signature.</summary>
    public static bool AreSame(TypeReference left, TypeReference right) => (left, right) switch
    {
        _ when left == right => true,
        (GenericParameter a, GenericParameter b) => a.Type == b.Type && a.Position == b.Position,
        (GenericInstanceType a, GenericInstanceType b) => a.ElementType == b.ElementType
            && a.GenericArguments.Zip(b.GenericArguments).All(pair => AreSame(pair.First, pair.Second)),
        (ArrayType a, ArrayType b) => a.IsVector == b.IsVector && a.Rank == b.Rank && AreSame(a.ElementType, b.ElementType),
        (ByReferenceType a, ByReferenceType b) => AreSame(a.ElementType, b.ElementType),
        (PointerType a, PointerType b) => AreSame(a.ElementType, b.ElementType),
        _ => left.IsPrimitive && left.MetadataType == right.MetadataType
            || (left.MetadataType == right.MetadataType && left.MetadataType is MetadataType.String or MetadataType.Object),
    };

    private static ByReferenceType? AddressOf(TypeReference? type) => type is null or ByReferenceType ? null : new(type);

    private static TypeReference Bare(TypeReference type)
    {
        while (type is IModifierType or PinnedType or SentinelType)
            type = ((Mono.Cecil.TypeSpecification)type).ElementType;
        return type;
    }

    /// <summary>A type from a member's signature, with the type arguments that the member is named with.</summary>
    private static TypeReference? Instantiate(TypeReference type, Mono.Cecil.MemberReference member)
    {
        TypeReference? Inner(TypeReference inner) => Instantiate(inner, member);
        switch (type = Bare(type))
        {
            case { ContainsGenericParameter: false }:
                return type;
            case GenericParameter { Type: GenericParameterType.Method } parameter:
                return (member as GenericInstanceMethod)?.GenericArguments.ElementAtOrDefault(parameter.Position);
            case GenericParameter parameter:
                return (member.DeclaringType as GenericInstanceType)?.GenericArguments.ElementAtOrDefault(parameter.Position);
            case ByReferenceType address:
                return AddressOf(Inner(address.ElementType));
            case PointerType pointer:
                return Inner(pointer.ElementType) is { } target ? new PointerType(target) : null;
            case ArrayType array when Inner(array.ElementType) is { } element:
                var copy = new ArrayType(element, array.Rank);
                for (int i = 0; !array.IsVector && i < array.Rank; i++)
                    copy.Dimensions[i] = array.Dimensions[i];
                return copy;
            case GenericInstanceType generic:
                var instance = new GenericInstanceType(generic.ElementType);
                foreach (TypeReference argument in generic.GenericArguments)
                {
                    if (Inner(argument) is not { } known)
                        return null;
                    instance.GenericArguments.Add(known);
                }

                return instance;
            default:
                return null;
        }
    }

    private TypeReference? Declared(int slot)
    {
        int parameter = slot - (ArgumentCount - _method.Parameters.Count);
        if (slot >= ArgumentCount)
            return slot < DeclaredCount ? Bare(_method.Body.Variables[slot - ArgumentCount].VariableType) : null;
        if (parameter >= 0)
            return Bare(_method.Parameters[parameter].ParameterType);

        TypeReference self = _method.DeclaringType;
        if (self.HasGenericParameters)
        {
            var instance = new GenericInstanceType(self);
            foreach (GenericParameter own in self.GenericParameters)
                instance.GenericArguments.Add(own);
            self = instance;
        }

        return _body.Slots[slot].Type == IrType.Address ? AddressOf(self) : self;
    }

    private TypeReference? FieldType(Symbol symbol) =>
        operands[symbol] is FieldReference field ? Instantiate(field.FieldType, field) : null;

    private TypeReference? ReturnType(Symbol symbol) => operands[symbol] switch
    {
        MethodReference callee => Instantiate(callee.ReturnType, callee),
        CallSite site => Bare(site.ReturnType),
        _ => null,
    };

    private TypeReference? Owner(Symbol symbol)
    {
        if (operands[symbol] is not Mono.Cecil.MemberReference { DeclaringType: { } owner } member || !IsOwn(symbol))
            return null;
        int token = member is GenericInstanceMethod generic ? generic.ElementMethod.MetadataToken.ToInt32() : (int)symbol.Handle;
        return InSignature(owner, operands.Module.Shapes.OfOwner(token));
    }

    private TypeReference? Caught(Region handler) => handler.CatchType == default ? null : Named(handler.CatchType);

    private TypeReference? Named(Symbol symbol) =>
        operands[symbol] is TypeReference type ? InSignature(type, Shape(symbol)) : null;

    private Shape Shape(Symbol symbol) => IsOwn(symbol) ? operands.Module.Shapes.OfType((int)symbol.Handle) : new(CilType.Opaque);

    private bool IsOwn(Symbol symbol) => operands.Module.SymbolOf((int)symbol.Handle) == symbol;

    /// <summary>A signature says whether a type is a value type. A token for a type of another assembly does not.</summary>
    private static TypeReference? InSignature(TypeReference type, Shape shape)
    {
        bool statesItsKind = type is Mono.Cecil.TypeDefinition or Mono.Cecil.TypeSpecification or GenericParameter;
        if (statesItsKind || shape.Type == CilType.Reference)
            return Bare(type);
        if (shape.Type == CilType.Opaque && !shape.Has(ShapeFlags.PlainValue))
            return null;
        type.IsValueType = true;
        return type;
    }
}
