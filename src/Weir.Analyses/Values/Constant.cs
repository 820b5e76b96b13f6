using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The flat lattice of constants: one number, null or string literal. The value's type says what a number's bits mean.
/// </summary>
public readonly record struct Constant : ILattice<Constant>
{
    private readonly long _payload;
    private readonly Kind _kind;

    private Constant(Kind kind, long payload) => (_kind, _payload) = (kind, payload);

    private enum Kind
    {
        Bottom,
        Number,
        String,
        Top,
    }

    /// <inheritdoc/>
    public static Constant Bottom => default;

    /// <inheritdoc/>
    public static Constant Top => new(Kind.Top, 0);

    /// <summary>The integer, float or null, encoded as in <see cref="Opcode.Constant"/>, if this is one.</summary>
    public long? Bits => _kind == Kind.Number ? _payload : null;

    /// <summary>The string literal, if this is one.</summary>
    public Symbol? String => _kind == Kind.String ? new Symbol(_payload) : null;

    /// <summary>An integer, float or null, encoded as in <see cref="Opcode.Constant"/>.</summary>
    public static Constant Of(long bits) => new(Kind.Number, bits);

    /// <summary>A string literal.</summary>
    public static Constant Of(Symbol literal) => new(Kind.String, literal.Handle);

    /// <inheritdoc/>
    public static bool Join(ref Constant value, in Constant other)
    {
        if (other._kind == Kind.Bottom || value._kind == Kind.Top || value == other)
            return false;
        value = value._kind == Kind.Bottom ? other : Top;
        return true;
    }

    /// <inheritdoc/>
    public static bool IsBottom(in Constant value) => value._kind == Kind.Bottom;

    /// <inheritdoc/>
    public bool Equals(Constant other) => _kind == other._kind && _payload == other._payload;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_kind, _payload);

    /// <inheritdoc/>
    public override string ToString() =>
        _kind is Kind.Bottom or Kind.Top ? $"{_kind}" : $"{_kind} {Literals.Hex((ulong)_payload)}";
}
