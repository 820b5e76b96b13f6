using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

/// <summary>Writes one random method: here its blocks, declarations and simple statements.</summary>
internal sealed partial class MethodGenerator(Dice dice, CSharpType[] numbers, Signature[] callees, Signature signature)
{
    private const int MaxDepth = 4;

    public Node Write(int size)
    {
        var scope = signature.Parameters.Where(parameter => parameter.Modifier != Parameter.Out)
            .Aggregate(new Scope(), (outer, parameter) => outer.With(parameter.Variable));
        var body = new List<Node>();
        foreach (var output in signature.Parameters.Where(parameter => parameter.Modifier == Parameter.Out))
        {
            body.Add(Statement($"{output.Name} = {In(scope).Value(output.Type, 1)};"));
            scope = scope.With(output.Variable);
        }

        int declarations = size / 5;
        for (int i = 0; i < declarations; i++)
            body.Add(Declaration(ref scope));
        body.AddRange(Statements(ref scope, size - declarations));

        // Every method is called at least once. Some variables are not logged, so that some values and bits are dead.
        if (callees is [.., var last])
            body.Add(Log(In(scope).Call(last)));
        body.AddRange(scope.Variables.Distinct()
            .Where(variable => !variable.Name.Contains('.') && dice.Chance(signature.Result is null ? 0.7 : 0.15))
            .Select(variable => Log(variable.Value)));
        if (signature.Result is not null)
            body.Add(Statement($"{Return(scope)}"));
        return Fragment($"{signature}\n{Block(body)}");
    }

    private static Node Log(Node value) => value.Type! switch
    {
        { IsIntegral: true } => Statement($"Log((long){value});"),
        { Family: TypeFamily.Float } => Statement($"LogFloat({value});"),
        { Element: { } element } => Statement($"LogAll<{element}>({value});"),
        _ => Statement($"LogObject({value});"),
    };

    private ExpressionGenerator In(Scope scope) => new(dice, numbers, callees, scope);

    private CSharpType Number() => dice.Pick<CSharpType>(numbers);

    /// <summary>A block of about so many statements, and perhaps a last one that is made in the block's own scope.</summary>
    private Node Body(Scope scope, int size, Func<Scope, Node?>? last = null)
    {
        scope = scope with { Depth = scope.Depth + 1 };
        var statements = Statements(ref scope, Math.Max(1, size));
        return Block(last?.Invoke(scope) is { } end ? [.. statements, end] : statements);
    }

    private List<Node> Statements(ref Scope scope, int size)
    {
        var statements = new List<Node>();
        while (size > 0)
        {
            int share = size >= 2 && scope.Depth < MaxDepth && dice.Chance(0.5) ? dice.Between(2, Math.Min(size, 14)) : 1;
            bool declares = size > 1 && dice.Chance(0.25);
            statements.Add(share > 1 ? Compound(scope, share - 1) : declares ? Declaration(ref scope) : Simple(scope));
            size -= share;
        }

        return statements;
    }

    private Node Declaration(ref Scope scope)
    {
        var outer = scope;
        var random = In(outer);
        var type = dice.Chance(0.55) ? Number() : dice.Pick(
            Bool, Bool, Pair, Pair, Cell, Cell, NullableInt, CSharpType.Object, CSharpType.String, Number().Array, Int.Array,
            Pair.Array, Number().Span, Number().Span);
        var variable = new Variable(dice.Name("v"), type);
        Node? target = type.Family != TypeFamily.Span && dice.Chance(0.2) ? Reference(random, type) : null;
        scope = scope.With(variable with { IsAlias = target is not null });
        if (target is not null)
            return Statement($"ref {type} {variable} = ref {target};");
        if (type is { Family: TypeFamily.Span, Element: { } element })
        {
            return dice.Between(0, 2) switch
            {
                0 when !outer.InHandler =>
                    Statement($"{type} {variable} = stackalloc {element}[{MinLength} + ({random.Value(Int, 1)} & 1)];"),
                1 when !outer.InHandler =>
                    Statement($"{type} {variable} = stackalloc {element}[] {{ {random.Elements(element)} }};"),
                _ => Statement($"{type} {variable} = {random.Operand(element.Array, 0)};"),
            };
        }

        return dice.Between(0, 15) switch
        {
            0 => Statement($"{type} {variable};\nif ({random.Condition(1)}) {Assigned()}\nelse {Assigned()}"),
            1 => Statement($"{type} {variable};\ntry {{ {Assigned(CaughtRisk)} }}\ncatch {{ {Assigned(inHandler: true)} }}"),
            _ => Statement($"{type} {variable} = {random.Value(type, dice.Between(1, 2))};"),
        };

        Node Assigned(double risk = 0, bool inHandler = false) =>
            Fragment($"{variable} = {In(outer with { Risk = risk, InHandler = outer.InHandler || inHandler }).Value(type, 2)};");
    }

    private Node? Reference(ExpressionGenerator random, CSharpType type)
    {
        if (random.Place(type, Access.Reference) is not { } first || random.Place(type, Access.Reference) is not { } second)
            return null;

        return dice.Between(0, 3) switch
        {
            0 => Fragment($"({random.Condition(0)} ? ref {first} : ref {second})"),
            1 => Fragment($"Either({random.Condition(0)}, ref {first}, ref {second})"),
            _ => first,
        };
    }

    private Node Simple(Scope scope)
    {
        var random = In(scope);
        var type = random.Find(variable => variable.Type.Family is not (TypeFamily.Span or TypeFamily.Pointer))!.Type;
        return dice.Choose(
            (14, () => random.Assignment(type, dice.Between(1, 2)) is { } assignment ? Statement($"{assignment};") : null),
            (6, () => Log(random.Operand(dice.Chance(0.5) ? type : Number(), dice.Between(0, 3)))),
            (2, () => Log(random.Condition(2))),
            (2, () => Rotation(random, type)),
            (3, () => Redirection(random)),
            (scope.Risk < CaughtRisk ? 0 : 2, () =>
                random.Assignment(Number(), 0) is { } step ? Statement($"checked {{ {step}; }}") : null),
            (1, () => Reference(random, type) is { } target ? Statement($"{target} = {random.Value(type, 1)};") : null),
            (1, () => callees.Length > 0 ? Statement($"{random.Call(dice.Pick<Signature>(callees))};") : null),
            (scope.Jumps.IsEmpty ? 1 : 5, () => ConditionalJump(scope)),
            (scope.Risk < CaughtRisk ? 0 : 2, () => ConditionalThrow(scope)));
    }

    /// <summary>Makes a <c>ref</c> local refer to the heap, which outlives every scope.</summary>
    private Node? Redirection(ExpressionGenerator random) =>
        random.Find(variable => variable.IsAlias && variable.Type.Element is null) is { } alias
            ? Statement($"{alias} = ref {random.Operand(alias.Type.Array, 0)}[{dice.Between(0, MinLength - 1)}];")
            : null;

    /// <summary>Parallel copies, which in a loop are the swap problem of leaving SSA form.</summary>
    private Node? Rotation(ExpressionGenerator random, CSharpType type)
    {
        if (random.Place(type) is not { } x || random.Place(type) is not { } y || random.Place(type) is not { } z)
            return null;
        if (dice.RejectsAsSame(x, y))
            return null;

        return dice.Between(0, 2) switch
        {
            0 => Statement($"({x}, {y}) = ({y}, {x});"),
            1 => Statement($"({x}, {y}, {z}) = ({y}, {z}, {x});"),
            _ => Statement($"({x}, {y}) = ({y}, {random.Value(type, 1)});"),
        };
    }
}
