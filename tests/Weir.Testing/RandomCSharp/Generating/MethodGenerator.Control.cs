using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

internal sealed partial class MethodGenerator
{
    private const int MaxLoopDepth = 2;

    private static readonly Jump Break = new("break;");

    /// <summary>A statement with about <paramref name="size"/> others inside it.</summary>
    private Node Compound(Scope scope, int size) => dice.Choose(
        (6, () => If(scope, size)),
        (3, () => Guarded(scope, size)),
        (7, () => scope.LoopDepth < MaxLoopDepth ? Loop(scope, size) : null),
        (3, () => size >= 3 ? Switch(scope, size) : null),
        (2, () => size >= 2 ? SwitchOnReference(scope, size) : null),
        (3, () => size >= 3 && scope.LoopDepth < MaxLoopDepth ? Labels(scope, size) : null),
        (8, () => size >= 2 ? Try(scope, size) : null),
        (2, () => Holding(scope, size)));

    private Node If(Scope scope, int size)
    {
        var random = In(scope);
        Node condition = random.Condition(dice.Between(0, 2));

        // Listing the tested variable again makes it the likeliest choice of the code inside.
        for (int i = 0; i < 3 && random.Tested is { } tested; i++)
            scope = scope.With(tested);
        return size < 2 || dice.Chance(0.4)
            ? Statement($"if ({condition})\n{Body(scope, Math.Min(size, 5))}")
            : Statement($"if ({condition})\n{Body(scope, size / 2)}\nelse\n{Body(scope, size / 2)}");
    }

    /// <summary>A test that makes a field or an element safe to use, unless the code inside undoes it.</summary>
    private Node? Guarded(Scope scope, int size)
    {
        var random = In(scope);
        if (dice.Chance(0.5) && random.Find(variable => variable.Type == Cell) is { } cell)
            return Statement($"if ({cell} != null)\n{Body(scope.WithFieldsOf(cell), size)}");
        if (Sequence(random) is not { } items)
            return null;

        var index = new Variable(dice.Name("i"), Int, Access.Read);
        string test = dice.Pick($"(uint){index} < (uint){items}.Length", $"{index} >= 0 && {index} < {items}.Length");
        return Statement(
            $"int {index} = {random.Operand(Int, 1)} % 6;\nif ({test})\n{Body(WithElement(scope, items, index), size)}");
    }

    private static Variable? Sequence(ExpressionGenerator random) =>
        random.Find(variable => variable.Type.Family is TypeFamily.Array or TypeFamily.Span);

    private static Scope WithElement(Scope scope, Variable items, Variable index) =>
        scope.With(index).With(new Variable($"{items}[{index}]", items.Type.Element!));

    private Node Loop(Scope outer, int size)
    {
        var random = In(outer);
        var i = new Variable(dice.Name("i"), Int, Access.Read);
        var scope = outer.With(Break).With(new Jump("continue;")) with { LoopDepth = outer.LoopDepth + 1 };
        var counted = scope.With(i);
        int count = dice.Between(2, 5);
        return dice.Choose(
            (4, () => CountedLoop(scope, size)),
            (2, () => Statement($"for (int {i} = 0; {i} <= ({random.Operand(Int, 1)} & 3); {i}++)\n{Body(counted, size)}")),
            (1, () =>
                Statement($"int {i} = {count};\nwhile ({i}-- > 0 && !{In(counted).RareCondition()})\n{Body(counted, size)}")),
            (2, () =>
                Statement($"int {i} = 0;\ndo\n{Body(counted, size)}\nwhile ({In(counted).Condition(1)} && ++{i} < {count});")),
            (1, () => Statement($"int {i} = 0;\nwhile (true)\n{{\nif (++{i} > {count}) break;\n{Body(counted, size)}\n}}")),
            (2, () => Sequence(random) is not { } items ? null
                : Statement($"for (int {i} = 0; {i} < {items}.Length; {i}++)\n{Body(WithElement(scope, items, i), size)}")),
            (2, () => Sequence(random) is not { } items ? null
                : Statement($"foreach (var {i} in {items})\n{Body(scope.With(i with { Type = items.Type.Element! }), size)}")),
            (1, () => random.Find(variable => variable.Type == Cell) is not { } cell ? null
                : Statement($"for (Cell {i} = {cell}; {i} != null; {i} = {i}.Next)\n{Body(scope.WithFieldsOf(i), size)}")));
    }

    /// <summary>A loop over any integer type, up or down. One that ends on <c>!=</c> may wrap around on its way.</summary>
    private Node CountedLoop(Scope scope, int size)
    {
        var type = In(scope).Integer();
        var i = new Variable(dice.Name("i"), type, Access.Read);
        int step = dice.Pick(1, 1, 1, 2, 3), direction = dice.Pick(1, 1, -1);
        Int128 start = type.Wrap(dice.Number()), end = start + (direction * step * dice.Between(1, 4));
        if (type.Wrap(end) != end && type.Name is "nint" or "nuint")
            (end, direction) = (start - (end - start), -direction);

        string test = type.Wrap(end) != end || dice.Chance(0.2) ? "!=" : direction > 0 ? "<" : ">";
        string advance = $"{i} {(direction > 0 ? '+' : '-')}= {type.Literal(step)}";
        string head = $"{type} {i} = {type.Literal(start)}; {i} {test} {type.Literal(end)}; {advance}";
        return Statement($"for ({head})\n{Body(scope.With(i), size)}");
    }

    private Node Switch(Scope scope, int size)
    {
        var random = In(scope);
        var type = Number() is { IsIntegral: true } chosen ? chosen : Int;
        int sections = Math.Min(size - 1, dice.Between(2, 4));
        bool isDense = dice.Chance(0.7);
        Int128 first = dice.Pick(0, 0, 0, 1, 2);
        var values =
            Enumerable.Range(0, sections + dice.Between(0, 3)).Select(i => type.Wrap(isDense ? first + i : dice.Number()));
        string[] labels = [.. values.Distinct().Select(value => $"case {type.Literal(value)}")];
        sections = Math.Min(sections, labels.Length);

        var inner = scope.With(Break);
        var list = new List<Node>();
        for (int section = 0; section < sections; section++)
        {
            string heads = string.Join(' ', labels.Where((_, index) => index % sections == section).Select(label => label + ":"));
            string end = dice.Chance(0.7) ? "break" : section + 1 < sections ? $"goto {labels[section + 1]}" : "break";
            list.Add(Fragment($"{heads}\n{Body(inner, isDense ? size / (sections + 1) : 1)}\n{end};"));
        }

        if (dice.Chance(0.3))
            list.Add(Fragment($"case var _ when {random.Condition(0)}:\n{Body(inner, 1)}\nbreak;"));
        if (dice.Chance(0.7))
            list.Add(Fragment($"default:\n{Body(inner, size / (sections + 1))}\nbreak;"));
        Node subject = isDense && dice.Chance(0.8)
            ? Expression(type, $"({type})({random.Operand(type, 1)} & {type.Literal(dice.Pick(3, 3, 7))})")
            : random.Operand(type, 0);
        return Statement($"switch ({subject})\n{Block(list)}");
    }

    private Node? SwitchOnReference(Scope scope, int size)
    {
        if (In(scope).Find(variable => variable.Type.IsNullable) is not { Type: var type } subject)
            return null;

        var bound = new Variable(dice.Name("n"), Int);
        var inner = scope.With(Break);
        string pattern = type == Cell ? $"{{ Value: var {bound} }}"
            : type == CSharpType.String ? $"{{ Length: var {bound} }}"
            : $"int {bound}";
        string constant = type == CSharpType.String ? "case \"a\": case \"weir\": " : "";
        Node[] sections =
        [
            Fragment($"{constant}case null:\n{Body(inner, size / 3)}\nbreak;"),
            Fragment($"case {pattern} when {In(inner.With(bound)).Condition(0)}:\n{Body(inner.With(bound), size / 3)}\nbreak;"),
            Fragment($"default:\n{Body(inner, size / 3)}\nbreak;"),
        ];
        return Statement($"switch ({subject})\n{Block(sections)}");
    }

    /// <summary>
    /// Labelled blocks that jump among each other. An entry into the middle of their cycle makes it irreducible.
    /// </summary>
    private Node Labels(Scope scope, int size)
    {
        string fuel = dice.Name("fuel");
        string[] labels = [.. Enumerable.Range(0, dice.Between(2, 3)).Select(_ => dice.Name("L"))];
        var parts =
            new List<Node> { Statement($"if ({In(scope).Condition(0)}) goto {labels[dice.Between(1, labels.Length - 1)]};") };
        for (int block = 0; block < labels.Length; block++)
        {
            var inner = scope with { LoopDepth = scope.LoopDepth + 1 };
            for (int target = 0; target < labels.Length; target++)
                inner = inner.With(new Jump($"goto {labels[target]};", target <= block ? fuel : null));
            parts.Add(Fragment($"{labels[block]}:\n{Body(inner, (size - 1) / labels.Length)}"));
        }

        parts.Add(Statement($"if ({In(scope).Condition(0)} && {fuel}-- > 0) goto {labels[0]};"));
        return Statement($"int {fuel} = {dice.Between(1, 4)};\n{Block(parts)}");
    }

    private Node? ConditionalJump(Scope scope)
    {
        if (scope.Jumps.IsEmpty || dice.Chance(0.1))
            return scope.InFinally ? null : Statement($"if ({In(scope).RareCondition()}) {Return(scope)}");

        var jump = dice.PickRecent(scope.Jumps);
        return jump.Fuel is null
            ? Statement($"if ({In(scope).RareCondition()}) {jump.Statement}")
            : Statement($"if ({In(scope).Condition(0)} && {jump.Fuel}-- > 0) {jump.Statement}");
    }

    private Node Return(Scope scope) =>
        signature.Result is { } type ? Fragment($"return {In(scope).Value(type, 2)};") : Fragment($"return;");
}
