using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Writes one procedure in slot form, in one pass over its statements. The blocks are the maximal basic blocks of the
/// leader algorithm (Aho, Lam, Sethi and Ullman, section 8.4), split further only by <c>and</c>, <c>or</c> and <c>not</c>.
/// Jumps name labels and get their edges at the end, so that blocks are numbered in source order.
/// </summary>
internal sealed partial class Lowering(Procedure procedure, BodyBuilder builder)
{
    private const int NoOrigin = 0;

    /// <summary>The block at each label. The first labels are the statements, by index, and the exit.</summary>
    private readonly List<int> _blockAt = [.. new int[procedure.Statements.Count + 1]];
    private readonly List<int> _edgeSources = [];
    private readonly List<int> _edgeLabels = [];

    public void Lower()
    {
        builder.Reset();
        foreach (Variable variable in procedure.Variables)
            builder.NewSlot(TypeOf(variable), variable.Index < procedure.Inputs.Count ? SlotFlags.Parameter : SlotFlags.None);

        int[] predecessors = CountPredecessors();
        Statement? fallsTo = procedure.Entry;
        foreach (Statement statement in procedure.Statements)
        {
            if (builder.Current.IsNone || fallsTo != statement || predecessors[statement.Index] > 1)
            {
                FallTo(fallsTo);
                Begin(statement.Index);
            }

            Lower(statement);
            fallsTo = statement.Next;
        }

        FallTo(fallsTo);
        LowerExit();
        for (int edge = 0; edge < _edgeSources.Count; edge++)
            builder.AddSuccessor(new BlockId(_edgeSources[edge]), new BlockId(_blockAt[_edgeLabels[edge]]));
        builder.Finish();
    }

    private int[] CountPredecessors()
    {
        int[] counts = new int[procedure.Statements.Count + 1];
        counts[LabelOf(procedure.Entry)]++;
        foreach (Statement statement in procedure.Statements)
        {
            counts[LabelOf(statement.Next)]++;
            if (statement is Conditional conditional)
                counts[LabelOf(conditional.Taken)]++;
        }

        return counts;
    }

    private void Lower(Statement statement)
    {
        switch (statement)
        {
            case Assignment { Place: VariableUse target } assignment:
                Store(target.Variable, Value(assignment.Value, TypeOf(target.Variable)), statement);
                break;
            case Assignment { Place: Selection target } assignment:
                ValueId cell = Value(target.Cell, IrType.Reference), value = Value(assignment.Value, TypeOf(target.Selector));
                At(target).Emit(Opcode.StoreField, IrType.Void, [cell, value], FieldAccess, Symbols.Of(target.Selector));
                break;
            case Print print:
                ValueId printed = Value(print.Value);
                At(print).Emit(Opcode.Print, IrType.Void, [printed]);
                break;
            case Call call:
                LowerCall(call);
                break;
            case Conditional conditional:
                Branch(conditional.Condition, LabelOf(conditional.Taken), LabelOf(conditional.Next));
                break;
            case Jump:
                JumpTo(LabelOf(statement.Next), statement.Origin);
                break;
            default:
                At(statement).Emit(Opcode.Nop, IrType.Void, []);
                break;
        }
    }

    private void LowerCall(Call call)
    {
        Procedure callee = call.Callee;
        var arguments = new ValueId[callee.Inputs.Count];
        for (int i = 0; i < arguments.Length; i++)
            arguments[i] = Value(call.Arguments[i], TypeOf(callee.Inputs[i]));
        IrType type = callee.Outputs.Count > 0 ? IrType.Opaque : IrType.Void;
        ValueId results = At(call).Emit(Opcode.Call, type, arguments, OpFlags.MayThrow, Symbols.Of(callee));
        for (int i = 0; i < callee.Outputs.Count; i++)
        {
            ValueId result = At(call).Emit(Opcode.Result, TypeOf(callee.Outputs[i]), [results], OpFlags.None, i);
            Store(call.Result(i), As(result, TypeOf(call.Result(i))), call);
        }
    }

    private void LowerExit()
    {
        Begin(LabelOf(null));
        var outputs = new ValueId[procedure.Outputs.Count];
        for (int i = 0; i < outputs.Length; i++)
            outputs[i] = At(procedure.Outputs[i]).Load(new SlotId(procedure.Outputs[i].Index));
        builder.Origin = NoOrigin;
        builder.End(Opcode.Return, outputs, []);
    }

    private void Store(Variable variable, ValueId value, Statement statement) =>
        At(statement).Store(new SlotId(variable.Index), value);

    private BodyBuilder At(Node node)
    {
        builder.Origin = node.Origin;
        return builder;
    }

    private static IrType TypeOf(Holder holder) => holder.Kinds switch
    {
        ValueKinds.Integer => IrType.Int64,
        ValueKinds.Pointer => IrType.Reference,
        _ => IrType.Opaque,
    };

    private int LabelOf(Statement? statement) => statement?.Index ?? procedure.Statements.Count;

    private int NewLabel()
    {
        _blockAt.Add(0);
        return _blockAt.Count - 1;
    }

    private void Begin(int label)
    {
        builder.Begin(builder.NewBlock());
        _blockAt[label] = builder.Current.Index;
    }

    /// <summary>Ends the current block, if it is still open, with a jump that nobody wrote.</summary>
    private void FallTo(Statement? next)
    {
        if (!builder.Current.IsNone)
            JumpTo(LabelOf(next), NoOrigin);
    }

    private void JumpTo(int label, int origin)
    {
        AddEdge(label);
        builder.Origin = origin;
        builder.End(Opcode.Jump, [], []);
    }

    private void AddEdge(int label)
    {
        _edgeSources.Add(builder.Current.Index);
        _edgeLabels.Add(label);
    }
}
