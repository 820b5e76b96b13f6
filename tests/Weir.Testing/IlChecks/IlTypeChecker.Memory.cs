using System.Globalization;
using System.Reflection;
using System.Reflection.Emit;

namespace Weir.Testing;

/// <summary>Variables, addresses, fields and arrays.</summary>
internal sealed partial class IlTypeChecker
{
    /// <summary>Whether what is held as one type may be read as another.</summary>
    private static bool IsReadableAs(Type held, Type read) =>
        StackType.Reduce(held) == StackType.Reduce(read)
            || (IsReference(held) && IsReference(read) && read.IsAssignableFrom(held));

    private static bool IsReference(Type type) => StackType.Of(type).Kind == StackKind.Reference;

    private bool Memory()
    {
        switch (_current.Stem)
        {
            case "ldarg" or "ldloc":
                Push(Variable());
                break;
            case "ldarga" or "ldloca":
                Push(StackType.AddressOf(Variable()));
                break;
            case "starg" or "stloc":
                Pop(Variable());
                break;
            case "ldind" or "ldobj":
                Load(PopAddress().Types);
                break;
            case "stind" or "stobj":
                Store(Pop(), PopAddress().Types);
                break;
            case "cpobj":
                Load(PopAddress().Types);
                Store(Pop(), PopAddress().Types);
                break;
            case "initobj":
                Store(StackType.Of(TypeOperand()), PopAddress().Types);
                break;
            case "cpblk" or "initblk":
                PopIndex();
                Pop(value => _current.Stem == "cpblk" ? value.IsAddress : value.Kind == StackKind.Int32, "a source");
                PopAddress();
                break;
            case "localloc":
                PopIndex();
                Require(_stack.Count == 0 && EnclosingHandler() is null, "this needs an empty stack, outside handlers");
                Push(StackType.NativeInt);
                break;
            case "ldfld" or "ldflda" or "stfld" or "ldsfld" or "ldsflda" or "stsfld":
                Field(_method.Module.ResolveField(_current.Operand, _typeArguments, _methodArguments)!);
                break;
            case "newarr":
                PopIndex();
                Push(TypeOperand().MakeArrayType());
                break;
            case "ldlen":
                PopArray();
                Push(StackType.NativeInt);
                break;
            case "ldelem":
                Load(PopElement());
                break;
            case "ldelema":
                Require(Array.TrueForAll(PopElement(), held => IsReadableAs(held, TypeOperand())), "the array has another type");
                Push(StackType.AddressOf(TypeOperand()));
                break;
            case "stelem":
                // The runtime itself checks a reference against the array's true type.
                Store(Pop(), Array.ConvertAll(PopElement(), held => IsReference(held) ? typeof(object) : held));
                break;
            default:
                return false;
        }

        return true;
    }

    private Type Variable()
    {
        Type[] variables = _current.Stem.Contains("arg", StringComparison.Ordinal) ? _arguments : _locals;
        int index = _current.Suffix == "" ? _current.Operand : int.Parse(_current.Suffix, CultureInfo.InvariantCulture);
        return index < variables.Length ? variables[index] : throw Error("there is no such variable");
    }

    private Type TypeOperand() => _method.Module.ResolveType(_current.Operand, _typeArguments, _methodArguments);

    private Type AccessedType() =>
        _current.Code.OperandType == OperandType.InlineType ? TypeOperand() : _current.Suffix == "ref"
            ? typeof(object)
            : TypeNamed(_current.Suffix);

    /// <summary>
    /// Reads a place that has one of the given types. Nothing is known of the place behind an unmanaged pointer.
    /// </summary>
    private void Load(Type[] held)
    {
        Type read = AccessedType();
        if (Array.Find(held, type => !IsReadableAs(type, read)) is { } other)
            Fail($"the place holds {other}, not {read}");
        Push(_current.Suffix == "ref" ? new StackType(StackKind.Reference, held) : StackType.Of(read));
    }

    private void Store(StackType value, Type[] held)
    {
        Type written = AccessedType();
        if (!value.IsAssignableTo(written))
            Fail($"found {value}, expected {written}");
        if (Array.Find(held, type => IsReference(type) ? !value.IsAssignableTo(type) : !IsReadableAs(type, written)) is { } other)
            Fail($"the place holds {other}, so {value} cannot be stored as {written}");
    }

    private StackType PopAddress() => Pop(value => value.IsAddress, "an address");

    private StackType PopArray() =>
        Pop(value => value.Kind == StackKind.Reference && value.All(type => type.IsSZArray), "an array");

    private Type[] PopElement()
    {
        PopIndex();
        return Array.ConvertAll(PopArray().Types, array => array.GetElementType()!);
    }

    private void Field(FieldInfo field)
    {
        if (_current.Stem is "stfld" or "stsfld")
            Pop(field.FieldType);
        bool isUnmanaged = field.Attributes.HasFlag(FieldAttributes.HasFieldRVA);
        if (_current.Stem is "ldsfld" or "ldsflda" or "stsfld")
        {
            Require(field.IsStatic, "the field is not static");
        }
        else
        {
            Type owner = field.DeclaringType!;
            isUnmanaged |= Pop(
                value => field.IsStatic || value.IsAssignableTo(ThisOf(owner))
                    || (_current.Stem == "ldfld" && value.IsAssignableTo(owner)),
                owner).Kind == StackKind.NativeInt;
        }

        if (_current.Stem is "ldfld" or "ldsfld")
            Push(field.FieldType);
        else if (_current.Stem is "ldflda" or "ldsflda")
            Push(isUnmanaged ? StackType.NativeInt : StackType.AddressOf(field.FieldType));
    }
}
