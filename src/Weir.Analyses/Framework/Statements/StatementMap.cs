using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Groups the ops of a slot form into the statements that they came from. In a method without source, a statement runs up to
/// an op whose result is not used.
/// </summary>
public sealed class StatementMap
{
    private readonly Body _body;
    private readonly Statement?[] _statementOf;
    private readonly List<Statement> _all = [];
    private DominatorTree? _dominators;
    private PostDominatorTree? _postDominators;

    internal StatementMap(Body body, ISourceMap source)
    {
        _body = body;
        _statementOf = new Statement?[body.OpCount];
        if (source.HasSource)
            GroupBySource(source);
        else
            GroupByUse();

        _all.Sort(InTextOrder);
        for (int i = 0; i < _all.Count; i++)
            _all[i].Index = i;
        for (int op = 0; op < body.OpCount; op++)
            FindEnds(new ValueId(op));
        foreach (Statement statement in _all)
        {
            if (statement.EntryList.Count > 1)
                PassOverInterruptions(statement);
        }
    }

    /// <summary>The statements, in the order of the text.</summary>
    public IReadOnlyList<Statement> All => _all;

    /// <summary>The statement that an op of the slot form is part of, if any.</summary>
    public Statement? Of(ValueId op) => _statementOf[op.Index];

    /// <summary>The first and last statement of each line. Without source, each statement is a line.</summary>
    public IEnumerable<(Statement First, Statement Last)> Lines()
    {
        for (int first = 0, last; first < _all.Count; first = last + 1)
        {
            last = first;
            while (last + 1 < _all.Count && _all[first].Span is { } span && _all[last + 1].Span is { } next
                && next.Line == span.Line && next.File == span.File)
                last++;
            yield return (_all[first], _all[last]);
        }
    }

    private static int InTextOrder(Statement left, Statement right)
    {
        SourceSpan x = left.Span.GetValueOrDefault(), y = right.Span.GetValueOrDefault();
        int byFile = string.CompareOrdinal(x.File, y.File);
        return byFile != 0 ? byFile : (x.Line, x.Column, left.Origin).CompareTo((y.Line, y.Column, right.Origin));
    }

    private void GroupBySource(ISourceMap source)
    {
        var bySpan = new Dictionary<SourceSpan, Statement>();
        ReadOnlySpan<Op> ops = _body.Ops;
        for (int i = 0; i < ops.Length; i++)
        {
            if (_body[_body.Terminator(ops[i].Block)].Code == Opcode.Dispatch
                || source.StatementOf(ops[i].Origin) is not { } span)
                continue;
            if (!bySpan.TryGetValue(span, out Statement? statement))
                _all.Add(bySpan[span] = statement = new Statement(span, ops[i].Origin));
            _statementOf[i] = statement;
        }
    }

    private void GroupByUse()
    {
        ReadOnlySpan<Op> ops = _body.Ops;
        var isUsed = new bool[ops.Length];
        foreach (ref readonly Op op in ops)
        {
            foreach (ValueId operand in _body.Operands(op))
                isUsed[operand.Index] = true;
        }

        // One instruction can give several ops, and can be lifted more than once.
        var byOrigin = new Dictionary<int, Statement>();
        Statement? open = null;
        for (int i = 0; i < ops.Length; i++)
        {
            if (ops[i].Code == Opcode.Dispatch)
                continue;
            if (!byOrigin.TryGetValue(ops[i].Origin, out Statement? statement))
            {
                byOrigin[ops[i].Origin] = statement = open ?? new Statement(null, ops[i].Origin);
                if (open is null)
                    _all.Add(statement);
            }

            _statementOf[i] = statement;
            open = isUsed[i] ? statement : null;
        }
    }

    private void FindEnds(ValueId value)
    {
        if (Of(value) is not { } statement)
            return;
        ref readonly Op op = ref _body[value];
        Graph graph = _body.Flow.Graph;
        if (op.Code == Opcode.StoreSlot)
            statement.Assigned.Add(op.Slot);

        bool isFirst = value.Index == _body[op.Block].Start;
        bool starts = isFirst ? graph.Predecessors(op.Block.Index).IsEmpty : _statementOf[value.Index - 1] != statement;
        foreach (int source in isFirst ? graph.Predecessors(op.Block.Index) : [])
            starts |= !Continues(statement, source, op.Block.Index);
        if (starts)
            statement.EntryList.Add(new ProgramPoint(value, IsAfter: false));

        ReadOnlySpan<int> successors = op.IsTerminator ? _body.Flow.NormalGraph.Successors(op.Block.Index) : [];
        bool ends = op.IsTerminator ? successors.IsEmpty : _statementOf[value.Index + 1] != statement;
        foreach (int target in successors)
            ends |= !Continues(statement, op.Block.Index, target);
        if (ends)
            statement.ExitList.Add(new ProgramPoint(value, IsAfter: true));
    }

    /// <summary>Whether an edge lies within one run of a statement. A back edge starts another run.</summary>
    private bool Continues(Statement statement, int source, int target) =>
        Of(_body.Terminator(new BlockId(source))) == statement && _statementOf[_body[new BlockId(target)].Start] == statement
        && source != target && _body.Flow.Order.Position(source) <= _body.Flow.Order.Position(target);

    /// <summary>
    /// Other code can stand in the middle of a statement, as the arms of a switch expression do. Where the statement goes on
    /// after it, it does not start again, and where it is sure to go on, it has not ended.
    /// </summary>
    private void PassOverInterruptions(Statement statement)
    {
        DominatorTree dominators = _dominators ??= new DominatorTree().Compute(_body.Flow.Graph, BlockId.Entry.Index);
        PostDominatorTree postDominators = _postDominators ??= new PostDominatorTree().Compute(_body.Flow.NormalGraph);
        ProgramPoint first = statement.EntryList.MinBy(FlowOrder), last = statement.EntryList.MaxBy(FlowOrder);
        statement.EntryList.RemoveAll(entry => entry != first && dominators.Dominates(BlockOf(first), BlockOf(entry)));
        statement.ExitList.RemoveAll(exit =>
            FlowOrder(exit).CompareTo(FlowOrder(last)) < 0 && postDominators.PostDominates(BlockOf(last), BlockOf(exit)));
    }

    private int BlockOf(ProgramPoint point) => _body[point.Op].Block.Index;

    private (uint Block, int Op) FlowOrder(ProgramPoint point) =>
        ((uint)_body.Flow.Order.Position(BlockOf(point)), point.Op.Index);
}
