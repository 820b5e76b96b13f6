using System.Reflection;

namespace Weir.Testing;

internal enum StackKind
{
    Int32,
    Int64,
    NativeInt,
    Float,
    Reference,
    ByRef,
    Value,
}

/// <summary>What an entry of the evaluation stack holds (ECMA-335, III.1.1 and III.1.8.1.2).</summary>
/// <param name="Kind">
/// Its kind. A generic parameter that may be a struct is a <see cref="StackKind.Value"/> until it is boxed.
/// </param>
/// <param name="Types">
/// The type of a value; or all that a reference or a managed pointer may lead to, so that a merge loses nothing. Null has none.
/// </param>
internal readonly record struct StackType(StackKind Kind, Type[] Types)
{
    public static readonly StackType Int32 = new(StackKind.Int32, []);
    public static readonly StackType Int64 = new(StackKind.Int64, []);
    public static readonly StackType NativeInt = new(StackKind.NativeInt, []);
    public static readonly StackType Float = new(StackKind.Float, []);
    public static readonly StackType Null = new(StackKind.Reference, []);

    public bool IsIndex => Kind is StackKind.Int32 or StackKind.NativeInt;

    public bool IsInteger => IsIndex || Kind == StackKind.Int64;

    public bool IsAddress => Kind is StackKind.ByRef or StackKind.NativeInt;

    /// <summary>What a variable of a type puts on the stack.</summary>
    public static StackType Of(Type type)
    {
        if (type.IsByRef)
            return AddressOf(type.GetElementType()!);
        Type stored = Reduce(type);
        return stored == typeof(sbyte) || stored == typeof(short) || stored == typeof(int) ? Int32
            : stored == typeof(long) ? Int64
            : stored == typeof(nint) ? NativeInt
            : stored == typeof(float) || stored == typeof(double) ? Float
            : new(IsReference(type) ? StackKind.Reference : StackKind.Value, [type]);
    }

    public static StackType AddressOf(Type type) => new(StackKind.ByRef, [type]);

    public static StackType Boxed(Type type) => new(StackKind.Reference, [Nullable.GetUnderlyingType(type) ?? type]);

    /// <summary>
    /// The verification type (I.8.7): enums, signs, <c>bool</c>, <c>char</c> and the targets of pointers do not count.
    /// </summary>
    public static Type Reduce(Type type) =>
        type.IsPointer || type.IsFunctionPointer || type == typeof(nuint) ? typeof(nint)
        : type.IsGenericParameter ? type
        : Type.GetTypeCode(type) switch
        {
            TypeCode.Boolean or TypeCode.Byte or TypeCode.SByte => typeof(sbyte),
            TypeCode.Char or TypeCode.UInt16 or TypeCode.Int16 => typeof(short),
            TypeCode.UInt32 or TypeCode.Int32 => typeof(int),
            TypeCode.UInt64 or TypeCode.Int64 => typeof(long),
            _ => type,
        };

    /// <summary>
    /// Whether it may be stored in a variable, passed or returned. As III.1.6 allows, int32 and native int stand for each other,
    /// and a pointer may become managed. A managed pointer that became a number would be lost to the collector.
    /// </summary>
    public bool IsAssignableTo(Type type)
    {
        StackType target = Of(type);
        return target.Kind switch
        {
            StackKind.Int32 or StackKind.NativeInt => IsIndex,
            StackKind.ByRef =>
                Kind == StackKind.NativeInt || (Kind == StackKind.ByRef && All(own => Reduce(own) == Reduce(target.Types[0]))),
            StackKind.Reference => Kind == StackKind.Reference && All(type.IsAssignableFrom),
            StackKind.Value => Kind == StackKind.Value && Types[0] == type,
            _ => Kind == target.Kind,
        };
    }

    public bool All(Predicate<Type> test) => Array.TrueForAll(Types, test);

    /// <summary>
    /// What the entry holds where two paths meet (III.1.8.1.3); null if they do not agree. It is this one if that suffices.
    /// </summary>
    public StackType? Merge(StackType other) => (Kind, other.Kind) switch
    {
        (StackKind.ByRef, StackKind.NativeInt) or (StackKind.NativeInt, StackKind.Int32) => this,
        (StackKind.NativeInt, StackKind.ByRef) or (StackKind.Int32, StackKind.NativeInt) => other,
        _ when Kind != other.Kind => null,
        _ when other.All(Types.Contains) => this,
        (StackKind.Value, _) => null,
        _ => new(Kind, [.. Types.Union(other.Types)]),
    };

    public override string ToString() => Kind switch
    {
        StackKind.Reference when Types.Length == 0 => "null",
        StackKind.Reference or StackKind.ByRef or StackKind.Value => $"{Kind} {string.Join(" or ", Types.AsEnumerable())}",
        _ => Kind.ToString(),
    };

    private static bool IsReference(Type type) => type.IsGenericParameter
        ? type.GenericParameterAttributes.HasFlag(GenericParameterAttributes.ReferenceTypeConstraint) || DerivesFromClass(type)
        : !type.IsValueType;

    private static bool DerivesFromClass(Type parameter) => Array.Exists(parameter.GetGenericParameterConstraints(), constraint =>
        constraint.IsGenericParameter
            ? DerivesFromClass(constraint)
            : constraint.IsClass && !constraint.IsAssignableFrom(typeof(Enum)));
}
