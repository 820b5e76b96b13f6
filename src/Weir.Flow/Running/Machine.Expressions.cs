using System.Text;

namespace Weir.Flow;

// The meaning of expressions.
internal sealed partial class Machine
{
    /// <summary>More characters than any integer has, so that an input without separators is not read for ever.</summary>
    private const int LongestWord = 100;

    private readonly long[] _counts = new long[Operators.Count];
    private long _cells;

    private FlowValue Evaluate(Expression expression) => expression switch
    {
        VariableUse use => _stack[_frame + use.Variable.Index] is { IsAssigned: true } value ? value : throw Unassigned(use),
        Literal literal => FlowValue.Of(literal.Value),
        Chain chain => Evaluate(chain),
        Selection selection => Dereference(Evaluate(selection.Cell), selection).Fields[selection.Selector.Index],
        Unary unary => FlowValue.Of(Apply(unary, Evaluate(unary.Operand))),
        Nil => FlowValue.Nil,
        NewCell => Allocate(expression),
        _ => FlowValue.Of(Read(expression)),
    };

    private FlowValue Evaluate(Chain chain)
    {
        FlowValue left = Evaluate(chain.First);
        foreach (Link link in chain.Links)
        {
            left = FlowValue.Of(link.Operator switch
            {
                Operator.And => Truth(left.IsTrue && Evaluate(link.Operand).IsTrue),
                Operator.Or => Truth(left.IsTrue || Evaluate(link.Operand).IsTrue),
                _ => Apply(link, left, Evaluate(link.Operand)),
            });
            _counts[(int)link.Operator]++;
        }

        return left;
    }

    private long Apply(Unary unary, FlowValue operand)
    {
        if (unary.Operator != Operator.Not && !operand.IsInteger)
            throw NoInteger(unary, unary.Operator, operand);

        // Both minus signs are spelled alike, and so counted together.
        _counts[(int)(unary.Operator == Operator.Negate ? Operator.Subtract : unary.Operator)]++;
        return unary.Operator == Operator.Not ? Truth(!operand.IsTrue)
            : unary.Operator == Operator.Negate ? -operand.Number
            : ~operand.Number;
    }

    private long Apply(Link link, FlowValue left, FlowValue right)
    {
        if (link.Operator is Operator.Equal or Operator.NotEqual)
            return Truth((left.Number == right.Number && left.Target == right.Target) == (link.Operator == Operator.Equal));
        if (!left.IsInteger || !right.IsInteger)
            throw NoInteger(link, link.Operator, left.IsInteger ? right : left);

        long a = left.Number, b = right.Number;
        return link.Operator switch
        {
            Operator.Less => Truth(a < b),
            Operator.LessOrEqual => Truth(a <= b),
            Operator.Greater => Truth(a > b),
            Operator.GreaterOrEqual => Truth(a >= b),
            Operator.BitwiseOr => a | b,
            Operator.Xor => a ^ b,
            Operator.BitwiseAnd => a & b,
            Operator.ShiftLeft => a << (int)(b & 63),
            Operator.ShiftRight => a >> (int)(b & 63),
            Operator.Add => a + b,
            Operator.Subtract => a - b,
            Operator.Multiply => a * b,
            Operator.Divide or Operator.Remainder when b == 0 =>
                throw Stop(FailureKind.DivisionByZero, link, "division by zero."),
            Operator.Divide => b == -1 ? -a : a / b,
            Operator.Remainder => b == -1 ? 0 : a % b,
            _ => b >= 0
                ? Power(a, b)
                : throw Stop(FailureKind.NegativeExponent, link, "negative exponent: the result would be no integer."),
        };
    }

    private static long Truth(bool holds) => holds ? 1 : 0;

    private static long Power(long factor, long exponent)
    {
        long product = 1;
        for (; exponent > 0; exponent >>= 1, factor *= factor)
            product *= (exponent & 1) != 0 ? factor : 1;
        return product;
    }

    private Cell Dereference(FlowValue pointer, Selection selection) => pointer.Cell ?? throw NoCell(pointer, selection);

    private FlowValue Allocate(Node place) => ++_cells <= settings.CellLimit
        ? FlowValue.Of(new Cell(tree.Selectors))
        : throw Stop(FailureKind.MemoryLimit, place,
            $"the run made more than {settings.CellLimit} cells. Look for an endless loop, or raise the step limit.");

    private long Read(Node place)
    {
        settings.Output?.Flush();
        var word = new StringBuilder();
        while (word.Length < LongestWord && settings.Input.Read() is >= 0 and int next)
        {
            if (next is not (',' or ';') && !Characters.IsSpace((char)next))
                word.Append((char)next);
            else if (word.Length > 0)
                break;
        }

        return InputParser.ParseInteger(word.ToString()) ?? throw Stop(FailureKind.BadRead, place, word.Length == 0
            ? "'read' found the end of the input. Supply more integers."
            : $"'read' expected a 64-bit integer, but found {Characters.Quote(word.ToString())}.");
    }

    private List<KeyValuePair<string, long>> CountedOperations()
    {
        var operations = new List<KeyValuePair<string, long>>();
        for (int op = 0; op < _counts.Length; op++)
        {
            if (_counts[op] > 0)
                operations.Add(new(((Operator)op).Symbol(), _counts[op]));
        }

        return operations;
    }

    private RunStoppedException Unassigned(VariableUse use) =>
        Stop(FailureKind.UnassignedVariable, use, $"'{use.Name}' is unassigned: it is read before any assignment to it.");

    private RunStoppedException NoInteger(Node place, Operator op, FlowValue operand) =>
        Stop(FailureKind.WrongKind, place,
            $"'{op.Symbol()}' needs integers, but an operand is {(operand.IsNil ? "nil" : "a pointer")}.");

    private RunStoppedException NoCell(FlowValue value, Selection selection)
    {
        string pointer = Characters.Quote(tree.Source.Text[selection.Cell.Range.Start..selection.Cell.Range.End]);
        return value.IsNil
            ? Stop(FailureKind.NilDereference, selection, $"nil dereference: {pointer} is nil, so it has no '{selection.Name}'.")
            : Stop(FailureKind.WrongKind, selection, $"{pointer} is the integer {value}, so it has no '{selection.Name}'.");
    }
}
