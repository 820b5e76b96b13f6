namespace Weir.Testing;

/// <summary>Constants, operators, comparisons and conversions, by the tables of ECMA-335, III.1.5.</summary>
internal sealed partial class IlTypeChecker
{
    private static Type TypeNamed(string suffix) => suffix switch
    {
        "i1" or "u1" => typeof(sbyte),
        "i2" or "u2" => typeof(short),
        "i4" or "u4" => typeof(int),
        "i8" or "u8" => typeof(long),
        "i" or "u" => typeof(nint),
        "r4" => typeof(float),
        "r8" or "r" => typeof(double),
        _ => throw new ArgumentOutOfRangeException(nameof(suffix)),
    };

    /// <summary>The type in which two numbers are combined; null if they cannot be.</summary>
    private static StackType? Common(StackType left, StackType right) =>
        (left.IsInteger || left.Kind == StackKind.Float) && left.Kind == right.Kind ? left
        : left.IsIndex && right.IsIndex ? StackType.NativeInt
        : null;

    private bool Arithmetic()
    {
        switch (_current.Stem)
        {
            case "ldc":
                Push(TypeNamed(_current.Suffix));
                break;
            case "add" or "sub" or "mul" or "div" or "rem" or "and" or "or" or "xor":
                Binary(right: Pop(), left: Pop());
                break;
            case "shl" or "shr":
                PopIndex();
                goto case "not";
            case "not":
                Push(Pop(value => value.IsInteger, "an integer"));
                break;
            case "neg":
                Push(Pop(value => value.IsInteger || value.Kind == StackKind.Float, "a number"));
                break;
            case "ckfinite":
                Push(Pop(value => value.Kind == StackKind.Float, "a float"));
                break;
            case "beq" or "bne" or "bge" or "bgt" or "ble" or "blt":
                Compare(right: Pop(), left: Pop());
                break;
            case "ceq" or "cgt" or "clt":
                Compare(right: Pop(), left: Pop());
                Push(StackType.Int32);
                break;
            case "conv":
                bool takesAddresses = _current.Suffix is "i" or "u" or "i8" or "u8";
                Pop(value => value.IsInteger || value.Kind == StackKind.Float
                    || (takesAddresses && value.Kind != StackKind.Value),
                    "a number");
                Push(TypeNamed(_current.Suffix));
                break;
            default:
                return false;
        }

        return true;
    }

    private void Binary(StackType left, StackType right)
    {
        bool takesFloats = _current.Code.Name is "add" or "sub" or "mul" or "div" or "rem";
        bool adds = _current.Code.Name is "add" or "add.ovf.un", subtracts = _current.Code.Name is "sub" or "sub.ovf.un";
        Push((left.Kind, right.Kind) switch
        {
            (StackKind.ByRef, StackKind.ByRef) when subtracts => StackType.NativeInt,
            (StackKind.ByRef, _) when right.IsIndex && (adds || subtracts) => left,
            (_, StackKind.ByRef) when left.IsIndex && adds => right,
            _ when Common(left, right) is { } common && (common.IsInteger || takesFloats) => common,
            _ => throw Error($"{left} and {right} cannot be combined"),
        });
    }

    private void Compare(StackType left, StackType right)
    {
        bool takesReferences = _current.Stem is "beq" or "bne" or "ceq" || _current.Code.Name == "cgt.un";
        bool areReferences = left.Kind == StackKind.Reference && right.Kind == StackKind.Reference;
        if (Common(left, right) is null && !(left.IsAddress && right.IsAddress) && !(areReferences && takesReferences))
            Fail($"{left} and {right} cannot be compared");
    }
}
