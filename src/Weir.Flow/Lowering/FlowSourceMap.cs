using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// The places of <see cref="Procedure.Origins"/>. The load of an output at the exit has its declaration as its span.
/// </summary>
internal sealed class FlowSourceMap(SourceText source, Procedure procedure) : ISourceMap
{
    public bool HasSource => true;

    public SourceSpan? StatementOf(int origin) => SpanOf(procedure.Origins[origin]?.Statement);

    public SourceSpan? SpanOf(int origin) => SpanOf(procedure.Origins[origin]?.Node);

    public string LabelOf(int origin) => SpanOf(origin) is { } span ? $"{span.Line}:{span.Column}" : "-";

    public IEnumerable<string> StatementLabels(int origin) =>
        procedure.Origins[origin]?.Statement?.Labels.Select(label => label.Text) ?? [];

    public string? NameOf(SlotId slot, int origin) =>
        (uint)slot.Index < procedure.Variables.Count ? procedure.Variables[slot.Index].Name : null;

    public IReadOnlyList<WrittenTest> TestsIn(Body body)
    {
        List<WrittenTest> tests = [];
        bool[] isLiteral = new bool[body.OpCount];
        for (int i = 0; i < body.OpCount; i++)
        {
            ref readonly Op op = ref body.Ops[i];
            ReadOnlySpan<ValueId> operands = body.Operands(op);
            bool hasOnlyLiterals = operands.IsEmpty || (isLiteral[operands[0].Index] && isLiteral[operands[^1].Index]);
            isLiteral[i] = hasOnlyLiterals && (op.IsArithmetic || op.Code is Opcode.Constant or Opcode.Reinterpret);
            if (hasOnlyLiterals
                || !(op.Code == Opcode.Compare || (op.Code == Opcode.Branch && body[operands[0]].Code != Opcode.Compare)))
                continue;
            TestOperand right = op.Code == Opcode.Compare ? Operand(operands[1]) : new(ValueId.None, "0");
            TestKind kind = op.Code == Opcode.Compare ? TestKind.Comparison : TestKind.Boolean;
            tests.Add(new WrittenTest(new ValueId(i), kind, Operand(operands[0]), right)
            {
                Origin = op.Origin,
                Span = SpanOf(op.Origin),
                Text = TextOf(op.Origin),
            });
        }

        return tests;

        TestOperand Operand(ValueId value) => new(value, TextOf(body[value].Origin));
    }

    /// <summary>
    /// <c>read</c> and calls must name a variable, wanted or not. A program that declares and prints nothing leaves its results
    /// in its variables.
    /// </summary>
    public IReadOnlyList<WrittenAssignment> AssignmentsAmong(Body body, IReadOnlyList<ValueId> deadStores)
    {
        bool namesResults = procedure.Declarations.Count + procedure.Outputs.Count > 0
            || procedure.Statements.OfType<Print>().Any();
        List<WrittenAssignment> written = [];
        foreach (ValueId store in deadStores)
        {
            if (procedure.Origins[body[store].Origin]?.Node
                is Assignment { Place: VariableUse target, Value: not NextInput } assignment)
                written.Add(new(store, target.Variable.Name, source.SpanOf(assignment.Range)) { MayBeResult = !namesResults });
        }

        return written;
    }

    private string? TextOf(int origin) =>
        procedure.Origins[origin]?.Node.Range is var (start, end) ? Literals.Excerpt(source.Text.AsSpan(start..end)) : null;

    private SourceSpan? SpanOf(Node? node) => node is null ? null : source.SpanOf(node.Range);
}
