using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

internal sealed partial class ExpressionGenerator
{
    /// <summary>The variable that this instance's last condition tested. The code that it guards should test it again.</summary>
    public Variable? Tested { get; private set; }

    public Node Condition(int depth) => depth <= 0 ? Test(0) : dice.Choose(
        (10, () => Test(depth)),
        (4, () => Expression(Bool, $"({Condition(depth - 1)} {dice.Pick("&&", "||", "||")} {Condition(depth - 1)})")),
        (1, () =>
            Expression(Bool, $"({Operand(Bool, depth - 1)} {dice.Pick("&", "|", "^", "==", "!=")} {Condition(depth - 1)})")),
        (1, () => Expression(Bool, $"!{Condition(depth - 1)}")),
        (1, () => Binding(depth - 1)));

    /// <summary>A condition that is false more often than not, to guard a jump.</summary>
    public Node RareCondition() => dice.Chance(0.3)
        ? Expression(Bool, $"({Condition(0)} && {Condition(0)})")
        : Expression(Bool, $"(({Operand(Int, 1)} & 3) == {dice.Between(1, 3)})");

    private Node Test(int depth) => dice.Choose(
        (6, () => Subject(type => type.IsNumber) is var x ? Compare(x.Value, Literal(x.Type)) : null),
        (3, () => Subject(type => type.IsNumber) is var x ? Compare(x.Value, Operand(x.Type, depth - 1)) : null),
        (depth * 2, () =>
            dice.Pick<CSharpType>(numbers) is var type ? Compare(Operand(type, depth), Value(type, depth - 1)) : null),
        (2, RangeCheck),
        (3, MaskTest),
        (2, Pattern),
        (4, ReferenceTest),
        (2, () => Find(variable => variable.Type == Bool)?.Value));

    private Variable Subject(Predicate<CSharpType> fits) =>
        Tested = Tested is { } last && fits(last.Type) && dice.Chance(0.6) ? last : Find(variable => fits(variable.Type))!;

    private Node? Compare(Node left, Node right)
    {
        if (dice.RejectsAsSame(left, right))
            return null;

        (left, right) = dice.Chance(0.15) ? (right, left) : (left, right);
        return Expression(Bool, $"({left} {dice.Pick("<", "<=", ">", ">=", "<", ">", "==", "!=", "!=")} {right})");
    }

    /// <summary>A comparison through a conversion, as in <c>(uint)(x - 3) &lt;= 6u</c>.</summary>
    private Node? RangeCheck()
    {
        var x = Subject(type => type.Family == TypeFamily.Integer);
        var seenAs = dice.Chance(0.3) ? Integer() : x.Type.Bits == 64 ? ULong : UInt;
        return Compare(
            dice.Chance(0.5) ? Expression(seenAs, $"({seenAs}){x}") : Expression(seenAs, $"({seenAs})({x} - {Literal(x.Type)})"),
            Value(seenAs, 0));
    }

    private Node MaskTest()
    {
        var x = Subject(type => type.IsIntegral);
        Int128 mask = dice.Mask(), bits = dice.Pick(0, 0, mask, mask & dice.Number());
        return Expression(Bool, $"(({x} & {x.Type.Literal(mask)}) {dice.Pick("==", "!=")} {x.Type.Literal(bits)})");
    }

    private Node Pattern()
    {
        var x = Subject(type => type.IsIntegral);
        Int128 low = x.Type.Wrap(dice.Number()), high = Int128.Min(x.Type.Max, low + dice.Pick(1, 2, 5, 100));
        string from = Fixed(x.Type, low), to = Fixed(x.Type, high);
        string range = $">= {from} and <= {to}";
        return Expression(Bool, $"({x} is {dice.Pick(range, $"not ({range})", $"{from} or {to}")})");
    }

    private Node? ReferenceTest()
    {
        if (Find(variable => variable.Type.IsNullable || variable.Type == CSharpType.Parameter) is not { Type: var type } x)
            return null;

        Tested = x;
        return dice.Between(0, 2) switch
        {
            0 when type == Cell =>
                Expression(Bool, $"({x} is {{ {dice.Pick("Value: > 2", "Next: null", "Next.Value: not 0")} }})"),
            1 when type == Cell => Expression(Bool, $"({x} == {Leaf(Cell)})"),
            0 when type == NullableInt => Expression(Bool, $"({x} {dice.Pick("<", ">=", "==")} {Value(Int, 0)})"),
            0 when type == CSharpType.String => Expression(Bool, $"({x} == {Word()})"),
            < 2 when type == CSharpType.Object =>
                Expression(Bool, $"({x} is {dice.Pick("int", "long or Cell", "ICounter", "string")})"),
            0 when type == CSharpType.Parameter => Expression(Bool, $"({x} is Pair)"),
            _ => Expression(Bool, $"({x} {dice.Pick("== null", "!= null", "is null", "is not null")})"),
        };
    }

    /// <summary>A test that declares a variable, and a condition that can use it.</summary>
    private Node Binding(int depth)
    {
        var bound = new Variable(dice.Name("n"), Int);
        Node test = Find(variable => variable.Type == CSharpType.Object || variable.Type == NullableInt) is { } source
            ? Fragment($"{source} is int {bound}")
            : Fragment($"TryHalve({Operand(Int, depth)}, out int {bound})");
        var inner = new ExpressionGenerator(dice, numbers, callees, scope.With(bound));
        return Expression(Bool, $"({test} && {inner.Condition(depth)})");
    }
}
