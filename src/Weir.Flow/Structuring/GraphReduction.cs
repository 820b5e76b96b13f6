namespace Weir.Flow;

/// <summary>
/// Folds what needs no control flow into single nodes: sequences, short-circuit conditions (Cifuentes 1994), and the two arms
/// that give a condition's 1 or 0. One sweep from the exit backwards; it ends because each step removes a node.
/// </summary>
internal sealed class GraphReduction(CodeGraph graph)
{
    private int[] _predecessors = [];

    public void Reduce()
    {
        BypassEmptyNodes();
        graph.Analyse();
        _predecessors = [.. graph.Nodes.Select(node => graph.Edges.Predecessors(node.Index).Length)];
        foreach (CodeNode node in Enumerable.Reverse(graph.Reached))
        {
            PrependAll(node, []);
            while (JoinSequence(node) || JoinTests(node, 0) || JoinTests(node, 1) || JoinTruth(node))
            {
            }
        }
    }

    private void BypassEmptyNodes()
    {
        graph.Analyse();
        foreach (CodeNode node in Enumerable.Reverse(graph.Reached))
        {
            node.Successors = Array.ConvertAll(node.Successors, successor =>
                successor is { Size: 0, Successors: [var next] } && !graph.Order.IsHead(successor.Index) ? next : successor);
        }
    }

    private static void PrependAll(CodeNode node, Stack<SimpleCode> following)
    {
        (Stack<SimpleCode> own, node.Statements) = (node.Statements, following);
        foreach (SimpleCode code in own.Reverse())
            node.Prepend(code);
    }

    private bool IsOnlyAfter(CodeNode node, CodeNode successor) =>
        _predecessors[successor.Index] == 1 && successor != node && !successor.IsExit;

    private bool JoinSequence(CodeNode node)
    {
        if (node.Successors is not [var next] || !IsOnlyAfter(node, next))
            return false;
        (node.Test, node.Source, node.Successors) = (next.Test, next.Source, next.Successors);
        PrependAll(node, next.Statements);
        return true;
    }

    private bool JoinTests(CodeNode node, int way)
    {
        if (node.Test is not { } first || node.Successors[way] is not { Test: { } second, Statements.Count: 0 } next
            || !IsOnlyAfter(node, next) || next.Source != node.Source
            || Array.IndexOf(next.Successors, node.Successors[1 - way]) is not (>= 0 and int shared))
            return false;
        Term right = shared == way ? second.Term.Negated() : second.Term;
        if (Math.Max(first.Term.Height, right.Height) >= Term.MaxHeight)
            return false;
        Operator op = way == 0 ? Operator.And : Operator.Or;
        node.Test = first with { Term = second.OpensGroup ? Term.Of(op, first.Term, right) : Join(op, first.Term, right) };
        node.Successors[way] = next.Successors[1 - shared];
        _predecessors[next.Successors[shared].Index]--;
        return true;
    }

    /// <summary>The sweep meets the last operands first, but chains group to the left.</summary>
    private static Term Join(Operator op, Term left, Term right) =>
        right.Operator == op ? Term.Of(op, Join(op, left, right.Operands[0]), right.Operands[1]) : Term.Of(op, left, right);

    private bool JoinTruth(CodeNode node)
    {
        if (node.Test is not { } test || TruthIn(node, 0) is not var (variable, whenTrue, join)
            || TruthIn(node, 1) != (variable, !whenTrue, join)
            || (whenTrue ? test.Term : test.Term.Negated()) is not { IsTruth: true } value)
            return false;
        (node.Test, node.Successors) = (null, [join]);
        _predecessors[join.Index]--;
        PrependAll(node, new([SimpleCode.Assign(variable, value)]));
        return true;
    }

    private (Local Variable, bool Value, CodeNode Join)? TruthIn(CodeNode node, int way) =>
        node.Successors[way] is { Successors: [var join], Statements.Count: 1 } arm && IsOnlyAfter(node, arm)
        && arm.Statements.Peek() is { Kind: SimpleKind.Assignment, Targets: [{ IsFresh: true } variable] } code
        && code.Operands[0] is { Text: "0" or "1" } value
            ? (variable, value.Text == "1", join)
            : null;
}
