namespace Weir.Ir;

/// <summary>What kind of thing a value is.</summary>
public enum TypeKind : byte
{
    /// <summary>No value.</summary>
    Void,

    /// <summary>An integer of 1 to 64 bits. Ops, not types, say whether it is read as signed.</summary>
    Integer,

    /// <summary>An integer or unmanaged pointer of the platform's width, which may be 32 or 64 bits.</summary>
    NativeInteger,

    /// <summary>An IEEE 754 number of 32 or 64 bits.</summary>
    Float,

    /// <summary>A reference to an object or cell, or null.</summary>
    Reference,

    /// <summary>The address of a variable, field or element, which the garbage collector tracks.</summary>
    Address,

    /// <summary>
    /// Anything else: a struct, a generic parameter, an unresolved or dynamic type. Nothing is known of its values.
    /// </summary>
    Opaque,
}

/// <summary>
/// The type of a value: how the machine holds it, and for an integer which values it can have. A .NET <c>byte</c> is held in
/// 32 bits and declared with 8 unsigned ones; an array's length is declared with 31. Every value fits its declared type.
/// </summary>
public readonly record struct IrType
{
    private readonly uint _packed;

    private IrType(TypeKind kind, int bits = 0, int declaredBits = 0, bool isUnsigned = false) =>
        _packed = (uint)kind | (uint)bits << 8 | (uint)declaredBits << 16 | (isUnsigned ? 1u << 24 : 0);

    /// <summary>The type of an op without a result.</summary>
    public static IrType Void => default;

    /// <summary>A signed 32-bit integer.</summary>
    public static IrType Int32 => new(TypeKind.Integer, 32, 32);

    /// <summary>A signed 64-bit integer.</summary>
    public static IrType Int64 => new(TypeKind.Integer, 64, 64);

    /// <summary>A signed integer of the platform's width.</summary>
    public static IrType NativeInteger => new(TypeKind.NativeInteger);

    /// <summary>An unsigned integer of the platform's width, or an unmanaged pointer.</summary>
    public static IrType NativeUnsigned => new(TypeKind.NativeInteger, isUnsigned: true);

    /// <summary>A single-precision number.</summary>
    public static IrType Float32 => new(TypeKind.Float, 32);

    /// <summary>A double-precision number.</summary>
    public static IrType Float64 => new(TypeKind.Float, 64);

    /// <inheritdoc cref="TypeKind.Reference"/>
    public static IrType Reference => new(TypeKind.Reference);

    /// <inheritdoc cref="TypeKind.Address"/>
    public static IrType Address => new(TypeKind.Address);

    /// <inheritdoc cref="TypeKind.Opaque"/>
    public static IrType Opaque => new(TypeKind.Opaque);

    /// <summary>The kind of the type.</summary>
    public TypeKind Kind => (TypeKind)(byte)_packed;

    /// <summary>The width in which an integer or float is held and computed with; otherwise 0.</summary>
    public int Bits => (byte)(_packed >> 8);

    /// <summary>The low bits that decide an integer's value; the others are their zero or sign extension.</summary>
    public int DeclaredBits => (byte)(_packed >> 16);

    /// <summary>Whether the declared bits are extended with zeros, and the value is shown without a sign.</summary>
    public bool IsUnsigned => _packed >> 24 != 0;

    /// <summary>Whether this is an integer of known width.</summary>
    public bool IsInteger => Kind == TypeKind.Integer;

    /// <summary>An integer's <see cref="Bits"/>, all set.</summary>
    public ulong Mask => ulong.MaxValue >> (64 - Bits);

    /// <summary>
    /// An integer that is held in <paramref name="bits"/> and has the values of <paramref name="declaredBits"/>.
    /// </summary>
    public static IrType Integer(int bits, int declaredBits, bool isUnsigned)
    {
        if (declaredBits < 1 || declaredBits > bits || bits > 64)
            throw new ArgumentOutOfRangeException(nameof(declaredBits), "An integer has 1 <= declared bits <= bits <= 64.");
        return new(TypeKind.Integer, bits, declaredBits, isUnsigned);
    }

    /// <summary>Whether the machine holds both types alike, so that one op can take both.</summary>
    public bool IsHeldLike(IrType other) => (ushort)_packed == (ushort)other._packed;

    /// <summary>Whether every value of this type is, bit for bit, a value of <paramref name="other"/>.</summary>
    public bool FitsIn(IrType other) =>
        IsHeldLike(other) && (other.DeclaredBits == other.Bits || !IsInteger || (IsUnsigned == other.IsUnsigned
            ? DeclaredBits <= other.DeclaredBits
            : IsUnsigned && DeclaredBits < other.DeclaredBits));

    /// <summary>
    /// The integer of this type that has the low declared bits of <paramref name="value"/>, sign-extended from
    /// <see cref="Bits"/>.
    /// </summary>
    public long Wrap(long value)
    {
        int unused = 64 - DeclaredBits;
        return IsUnsigned && DeclaredBits < Bits ? value << unused >>> unused : value << unused >> unused;
    }

    /// <inheritdoc/>
    public override string ToString() => Kind switch
    {
        TypeKind.Void => "void",
        TypeKind.Integer => $"{(IsUnsigned ? 'u' : 'i')}{DeclaredBits}{(DeclaredBits < Bits ? $":{Bits}" : "")}",
        TypeKind.NativeInteger => IsUnsigned ? "nuint" : "nint",
        TypeKind.Float => $"f{Bits}",
        TypeKind.Reference => "ref",
        TypeKind.Address => "addr",
        _ => "opaque",
    };
}
