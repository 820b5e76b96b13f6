using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

internal sealed partial class ExpressionGenerator
{
    private static readonly string[] FloatEdges =
        ["NaN", "PositiveInfinity", "NegativeInfinity", "NegativeZero", "Epsilon", "MaxValue"];

    /// <summary>A constant that the shrinker leaves alone, for a pattern or a label.</summary>
    public static string Fixed(CSharpType type, Int128 value) => type.Literal(value).ToString();

    /// <summary>One of the program's integer types.</summary>
    public CSharpType Integer() => dice.Pick<CSharpType>(numbers) is { Family: TypeFamily.Integer } type ? type : Int;

    /// <summary>The result of an operator, cast back to the type of its operands if C# has widened it.</summary>
    private static Node Narrowed(CSharpType type, FormattableString operation) => type.Bits < 32
        ? Expression(type, $"({type})({Fragment(operation)})")
        : Expression(type, $"({Fragment(operation)})");

    private Node Literal(CSharpType type) => type.IsIntegral ? type.Literal(dice.Number()) : dice.Between(0, 5) switch
    {
        0 => Expression(type, $"{type}.{dice.Pick<string>(FloatEdges)}"),
        1 or 2 => Expression(type, $"{dice.Pick("0.1", "0.5", "1.5", "255.9", "1e10", "1e-30")}{type.Name[0]}"),
        _ => type.Literal(dice.Number()),
    };

    private Node Convert(CSharpType type, Node operand) =>
        TakesRisk ? Expression(type, $"checked(({type}){operand})") : Expression(type, $"({type}){operand}");

    private Node Arithmetic(CSharpType type, int depth) => dice.Choose(
        (3, () => Convert(type, Operand(dice.Pick<CSharpType>(dice.Chance(0.6) ? numbers : Numbers), depth))),
        (12, () => type.Family switch
        {
            TypeFamily.Integer => IntegerOperation(type, depth),
            TypeFamily.Float => FloatOperation(type, depth),
            _ => Expression(type, $"({Operand(type, depth)} {dice.Pick("&", "|", "^")} {Value(type, depth)})"),
        }),
        (4, () => type == Int ? Observation(depth) : null));

    private Node IntegerOperation(CSharpType type, int depth) => dice.Choose(
        (8, () => MaybeChecked(Binary(type, dice.Pick("+", "+", "-", "-", "*"), depth))),
        (3, () => Binary(type, dice.Pick("&", "|", "^"), depth)),
        (2, () => Narrowed(type, $"{Operand(type, depth)} & {type.Literal(dice.Mask())}")),
        (3, () => Narrowed(type, $"{Operand(type, depth)} {dice.Pick("<<", ">>", ">>>")} {ShiftCount(depth)}")),
        (1, () => Narrowed(type, $"{Literal(type)} {dice.Pick("<<", ">>", ">>>")} {Operand(Int, depth)}")),
        (3, () => Narrowed(type, $"{Operand(type, depth)} {dice.Pick("/", "%")} {Divisor(type, depth)}")),
        (1, () => GuardedDivision(type, depth)),
        (1, () => MaybeChecked(Narrowed(type, $"{(type.IsSigned ? dice.Pick("-", "~") : "~")}({Operand(type, depth)})"))),
        (1, () => Expression(type, $"({Condition(depth)} ? {type.Literal(1)} : {type.Literal(0)})")),
        (1, () => type.Name == "char" ? null : Extreme(type, depth)));

    private Node FloatOperation(CSharpType type, int depth) => dice.Choose(
        (8, () => Binary(type, dice.Pick("+", "-", "*", "/", "+", "-", "*", "%"), depth)),
        (1, () => Expression(type, $"(-({Operand(type, depth)}))")),
        (1, () => Expression(type, $"{type}.{dice.Pick("Abs", "Sqrt", "Floor")}({Operand(type, depth)})")),
        (1, () => Extreme(type, depth)));

    private Node Extreme(CSharpType type, int depth) =>
        Expression(type, $"{type}.{dice.Pick("Min", "Max")}({Operand(type, depth)}, {Value(type, depth)})");

    private Node Binary(CSharpType type, string sign, int depth)
    {
        Node operand = Operand(type, depth), other = Value(type, depth);
        other = dice.RejectsAsSame(operand, other) ? Literal(type) : other;
        return dice.Chance(0.8) ? Narrowed(type, $"{operand} {sign} {other}") : Narrowed(type, $"{other} {sign} {operand}");
    }

    private Node MaybeChecked(Node operation) => TakesRisk ? Expression(operation.Type!, $"checked({operation})") : operation;

    private Node ShiftCount(int depth) =>
        dice.Chance(0.3) ? Operand(Int, depth) : Int.Literal(dice.Pick(0, 1, 1, 2, 3, 4, 7, 8, 16, 24, 31, 32, 33, 63, -1));

    private Node Divisor(CSharpType type, int depth) =>
        TakesRisk ? Operand(type, depth)
        : dice.Chance(0.3) ? Narrowed(type, $"{Operand(type, depth)} | {type.Literal(1)}")
        : type.Literal(type.Wrap(dice.Number()) is var number && number != 0 ? number : -1);

    private Node? GuardedDivision(CSharpType type, int depth)
    {
        if (Find(variable => variable.Type == type) is not { } divisor)
            return null;

        Node quotient = Narrowed(type, $"{Value(type, 0)} {dice.Pick("/", "%")} {divisor}");
        return Expression(type, $"({divisor} {dice.Pick("!=", ">")} 0 ? {quotient} : {Value(type, depth)})");
    }

    /// <summary>An <c>int</c> that is got out of something that is no number.</summary>
    private Node? Observation(int depth)
    {
        if (!scope.InHandler && dice.Chance(0.04))
            return Expression(Int, $"Ends(stackalloc int[] {{ {Elements(Int)} }})");
        if (Find(variable => !variable.Type.IsNumber && variable.Type != Bool) is not { Type: var type } source)
            return null;

        FormattableString? text = type switch
        {
            { Family: TypeFamily.Pointer } => null,
            { Element: not null } => $"{source}.Length",
            _ when type == Pair && dice.Chance(0.5) => $"{Operand(Pair, depth)}.A",
            _ when type == Pair || type == CSharpType.Parameter => $"{source}.Bump({Value(Int, depth)})",
            _ when type == Cell && dice.Chance(0.5) => $"{Receiver()}.Bump({Value(Int, depth)})",
            _ when type == Cell => $"({source}?.{dice.Pick("Value", "Next?.Value", "Bump(1)")} ?? {Value(Int, depth)})",
            _ when type == CSharpType.String && TakesRisk => $"(int){source}[{Value(Int, 0)} & 1]",
            _ when type == CSharpType.String => $"({source}?.Length ?? {Value(Int, depth)})",
            _ when TakesRisk => $"(int){source}",
            _ when type == NullableInt => $"({source} ?? {Value(Int, depth)})",
            _ => (FormattableString)$"({source} as int? ?? {Value(Int, depth)})",
        };
        return text is null ? null : Expression(Int, text);
    }
}
