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

    public string? NameOf(SlotId slot, int origin) =>
        (uint)slot.Index < procedure.Variables.Count ? procedure.Variables[slot.Index].Name : null;

    private SourceSpan? SpanOf(Node? node) => node is null ? null : source.SpanOf(node.Range);
}
