using Weir.Ir;

namespace Weir.Cil;

/// <summary>The few IR types that .NET values have, in one byte.</summary>
internal enum CilType : byte
{
    Void, Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64, Native, NativeUnsigned, Float32, Float64,
    Reference, Address, Opaque,

    /// <summary>The length of an array, string or span, which is never negative.</summary>
    Length,

    /// <summary>The result of a comparison. A <c>bool</c> in memory is any byte.</summary>
    Bit,
}

[Flags]
internal enum ShapeFlags : byte
{
    None = 0,

    /// <summary>A value type other than <c>Nullable</c>, so that its box is never null.</summary>
    PlainValue = 1 << 0,

    /// <summary><c>String</c>, <c>Array</c>, <c>Span</c> or <c>ReadOnlySpan</c>.</summary>
    HasLength = 1 << 1,

    /// <summary>A field that is known to be static.</summary>
    Static = 1 << 2,

    /// <summary>A method whose first argument is a <c>this</c> that its signature does not list.</summary>
    HasThis = 1 << 3,
}

/// <summary>
/// All that lifting needs of a type, field or callee. It is one word, so threads can share a cache of shapes without a lock:
/// at worst two of them compute the same one.
/// </summary>
internal readonly struct Shape(CilType type, ShapeFlags flags = ShapeFlags.None, int arguments = 0)
{
    public const int MaxArguments = ushort.MaxValue;

    private const int Computed = 1 << 15;

    private static readonly IrType[] IrTypes =
    [
        IrType.Void, IrType.Integer(32, 8, false), IrType.Integer(32, 8, true), IrType.Integer(32, 16, false),
        IrType.Integer(32, 16, true), IrType.Int32, IrType.Integer(32, 32, true), IrType.Int64, IrType.Integer(64, 64, true),
        IrType.NativeInteger, IrType.NativeUnsigned, IrType.Float32, IrType.Float64, IrType.Reference, IrType.Address,
        IrType.Opaque, IrType.Integer(32, 31, true), IrType.Integer(32, 1, true),
    ];

    private readonly int _packed = (int)type | (int)flags << 8 | Computed | arguments << 16;

    /// <summary>False for the default value, which marks a gap in a cache.</summary>
    public bool IsComputed => _packed != 0;

    /// <summary>The type itself, the field's type or the callee's result.</summary>
    public CilType Type => (CilType)_packed;

    public IrType IrType => ToIr(Type);

    /// <summary>The number of values that a call takes from the stack, <c>this</c> included.</summary>
    public int Arguments => _packed >>> 16;

    public static IrType ToIr(CilType type) => IrTypes[(int)type];

    public bool Has(ShapeFlags wanted) => (_packed >> 8 & (int)wanted) != 0;
}
