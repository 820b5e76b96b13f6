using static Weir.Testing.CSharpType;
using static Weir.Testing.Node;

namespace Weir.Testing;

internal sealed partial class MethodGenerator
{
    private const double CaughtRisk = 0.3;

    private Node Try(Scope scope, int size)
    {
        bool hasFinally = dice.Chance(0.45);
        int catches = hasFinally && dice.Chance(0.5) ? 0 : size > 4 ? dice.Between(1, 2) : 1;
        int handlerSize = Math.Max(1, size / (2 + catches + (hasFinally ? 1 : 0)));
        var inside = catches > 0 ? scope with { Risk = CaughtRisk } : scope;
        int bodySize = size - (handlerSize * (catches + (hasFinally ? 1 : 0)));
        Node body = bodySize >= 4 && dice.Chance(0.35)
            ? Body(inside, 1, end => Try(end, bodySize - 2))
            : Body(inside, bodySize, end => catches > 0 && dice.Chance(0.7) ? ConditionalThrow(end) : Leave(end));

        var handlers = new List<Node>();
        for (int i = catches; i > 0; i--)
            handlers.Add(Catch(scope with { InHandler = true }, handlerSize, isLast: i == 1));
        if (hasFinally)
        {
            var sealedOff = scope with { InHandler = true, InFinally = true, Jumps = [] };
            handlers.Add(Fragment($"finally\n{Body(sealedOff, handlerSize)}"));
        }

        return Statement($"try\n{body}\n{List(handlers)}");
    }

    private Node Catch(Scope scope, int size, bool isLast)
    {
        // Only the last clause goes without a filter, so none is hidden by an earlier one.
        bool catchesAll = isLast && (scope.Risk < CaughtRisk || dice.Chance(0.4));
        string name = dice.Name("x");
        string type = catchesAll ? "Exception"
            : dice.Pick("Fault", "Fault", "Fault", "Exception", "ArithmeticException", "SystemException");
        if (type == "Fault")
            scope = scope.With(new Variable($"{name}.Code", Int));

        // A filter that throws is false, and it runs before the finally blocks inside its try.
        var filter = In(scope with { Risk = CaughtRisk });
        bool isBare = catchesAll && dice.Chance(0.3);
        Node head = isBare ? Fragment($"catch")
            : catchesAll || (isLast && type != "Exception" && dice.Chance(0.3)) ? Fragment($"catch ({type} {name})")
            : dice.Chance(0.5) ? Fragment($"catch ({type} {name}) when ({filter.Condition(2)})")
            : Fragment($"catch ({type} {name}) when (({filter.Assignment(Int, 1)}) != {filter.Value(Int, 0)})");
        Node body = Body(scope, size, end =>
            dice.Chance(scope.Risk < CaughtRisk ? 0.08 : 0.5) ? Statement($"if ({In(end).Condition(0)}) throw;")
            : !isBare && dice.Chance(0.5) ? Statement($"Log({name}.GetType().Name);")
            : Leave(end));
        return Fragment($"{head}\n{body}");
    }

    /// <summary>Sometimes a jump out of a protected block or a handler.</summary>
    private Node? Leave(Scope scope) =>
        !dice.Chance(0.4) ? null
        : scope.Jumps.FindLast(jump => jump.Fuel is null) is { } jump && dice.Chance(0.3) ? Statement($"{jump.Statement}")
        : ConditionalJump(scope);

    private Node ConditionalThrow(Scope scope) => dice.Chance(0.8)
        ? Statement($"if ({In(scope).Condition(0)}) throw new Fault({In(scope).Value(Int, 1)});")
        : Statement($"if ({In(scope).Condition(0)}) throw new OverflowException();");

    /// <summary>A statement that holds something while its body runs: a resource, a lock or a pinned array.</summary>
    private Node Holding(Scope scope, int size)
    {
        var random = In(scope);
        return dice.Between(0, 3) switch
        {
            0 => Statement($"using (new Guard({random.Value(Int, 1)}))\n{Body(scope, size, Leave)}"),
            1 => Statement($"lock (Shared)\n{Body(scope, size, Leave)}"),
            _ => Pinned(random.Find(variable => variable.Type.Family == TypeFamily.Array)?.Type ?? Number().Array),
        };

        Node Pinned(CSharpType array)
        {
            var pointer = new Variable(dice.Name("q"), array.Element!.Pointer, Access.Read);
            var inner = scope.With(pointer).With(new Variable($"{pointer}[1]", array.Element));
            return Statement($"fixed ({pointer.Type} {pointer} = {random.Operand(array, 0)})\n{Body(inner, size, Leave)}");
        }
    }
}
