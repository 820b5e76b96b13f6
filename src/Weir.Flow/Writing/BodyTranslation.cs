using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Turns a slot form into a graph of statements, one for each op, with a fresh variable for each value that has no home.
/// <see cref="GraphReduction"/> then puts expressions together again.
/// </summary>
internal sealed class BodyTranslation(SyntaxTree tree, Procedure procedure, Body body)
{
    private readonly CodeGraph _graph = new();
    private readonly ValueHomes _values = new(body);
    private readonly Local?[] _temporaries = new Local?[body.OpCount];
    private readonly List<SimpleCode> _code = [];
    private readonly Dictionary<ValueId, Local[]> _results = [];
    private readonly HashSet<ValueId> _storedByCalls = [];
    private readonly WrittenConditions _conditions = new(procedure);

    private Local[] _slots = [];
    private ValueId[] _homes = [];
    private CodeNode[] _nodes = [];

    public CodeGraph Translate()
    {
        _slots = [.. body.Slots.ToArray().Select((slot, index) => index < procedure.Variables.Count
            ? Local.Of(procedure.Variables[index])
            : Fresh(slot.Type))];
        _homes = [.. Enumerable.Range(0, body.OpCount).Select(index => _values.HomeOf(new ValueId(index)))];
        _nodes = [.. Enumerable.Range(0, body.Flow.BlockCount).Select(_ => _graph.Add())];
        _graph.Entry.Successors = [_nodes[BlockId.Entry.Index]];
        foreach (int block in body.Flow.Order.Nodes)
        {
            var (start, end) = body[new BlockId(block)];
            _code.Clear();
            for (int op = start; op < end - 1; op++)
                Translate(new ValueId(op));
            End(_nodes[block], new ValueId(end - 1));
            _nodes[block].Label = StatementOf(body.Ops[start])?.Labels.FirstOrDefault()?.Text;
            _nodes[block].Statements = new(Enumerable.Reverse(_code));
        }

        return _graph;
    }

    private static Local Fresh(IrType type) => new("t", isFresh: true) { HoldsPointers = type == IrType.Reference };

    private Statement? StatementOf(in Op op) => procedure.Origins[op.Origin]?.Statement;

    private Local TemporaryOf(ValueId value) => _temporaries[value.Index] ??= Fresh(body[value].Type);

    private void Translate(ValueId value)
    {
        ref readonly Op op = ref body[value];
        if (op.Code is Opcode.Nop or Opcode.Constant or Opcode.Result || _values.Root(value) != value
            || _homes[value.Index] == value || _storedByCalls.Contains(value))
            return;
        Term[] operands = OperandsOf(value);
        if (op.Code is Opcode.LoadField or Opcode.StoreField && !operands[0].IsPlace)
            operands[0] = InVariable(operands[0]);
        _code.Add(op.Code switch
        {
            Opcode.StoreSlot => SimpleCode.Assign(_slots[op.Slot.Index], operands[0]),
            Opcode.StoreField => new SimpleCode(SimpleKind.Store, Symbols.Describe(tree, op)!, operands, []),
            Opcode.Print => new SimpleCode(SimpleKind.Print, "", operands, []),
            Opcode.Call => new SimpleCode(SimpleKind.Call, Symbols.Describe(tree, op)!, operands, ResultsOf(value)),
            _ => SimpleCode.Assign(TemporaryOf(value), TermOf(op, operands)),
        });
    }

    private Term TermOf(in Op op, Term[] operands) => op.Code switch
    {
        Opcode.LoadSlot => Term.Of(_slots[op.Slot.Index]),
        Opcode.LoadField => operands[0].Select(Symbols.Describe(tree, op)!),
        Opcode.New => Term.NewCell,
        Opcode.Read => Term.NextInput,
        Opcode.Reinterpret => Term.Of(Operator.Add, mayTrap: true, operands[0], Term.Of(0L)),
        _ => Term.Of(OperatorOf(op), MayTrap(op), operands),
    };

    /// <summary>An operator also makes the checks that its operands are integers.</summary>
    private bool MayTrap(in Op op) => op.Has(OpFlags.MayThrow)
        || body.Operands(op).ToArray().Any(operand => _values.Root(operand) != operand && body[operand].Has(OpFlags.MayThrow));

    private static Operator OperatorOf(in Op op) => op.Has(OpFlags.Unsigned | OpFlags.Checked) || op.Type.Bits != 64
        ? throw new UnwritableBodyException($"the language has no {op.Code} of that kind")
        : op.Code switch
        {
            Opcode.Negate => Operator.Negate,
            Opcode.Not => Operator.Complement,
            _ => Lowering.OperatorOf(op.Code, op.Comparison),
        };

    private Term[] OperandsOf(ValueId user) =>
        Array.ConvertAll(body.Operands(body[user]).ToArray(), operand => Use(operand, user));

    private Term Use(ValueId operand, ValueId user)
    {
        ValueId value = _values.Root(operand), home = _homes[value.Index];
        ref readonly Op op = ref body[value];
        if (op.Code == Opcode.Constant)
            return op.Type.IsInteger ? Term.Of(op.Immediate) : Term.Nil;
        if (!home.IsNone && home != user)
            return Term.Of(_slots[body[home].Slot.Index]);
        return Term.Of(op.Code == Opcode.Result ? _results[body.Operand(op, 0)][op.Immediate] : TemporaryOf(value));
    }

    private Term InVariable(Term term)
    {
        Local variable = Fresh(IrType.Opaque);
        _code.Add(SimpleCode.Assign(variable, term));
        return Term.Of(variable);
    }

    /// <summary>A result that is stored right after its call is assigned by the call itself.</summary>
    private Local[] ResultsOf(ValueId call)
    {
        Local[] results = [.. tree.Procedures[(int)body[call].Immediate].Outputs.Select(_ => Fresh(IrType.Opaque))];
        ValueId latest = ValueId.None;
        for (var next = new ValueId(call.Index + 1); ; next = new ValueId(next.Index + 1))
        {
            if (body[next].Code == Opcode.Result && body.Operand(body[next], 0) == call)
                latest = next;
            else if (!latest.IsNone && _homes[latest.Index] == next && _storedByCalls.Add(next))
                results[body[latest].Immediate] = _slots[body[next].Slot.Index];
            else if (_values.Root(next) == next)
                return _results[call] = results;
        }
    }

    private void End(CodeNode node, ValueId terminator)
    {
        ref readonly Op op = ref body[terminator];
        node.Successors = Array.ConvertAll(body.Flow.Graph.Successors(op.Block.Index).ToArray(), block => _nodes[block]);
        switch (op.Code)
        {
            case Opcode.Branch when body[_values.Root(body.Operand(op, 0))] is { Code: Opcode.Constant } literal:
                node.Successors = [node.Successors[literal.Immediate != 0 ? 0 : 1]];
                break;
            case Opcode.Branch:
                node.Source = StatementOf(op);
                node.Test = _conditions.TestAt(op.Origin, OperandsOf(terminator)[0]);
                break;
            case Opcode.Return:
                node.Successors = [_graph.Exit];
                AssignOutputs(OperandsOf(terminator));
                break;
            case not Opcode.Jump:
                throw new UnwritableBodyException($"the language has no {op.Code}");
        }
    }

    /// <summary>The outputs are assigned as if all at once: one that is overwritten before it is read is saved first.</summary>
    private void AssignOutputs(Term[] values)
    {
        var assignments = new List<SimpleCode>();
        var overwritten = new HashSet<Local?>();
        for (int i = 0; i < values.Length; i++)
        {
            Local output = _slots[procedure.Outputs[i].Index];
            if (values[i].Local == output)
                continue;
            assignments.Add(SimpleCode.Assign(output, overwritten.Contains(values[i].Local) ? InVariable(values[i]) : values[i]));
            overwritten.Add(output);
        }

        _code.AddRange(assignments);
    }
}
