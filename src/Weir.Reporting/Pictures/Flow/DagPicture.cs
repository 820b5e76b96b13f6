using Weir.Analyses;
using Weir.Ir;

namespace Weir.Reporting;

/// <summary>
/// The DAG of a basic block (Aho, Sethi and Ullman 1986, section 9.8): a node for each value number, with edges to its operands,
/// marked with the variables that hold it at the block's end. A leaf is a literal, or what a variable holds at the start.
/// </summary>
internal sealed class DagPicture
{
    private readonly Workspace _method;
    private readonly ValueNumbers _numbers;
    private readonly Picture _picture;
    private readonly Dictionary<ValueId, int> _nodeOfNumber = [];
    private readonly OrderedDictionary<string, int> _holders = [];
    private int _operations;
    private int _shared;

    private DagPicture(Workspace method, ValueNumbers numbers, BlockId block)
    {
        (_method, _numbers) = (method, numbers);
        _picture = new Picture(method.Program.NameOf(method.Method), $"the DAG of {block}", PictureForm.Flow);
        _picture.Fields["block"] = block.ToString();
    }

    private Body Body => _method.Body;

    /// <summary>A picture for each reachable block that computes or assigns anything.</summary>
    public static Picture[] Of(Workspace method)
    {
        var numbers = new ValueNumbers(method.Ssa);
        var blocks = method.Body.Flow.Order.Nodes.ToArray().Select(block => new BlockId(block));
        return [.. blocks.Select(block => new DagPicture(method, numbers, block).Draw(method.Body[block])).OfType<Picture>()];
    }

    private Picture? Draw(OpRange ops)
    {
        for (var value = new ValueId(ops.Start); value.Index < ops.End; value = new ValueId(value.Index + 1))
        {
            ref readonly Op op = ref Body[value];
            if (op.Code == Opcode.StoreSlot && !Body[op.Slot].Has(SlotFlags.InMemory))
                Assign(op);
            else if (!op.IsTerminator && op.Code is not (Opcode.Nop or Opcode.LoadSlot or Opcode.Constant))
                AddOperation(value);
        }

        foreach (var held in _holders.GroupBy(holder => holder.Value, holder => holder.Key))
        {
            _picture.Nodes[held.Key].Rows.Add(new Row(RowKind.Remark, string.Join(", ", held)));
            _picture.Nodes[held.Key].Fields["variables"] = Picture.Array(held);
        }

        _picture.Notes.Add(
            $"{TextReport.Count(_operations, "operation")}, of which {_shared} {(_shared == 1 ? "repeats" : "repeat")} an earlier one.");
        return _picture.Nodes.Count > 0 ? _picture : null;
    }

    private void Assign(in Op store)
    {
        if (_method.Source.NameOf(store.Slot, store.Origin) is { } name)
            _holders[name] = NodeOf(Body.Operand(store, 0));
    }

    private void AddOperation(ValueId value)
    {
        ref readonly Op op = ref Body[value];
        _operations++;
        if (_nodeOfNumber.ContainsKey(NumberOf(value)))
        {
            _shared++;
            return;
        }

        int[] operands = Array.ConvertAll(Body.Operands(op).ToArray(), NodeOf);
        string label = op.Code == Opcode.Compare
            ? (op.Comparison == Comparison.Equal ? _method.Program.Notation.Equal : Printer.Spell(op.Comparison))
            : OpText.Symbol(op.Code) ?? $"{Printer.Words(op.Code)} {_method.Program.Describe(op)}".TrimEnd();
        int node = Add(value, label, isLeaf: false);
        for (int i = 0; i < operands.Length; i++)
            _picture.Edges.Add(new PictureEdge(node, operands[i], "operand") { Label = operands.Length > 1 ? $"{i + 1}" : null });
    }

    private int NodeOf(ValueId value)
    {
        ref readonly Op op = ref Body[value];
        return _nodeOfNumber.TryGetValue(NumberOf(value), out int node) ? node : Add(value, isLeaf: true, label: op.Code switch
        {
            Opcode.Constant =>
                op.Type.Kind == TypeKind.Reference ? _method.Program.Notation.Null : Literals.Spell(op.Type, op.Immediate),
            Opcode.LoadSlot => _method.Source.NameOf(op.Slot, op.Origin) ?? op.Slot.ToString(),
            _ => value.ToString(),
        });
    }

    private ValueId NumberOf(ValueId value) => _numbers.Of(_method.Ssa.ValueOf(value));

    private int Add(ValueId value, string label, bool isLeaf)
    {
        _picture.Nodes.Add(new PictureNode($"n{_picture.Nodes.Count + 1}")
        {
            IsRound = !isLeaf,
            Lines = _method.Source.StatementOf(Body[value].Origin) is { } span && !isLeaf ? [span.Line] : [],
            Rows = { new Row(RowKind.Content, label) },
            Fields = { ["kind"] = isLeaf ? "leaf" : "operation" },
        });
        return _nodeOfNumber[NumberOf(value)] = _picture.Nodes.Count - 1;
    }
}
