using System.Text.RegularExpressions;
using Weir.Analyses;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>Spells ops of the slot form as expressions and statements, for code whose source is not at hand.</summary>
internal sealed partial class OpText(Workspace method)
{
    /// <summary>Deeper or later operands are an ellipsis.</summary>
    private const int MaxDepth = 8;
    private const int MaxOpsInExpression = 60;

    private readonly Body _body = method.Body;

    /// <summary>The values that have a line of their own, and go by their number after it.</summary>
    private readonly HashSet<ValueId> _named = [];
    private int[]? _uses;
    private int _budget;

    /// <summary>
    /// A line for each op that does something. An operand is written in place where that keeps the order of effects.
    /// </summary>
    public List<(ValueId Op, string Text)> Lines(IEnumerable<ValueId> ops)
    {
        _uses ??= CountUses();
        var lines = new List<(ValueId, string)>();
        var pending = new SortedSet<int>();
        foreach (ValueId value in ops)
        {
            Op op = _body[value];
            foreach (ValueId operand in _body.Operands(op))
                pending.Remove(operand.Index);
            if (op.Code is Opcode.Nop or Opcode.Guard or Opcode.Jump or Opcode.Constant or Opcode.String or Opcode.SlotAddress)
                continue;
            if (_uses[value.Index] == 1)
            {
                pending.Add(value.Index);
                continue;
            }

            Flush();
            Add(value);
        }

        Flush();
        return lines;

        void Flush()
        {
            foreach (int value in pending)
                Add(new ValueId(value));
            pending.Clear();
        }

        void Add(ValueId value)
        {
            _named.Remove(value);
            string text = Expression(value);
            lines.Add((value, _uses[value.Index] > 0 && _named.Add(value) ? $"{value} = {text}" : text));
        }
    }

    /// <summary>What a branch asks, and the opposite.</summary>
    public (string Holds, string Fails) Test(ValueId value)
    {
        _budget = MaxOpsInExpression;
        return Test(value, MaxDepth);
    }

    /// <summary>A value, seen through the variable without a name in which the compiler has just put it.</summary>
    public ValueId Unwrap(ValueId value) =>
        value.Index > 0 && _body[value] is { Code: Opcode.LoadSlot } load && method.Source.NameOf(load.Slot, load.Origin) is null
            && _body.Ops[value.Index - 1] is { Code: Opcode.StoreSlot } store && store.Slot == load.Slot
            ? _body.Operand(store, 0)
            : value;

    public string Expression(ValueId value)
    {
        _budget = MaxOpsInExpression;
        return Spell(value, MaxDepth);
    }

    public static string? Symbol(Opcode code) => code switch
    {
        Opcode.Add => "+",
        Opcode.Subtract => "-",
        Opcode.Multiply => "*",
        Opcode.Divide => "/",
        Opcode.Remainder => "%",
        Opcode.Power => "**",
        Opcode.And => "&",
        Opcode.Or => "|",
        Opcode.Xor => "^",
        Opcode.ShiftLeft => "<<",
        Opcode.ShiftRight => ">>",
        _ => null,
    };

    /// <summary>The last parts of a dotted name. Dots within brackets do not count.</summary>
    private static string LastParts(string name, int count)
    {
        for (int i = name.Length - 1, depth = 0; i > 0; i--)
        {
            depth += name[i] is '>' or ')' or ']' ? 1 : name[i] is '<' or '(' or '[' ? -1 : 0;
            if (depth == 0 && name[i] == '.' && name[i - 1] != '.' && --count == 0)
                return name[(i + 1)..];
        }

        return name;
    }

    /// <summary>Those of type arguments.</summary>
    [GeneratedRegex(@"(?<=<|, ?)(\w+\.)+")]
    private static partial Regex Namespaces();

    private int[] CountUses()
    {
        int[] uses = new int[_body.OpCount];
        foreach (ref readonly Op op in _body.Ops)
        {
            foreach (ValueId operand in _body.Operands(op))
                uses[operand.Index]++;
        }

        return uses;
    }

    private (string Holds, string Fails) Test(ValueId value, int depth)
    {
        Op op = _body[value];
        if (op.Code != Opcode.Compare || _named.Contains(value) || depth == 0)
        {
            string text = Nested(value, depth);
            return op.Type.Kind == TypeKind.Reference ? ($"{text} != null", $"{text} == null")
                : op.Type.Bits is > 0 and <= 8 ? (text, $"!{text}")
                : ($"{text} != 0", $"{text} == 0");
        }

        ValueId first = _body.Operand(op, 0), second = _body.Operand(op, 1);
        if (op.Comparison == Comparison.Equal && _body[first].Code == Opcode.Compare
            && _body[second] is { Code: Opcode.Constant, Immediate: 0 } && Test(first, depth - 1) is var (holds, fails))
            return (fails, holds);

        string left = Nested(first, depth - 1), right = Nested(second, depth - 1);
        Condition condition = op.Condition(_body[first].Type);
        if (condition is { IsUnsigned: true, Comparison: Comparison.Greater, Type.Kind: not TypeKind.Float } && right == "0")
            condition = condition with { Comparison = Comparison.NotEqual };
        return (Relation(condition), Relation(condition.Negated));

        string Relation(Condition relation)
        {
            bool isOrder = relation.Comparison is not (Comparison.Equal or Comparison.NotEqual);
            return relation is { IsUnordered: true, Type.Kind: TypeKind.Float } && isOrder ? $"!({Relation(relation.Negated)})"
                : $"{left} {Printer.Spell(relation.Comparison)} {right}"
                    + (relation is { IsUnsigned: true, Type.IsUnsigned: false } && isOrder ? " (unsigned)" : "");
        }
    }

    private string Nested(ValueId value, int depth) =>
        !_named.Contains(value) && (_body[value].Code == Opcode.Compare || Symbol(_body[value].Code) is not null)
            ? $"({Spell(value, depth)})"
            : Spell(value, depth);

    private string Spell(ValueId value, int depth)
    {
        if (_named.Contains(value))
            return value.ToString();
        if (depth <= 0 || _budget-- <= 0)
            return "…";

        Op op = _body[value];
        string Operand(int index) => Nested(_body.Operand(op, index), depth - 1);
        string Whole(int index) => Spell(_body.Operand(op, index), depth - 1);
        string All() => string.Join(", ", Enumerable.Range(0, op.OperandCount).Select(Whole));
        string Variable() => method.Source.NameOf(op.Slot, op.Origin) ?? op.Slot.ToString();
        string Member(int parts) => Namespaces().Replace(LastParts(method.Program.Describe(op) ?? "", parts), "");
        return op.Code switch
        {
            Opcode.Constant => Literals.Spell(op.Type, op.Immediate),
            Opcode.String => Literals.Quote(method.Program.TextOf(op.Symbol)),
            Opcode.LoadSlot => Variable(),
            Opcode.StoreSlot => $"{Variable()} = {Whole(0)}",
            Opcode.SlotAddress => $"&{Variable()}",
            Opcode.Compare => Test(value, depth).Holds,
            Opcode.Negate => $"-{Operand(0)}",
            Opcode.Not => $"~{Operand(0)}",
            Opcode.Convert or Opcode.Reinterpret => $"({op.Type}){Operand(0)}",
            Opcode.LoadField => $"{Operand(0)}.{Member(1)}",
            Opcode.StoreField => $"{Operand(0)}.{Member(1)} = {Whole(1)}",
            Opcode.FieldAddress => $"&{Operand(0)}.{Member(1)}",
            Opcode.LoadStatic => Member(2),
            Opcode.StoreStatic => $"{Member(2)} = {Whole(0)}",
            Opcode.LoadElement => $"{Operand(0)}[{Whole(1)}]",
            Opcode.StoreElement => $"{Operand(0)}[{Whole(1)}] = {Whole(2)}",
            Opcode.Load => $"*{Operand(0)}",
            Opcode.Store => $"*{Operand(0)} = {Whole(1)}",
            Opcode.Call or Opcode.CallVirtual => $"{Member(2)}({All()})",
            Opcode.Branch => $"if {Test(_body.Operand(op, 0), depth - 1).Holds}",
            _ when Symbol(op.Code) is { } symbol =>
                $"{Operand(0)} {symbol} {Operand(1)}{(op.Has(OpFlags.Unsigned) && !op.Type.IsUnsigned ? " (unsigned)" : "")}",
            _ when op.IsTerminator => $"{Printer.Words(op.Code)} {All()}".TrimEnd(),
            _ => $"{Printer.Words(op.Code)} {Member(2)}".TrimEnd() + (op.OperandCount > 0 ? $"({All()})" : ""),
        };
    }
}
