namespace Weir.Flow;

/// <summary>
/// Turns a procedure into a graph with a node for each statement. It does not go through the IR, so every statement stays whole,
/// and a read of an unassigned variable still stops the run.
/// </summary>
internal sealed class SyntaxTranslation(Procedure procedure)
{
    private readonly List<Local> _variables = procedure.Variables.ConvertAll(Local.Of);

    public CodeGraph Translate()
    {
        var graph = new CodeGraph();
        List<CodeNode> nodes = procedure.Statements.ConvertAll(_ => graph.Add());
        graph.Entry.Successors = [NodeOf(procedure.Entry)];
        foreach (Statement statement in procedure.Statements)
        {
            CodeNode node = NodeOf(statement);
            node.Successors = statement switch
            {
                Conditional { Condition: not Literal } choice => [NodeOf(choice.Taken), NodeOf(choice.Next)],
                Conditional { Condition: Literal { Value: not 0 } } sure => [NodeOf(sure.Taken)],
                _ => [NodeOf(statement.Next)],
            };
            if (statement is Conditional { Condition: not Literal } conditional)
                node.Test = new Test(TermOf(conditional.Condition), AllowsNot: true);
            else if (CodeOf(statement) is { } code)
                node.Statements.Push(code);
        }

        return graph;

        CodeNode NodeOf(Statement? statement) => statement is null ? graph.Exit : nodes[statement.Index];
    }

    private SimpleCode? CodeOf(Statement statement) => statement switch
    {
        Assignment { Place: VariableUse target } assignment =>
            SimpleCode.Assign(_variables[target.Variable.Index], TermOf(assignment.Value)),
        Assignment { Place: Selection target } store =>
            new(SimpleKind.Store, target.Name, [TermOf(target.Cell), TermOf(store.Value)], []),
        Print print => new(SimpleKind.Print, "", [TermOf(print.Value)], []),
        Call call => new(SimpleKind.Call, call.Name.Text, Array.ConvertAll(call.Arguments[..call.Callee.Inputs.Count], TermOf),
            [.. call.Callee.Outputs.Select((_, i) => _variables[call.Result(i).Index])]),
        _ => null,
    };

    private Term TermOf(Expression expression) => expression switch
    {
        Literal literal => Term.Of(literal.Value),
        VariableUse use => Term.Of(_variables[use.Variable.Index]),
        Selection selection => TermOf(selection.Cell).Select(selection.Name),
        Unary unary => Term.Of(unary.Operator, TermOf(unary.Operand)),
        Chain chain => chain.Links.Aggregate(TermOf(chain.First), (left, link) =>
            Term.Of(link.Operator, left, TermOf(link.Operand))),
        Nil => Term.Nil,
        NewCell => Term.NewCell,
        _ => Term.NextInput,
    };
}
