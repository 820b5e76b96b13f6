using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

/// <summary>
/// Random expressions over the variables of one scope. Each has exactly the type asked for, and binds at least as tightly as a
/// cast. Every operator has an operand that is no constant, so the compiler finds no overflow or division by zero to reject.
/// </summary>
internal sealed partial class ExpressionGenerator(Dice dice, CSharpType[] numbers, Signature[] callees, Scope scope)
{
    private bool TakesRisk => dice.Chance(scope.Risk);

    /// <summary>An expression of at most <paramref name="depth"/> levels of operators, which may be a constant.</summary>
    public Node Value(CSharpType type, int depth) => type.IsNumber && dice.Chance(0.3) ? Literal(type) : Operand(type, depth);

    /// <summary>An expression that is no constant, if its type is a number or <c>bool</c>.</summary>
    public Node Operand(CSharpType type, int depth) =>
        depth <= 0 ? Leaf(type) : dice.Choose(
            (3, () => Leaf(type)),
            (14, () => Specific(type, depth - 1)),
            (2, () => Expression(type, $"({Condition(depth - 1)} ? {Value(type, depth - 1)} : {Value(type, depth - 1)})")),
            (2, () => SideEffect(type, depth - 1)),
            (2, () => Element(type, depth - 1) is { } element ? Expression(type, $"{element}") : null),
            (2, () => Array.FindLast(callees, callee => callee.Result == type) is { } callee ? Call(callee) : null),
            (1, () => Unusual(type, depth - 1)));

    /// <summary>Something to assign to; null if there is nothing of the type.</summary>
    public Node? Place(CSharpType type, Access access = Access.Write)
    {
        if (dice.Chance(0.3) && Element(type, 1) is { } element)
            return element;
        if (type == Int && dice.Chance(0.08))
            return Fragment($"{Receiver()}.Value");
        return Find(variable => variable.Type == type && variable.Access >= access) is { } found ? Fragment($"{found}") : null;
    }

    public Variable? Find(Predicate<Variable> fits) =>
        scope.Variables.FindAll(fits) is { Count: > 0 } all ? dice.PickRecent(all) : null;

    /// <summary>An assignment, compound assignment, increment or decrement, without parentheses.</summary>
    public Node? Assignment(CSharpType type, int depth)
    {
        if (Place(type) is not { } place)
            return null;

        bool isInteger = type.Family == TypeFamily.Integer && type.Name != "char";
        return dice.Choose(
            (6, () => Fragment($"{place} = {Value(type, depth)}")),
            (3, () =>
                isInteger || type.Family == TypeFamily.Float ? Compound(dice.Pick("+", "-", "*"), Value(type, depth)) : null),
            (2, () => type.IsIntegral || type == Bool ? Compound(dice.Pick("&", "|", "^"), Value(type, depth)) : null),
            (1, () => isInteger ? Compound(dice.Pick("<<", ">>", ">>>"), ShiftCount(depth)) : null),
            (1, () => isInteger ? Compound(dice.Pick("/", "%"), Divisor(type, depth)) : null),
            (2, () => type.IsNumber ? Fragment($"{place}{dice.Pick("++", "--")}") : null),
            (1, () => type.IsNumber ? Fragment($"{dice.Pick("++", "--")}{place}") : null),
            (2, () => type.IsNullable ? Compound("??", Value(type, depth)) : null));

        Node Compound(string sign, Node value) => Fragment($"{place} {sign}= {value}");
    }

    public Node Call(Signature callee)
    {
        Node[] arguments = Array.ConvertAll(callee.Parameters, parameter => parameter switch
        {
            { Modifier: Parameter.Ref or Parameter.Out } when Place(parameter.Type, Access.Reference) is { } place =>
                Fragment($"{parameter.Modifier}{place}"),
            { Modifier: Parameter.Ref } => Fragment($"ref (new[] {{ {Value(parameter.Type, 0)} }})[0]"),
            { Modifier: Parameter.Out } => Fragment($"out _"),
            _ when parameter.Type == CSharpType.Parameter => dice.Chance(0.5) ? Value(Pair, 1) : Receiver(),
            _ => Value(parameter.Type, dice.Between(0, 1)),
        });
        return Expression(callee.Result!, $"{callee.Name}({CommaSeparated(arguments)})");
    }

    private Node Leaf(CSharpType type)
    {
        if (Find(variable => variable.Type == type) is { } found && dice.Chance(0.9))
            return found.Value;
        if (type.IsNumber)
            return Convert(type, Find(variable => variable.Type.IsNumber)!.Value);
        return Specific(type, 0);
    }

    private Node Specific(CSharpType type, int depth) =>
        type.IsNumber ? Arithmetic(type, depth) : type == Bool ? Condition(depth) : Composite(type, depth);

    private Node? SideEffect(CSharpType type, int depth) => dice.Between(0, 5) switch
    {
        0 when Place(type, Access.Reference) is { } place => Expression(type, $"Exchange(ref {place}, {Value(type, depth)})"),
        1 when type.Element is null => Expression(type, $"Seen({Value(type, depth)})"),
        _ => Assignment(type, depth) is { } assignment ? Expression(type, $"({assignment})") : null,
    };

    private Node? Unusual(CSharpType type, int depth) => dice.Between(0, 3) switch
    {
        0 => Expression(type, $"Pick({Condition(depth)}, {Value(type, depth)}, {Value(type, depth)})"),
        1 when TakesRisk => Expression(type, $"({Condition(depth)} ? {Value(type, depth)} : throw new Fault({Value(Int, 0)}))"),
        2 when type.IsNumber => Expression(type, $"({type})(object){Operand(type, depth)}"),
        _ => SwitchExpression(type, depth),
    };

    private Node SwitchExpression(CSharpType type, int depth)
    {
        var subject = Integer();
        Int128[] bounds =
            [.. Enumerable.Range(0, dice.Between(1, 3)).Select(_ => subject.Wrap(dice.Number())).Distinct().Order()];
        var arms = bounds.Where(bound => bound < subject.Max)
            .Select(bound => Fragment($"{dice.Pick("", "<= ")}{Fixed(subject, bound)} => {Value(type, 0)}"))
            .Append(Fragment($"_ => {Value(type, depth)}"));
        return Expression(type, $"({Operand(subject, depth)} switch {{ {CommaSeparated(arms)} }})");
    }

    /// <summary>An element of an array, span or pointer. Only the first two are ever indexed out of bounds.</summary>
    private Node? Element(CSharpType type, int depth)
    {
        if (Find(variable => variable.Type.Element == type) is not { } items)
            return null;

        bool isChecked = items.Type.Family != TypeFamily.Pointer;
        return dice.Between(0, 5) switch
        {
            _ when isChecked && TakesRisk => Fragment($"{items}[{Operand(Int, depth)} % 8]"),
            0 when isChecked => Fragment($"{items}[^{dice.Between(1, MinLength)}]"),
            0 => Fragment($"(*({items} + {dice.Between(0, MinLength - 1)}))"),
            < 3 => Fragment($"{items}[{dice.Between(0, MinLength - 1)}]"),
            _ => Fragment($"{items}[{Operand(Int, depth)} & {MinLength - 1}]"),
        };
    }

    /// <summary>A cell to use the members of.</summary>
    private Node Receiver() => Find(variable => variable.Type == Cell) is not { } cell ? Fragment($"Shared")
        : TakesRisk ? Fragment($"{cell}") : Fragment($"({cell} ?? Shared)");

    /// <summary>A value of a type that is neither a number nor <c>bool</c>.</summary>
    private Node Composite(CSharpType type, int depth)
    {
        Variable? known = Find(variable => variable.Type == type);
        if (type.IsNullable && dice.Chance(0.4))
        {
            return known is not null && dice.Chance(0.5) ? Expression(type, $"({known} ?? {Created(type, depth)})")
                : dice.Chance(0.3) ? type.Zero : Expression(type, $"({Condition(0)} ? {Created(type, depth)} : null)");
        }

        if (type == Cell && known is not null && dice.Chance(0.3))
            return Expression(type, $"({known}?.Next)");
        if (type == Pair && known is not null && dice.Chance(0.4))
            return Expression(type, $"({known} with {{ C = {Value(Long, depth)} }})");
        return type == CSharpType.Parameter ? known!.Value
            : dice.Chance(0.1) && !type.IsNullable ? type.Zero
            : Created(type, depth);
    }

    private Node Created(CSharpType type, int depth) => type switch
    {
        { Element: { } element } => Expression(type, $"(new {type} {{ {Elements(element)} }})"),
        _ when type == Pair => Expression(type, $"new Pair({Value(Int, depth)}, {Value(CSharpType.Byte, 0)})"),
        _ when type == Cell =>
            Expression(type, $"new Cell({Value(Int, depth)}, {Find(other => other.Type == Cell)?.Name ?? "null"})"),
        _ when type == NullableInt && Find(other => other.Type == type) is { } other && dice.Chance(0.5) =>
            Expression(type, $"({other} {dice.Pick("+", "*", "&")} {Value(Int, depth)})"),
        _ when type == NullableInt => Expression(type, $"(int?){Value(Int, depth)}"),
        _ when type == CSharpType.String => Expression(type, $"{Word()}"),
        _ => Expression(type, $"(object){Value(dice.Pick(Int, Int, Long, Pair, Cell, CSharpType.String), depth)}"),
    };

    /// <summary>The inside of an array's initialiser. The compiler copies one that has only constants from a blob.</summary>
    public Node Elements(CSharpType type)
    {
        bool isConstant = type.IsNumber && dice.Chance(0.5);
        return CommaSeparated(
            Enumerable.Range(0, MinLength + dice.Between(0, 1)).Select(_ => isConstant ? Literal(type) : Value(type, 0)));
    }

    private string Word() => dice.Pick("\"\"", "\"a\"", "\"ab\"", "\"weir\"");
}
