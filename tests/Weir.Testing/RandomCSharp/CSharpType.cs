using static System.FormattableString;

namespace Weir.Testing;

internal enum TypeFamily
{
    Integer,
    Enum,
    Float,
    Array,
    Span,
    Pointer,
    Other,
}

/// <summary>A type of the generated programs. Those that C# lacks are declared in the <see cref="Prelude"/>.</summary>
internal sealed record CSharpType(string Name, TypeFamily Family = TypeFamily.Other, int Bits = 0, bool IsSigned = false)
{
    /// <summary>Every array, span and pointer has at least so many elements, so most indices can be kept in bounds.</summary>
    public const int MinLength = 4;

    public static readonly CSharpType Int = new("int", TypeFamily.Integer, 32, IsSigned: true);
    public static readonly CSharpType UInt = new("uint", TypeFamily.Integer, 32);
    public static readonly CSharpType Long = new("long", TypeFamily.Integer, 64, IsSigned: true);
    public static readonly CSharpType ULong = new("ulong", TypeFamily.Integer, 64);
    public static readonly CSharpType Short = new("short", TypeFamily.Integer, 16, IsSigned: true);
    public static readonly CSharpType Byte = new("byte", TypeFamily.Integer, 8);
    public static readonly CSharpType Float = new("float", TypeFamily.Float, 32, IsSigned: true);
    public static readonly CSharpType Double = new("double", TypeFamily.Float, 64, IsSigned: true);
    public static readonly CSharpType Bool = new("bool");
    public static readonly CSharpType Pair = new("Pair");
    public static readonly CSharpType Cell = new("Cell");
    public static readonly CSharpType String = new("string");
    public static readonly CSharpType Object = new("object");
    public static readonly CSharpType NullableInt = new("int?");

    /// <summary>A method's type parameter, which stands for <see cref="Pair"/> or <see cref="Cell"/>.</summary>
    public static readonly CSharpType Parameter = new("T");

    /// <summary>The native integers count as 32 bits wide, because their constants are.</summary>
    public static readonly CSharpType[] Numbers =
    [
        Int, UInt, Long, ULong, Short, Byte, Float, Double,
        new("ushort", TypeFamily.Integer, 16), new("char", TypeFamily.Integer, 16), new("sbyte", TypeFamily.Integer, 8, true),
        new("nint", TypeFamily.Integer, 32, true), new("nuint", TypeFamily.Integer, 32),
        new("Narrow", TypeFamily.Enum, 8), new("Wide", TypeFamily.Enum, 64, true),
    ];

    public CSharpType? Element { get; private init; }

    public bool IsIntegral => Family is TypeFamily.Integer or TypeFamily.Enum;

    public bool IsNumber => IsIntegral || Family == TypeFamily.Float;

    public bool IsNullable => this == Cell || this == String || this == Object || this == NullableInt;

    public Int128 Min => IsSigned ? -(Int128.One << (Bits - 1)) : 0;

    public Int128 Max => Min + (Int128.One << Bits) - 1;

    public CSharpType Array => new($"{Name}[]", TypeFamily.Array) { Element = this };

    public CSharpType Span => new($"Span<{Name}>", TypeFamily.Span) { Element = this };

    public CSharpType Pointer => new($"{Name}*", TypeFamily.Pointer) { Element = this };

    /// <summary>The simplest expression of the type.</summary>
    public Node Zero => Family switch
    {
        _ when IsNumber => Literal(0),
        _ when this == Bool => Node.Expression(this, $"false"),
        TypeFamily.Array => Node.Expression(this, $"(new {Element}[{MinLength}])"),
        _ => Node.Expression(this, $"default({Name})"),
    };

    public Int128 Wrap(Int128 value) => ((value - Min) & (Max - Min)) + Min;

    /// <summary>A constant of exactly this numeric type, wrapped into its range.</summary>
    public Node Literal(Int128 value)
    {
        value = IsIntegral ? Wrap(value) : value;
        string? suffix = Name switch
        {
            "int" => "",
            "uint" => "u",
            "long" => "L",
            "ulong" => "UL",
            "float" or "double" => Name[..1],
            _ => null,
        };
        string digits = value < 0 ? Invariant($"({value}{suffix})") : Invariant($"{value}{suffix}");
        return suffix is null ? Node.Expression(this, $"({Name}){digits}") : Node.Expression(this, $"{digits}");
    }

    public override string ToString() => Name;
}
