using System.Globalization;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// The user's promise that a field, property or method without arguments always gives one value. It is still read or called, so
/// its effects and its type's initialiser stay; but whatever uses the result gets the value.
/// </summary>
public sealed class Assumption
{
    private readonly string _text;

    private Assumption(string member, string value) => (Member, _text) = (member, value);

    /// <summary>The member, as <c>Type.Member</c> with as much of its namespace as was given.</summary>
    public string Member { get; }

    /// <summary>Reads <c>Type.Member=VALUE</c>, where the value is <c>true</c>, <c>false</c>, <c>null</c> or a number.</summary>
    /// <exception cref="InputException">The text has another form.</exception>
    public static Assumption Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [var member, var value] || member.IndexOf('.') <= 0)
            throw new InputException($"'{text}' is no assumption. Write Type.Member=VALUE, such as Features.Logging=false.");
        var assumption = new Assumption(member, value.ToLowerInvariant());
        return assumption.Integer is not null || assumption.Float is not null || assumption._text == "null"
            ? assumption
            : throw new InputException($"'{text}': the value must be true, false, null or a number.");
    }

    private Int128? Integer => _text switch
    {
        "true" => 1,
        "false" => 0,
        ['0', 'x', .. var hex] =>
            ulong.TryParse(hex, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out ulong bits) ? bits : null,
        _ => Int128.TryParse(_text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out Int128 number)
            ? number
            : null,
    };

    private double? Float =>
        double.TryParse(_text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : null;

    internal bool Names(string member) =>
        member.EndsWith(Member, StringComparison.Ordinal)
            && (member.Length == Member.Length || member[^(Member.Length + 1)] == '.');

    internal long As(IrType type, string member) => type.Kind switch
    {
        TypeKind.Integer when Integer is { } number && ConstantFolder.Limits(type.DeclaredBits, type.IsUnsigned) is var (min, max)
            && number >= min && number <= max => type.Wrap((long)number),
        TypeKind.Float when Float is double number => BitConverter.DoubleToInt64Bits(type.Bits == 32 ? (float)number : number),
        TypeKind.Reference when _text == "null" => 0,
        _ => throw new InputException(
            $"{member} cannot have the value {_text}. Check its type; only numbers, truth values, enums and null can be assumed."),
    };
}
