using Weir.Flow;

namespace Weir.Tests.Classic;

/// <summary>
/// The set analyses by their definitions, on the syntax tree, one statement a line. There are no equations: a member's presence is
/// decided by searching the graph of statements for a path that shows or refutes it. Expressions are fully parenthesised.
/// </summary>
internal sealed class NaiveSets
{
    private readonly SyntaxTree _tree;
    private readonly Procedure _procedure;
    private readonly List<Statement> _all;
    private readonly HashSet<Statement?> _reachable;

    public NaiveSets(SyntaxTree tree, Procedure procedure)
    {
        (_tree, _procedure, _all) = (tree, procedure, procedure.Statements);
        _reachable = Forward([procedure.Entry], _ => true);
    }

    private IEnumerable<string> Variables => _procedure.Variables.Select(variable => variable.Name);

    private IEnumerable<Formula> Expressions => _all.SelectMany(statement => Computed(statement, surely: false)).DistinctBy(formula => formula.Text);

    public static string TextOf(Expression expression) => Subtrees(expression, surely: false)[^1].Text;

    public int LineOf(Statement statement) => _tree.Source.SpanOf(statement.Range).Line;

    public bool IsReachable(Statement statement) => _reachable.Contains(statement);

    /// <summary>Each member of an analysis, with whether it holds before and after a statement.</summary>
    public List<Member> MembersOf(string analysis) => [.. analysis switch
    {
        "reaching-definitions" => Definitions(must: false),
        "must-reach-definitions" => Definitions(must: true),
        "live-variables" => Variables.Select(name => Backward(name, false, IsOutput(name), s => Reads(s).Contains(name), s => Writes(s).Contains(name))),
        "needed-variables" => Needed(),
        "available-expressions" => Expressions.Select(formula => Available(formula, must: true)),
        "partially-available-expressions" => Expressions.Select(formula => Available(formula, must: false)),
        "busy-expressions" => Expressions.Select(formula => Backward(formula.Text, true, false, s => Computes(s, formula, true), s => Spoils(s, formula))),
        "copies" => _all.Select(CopyOf).OfType<Formula>().DistinctBy(copy => copy.Text)
            .Select(copy => Forward(copy.Text, true, false, s => CopyOf(s)?.Text == copy.Text, s => Spoils(s, copy))),
        "dominators" => _all.Select(other => Forward($"{LineOf(other)}", true, false, s => s == other, _ => false)),
        "use-def" => Definitions(must: false).Select(definition => Both(
            definition.Name, s => definition.Before(s) && Reads(s).Contains(definition.Name.Split('@')[0]))),
        _ => Variables.SelectMany(name => _all.Append(null).Where(use => use is null ? IsOutput(name) : Reads(use).Contains(name)).Select(use => Both(
            $"{name}@{(use is null ? "end" : LineOf(use))}",
            s => Writes(s).Contains(name) && Forward(Successors(s), other => !Writes(other).Contains(name)).Contains(use)))),
    }];

    private static Member Both(string name, Func<Statement, bool> holds) => new(name, holds, holds);

    private static Statement?[] Successors(Statement statement) => statement is Conditional test ? [test.Taken, test.Next] : [statement.Next];

    private static string[] Writes(Statement statement) => statement switch
    {
        Assignment { Place: VariableUse target } => [target.Name],
        Call call => [.. call.Arguments.Skip(call.Callee.Inputs.Count).Select(result => ((VariableUse)result).Name)],
        _ => [],
    };

    private static Expression[] Evaluated(Statement statement) => statement switch
    {
        Assignment { Place: Selection place } assignment => [place.Cell, assignment.Value],
        Assignment assignment => [assignment.Value],
        Print print => [print.Value],
        Conditional test => [test.Condition],
        Call call => call.Arguments[..call.Callee.Inputs.Count],
        _ => [],
    };

    private static Expression[] Parts(Expression expression) => expression switch
    {
        Unary unary => [unary.Operand],
        Selection selection => [selection.Cell],
        Chain chain => [chain.First, .. chain.Links.Select(link => link.Operand)],
        _ => [],
    };

    private static bool IsLogical(Expression expression) => expression is Unary { Operator: Operator.Not } or Chain { ShortCircuits: true };

    private static IEnumerable<string> Reads(Expression expression) => expression is VariableUse use ? [use.Name] : Parts(expression).SelectMany(Reads);

    private static IEnumerable<string> Reads(Statement statement) => Evaluated(statement).SelectMany(Reads);

    /// <summary>The variables that a logical operator branches on.</summary>
    private static IEnumerable<string> Tested(Expression expression) => IsLogical(expression) ? Reads(expression) : Parts(expression).SelectMany(Tested);

    /// <summary>The subtrees, the whole last; with <paramref name="surely"/>, not those that <c>and</c> or <c>or</c> may skip.</summary>
    private static List<Formula> Subtrees(Expression expression, bool surely)
    {
        Expression[] parts = Parts(expression);
        var inner = parts.Take(surely && IsLogical(expression) ? 1 : parts.Length).Select(part => Subtrees(part, surely)).ToList();
        List<Formula> all = [.. inner.SelectMany(trees => trees)];
        if (expression is Chain { ShortCircuits: false } chain)
        {
            Formula left = inner[0][^1];
            foreach (var (link, right) in chain.Links.Zip(inner.Skip(1), (link, trees) => (link, trees[^1])))
                all.Add(left = new($"({left.Text} {link.Operator.Symbol()} {right.Text})", [.. left.Names, .. right.Names], left.IsPure && right.IsPure));
            return all;
        }

        all.Add(expression switch
        {
            Literal literal => new($"{literal.Value}", []),
            Nil => new("nil", []),
            VariableUse use => new(use.Name, [use.Name]),
            Unary { Operator: not Operator.Not } unary => all[^1] with { Text = $"({unary.Operator.Symbol()} {all[^1].Text})" },
            _ => new("", [], IsPure: false),
        });
        return all;
    }

    private static IEnumerable<Formula> Computed(Statement statement, bool surely) =>
        Evaluated(statement).SelectMany(expression => Subtrees(expression, surely)).Where(formula => formula.IsPure && formula.Text[0] == '(');

    private static bool Computes(Statement statement, Formula formula, bool surely) => Computed(statement, surely).Any(other => other.Text == formula.Text);

    private static bool Spoils(Statement statement, Formula formula) => Writes(statement).Intersect(formula.Names).Any();

    private static Formula? CopyOf(Statement statement) =>
        statement is Assignment { Place: VariableUse target, Value: VariableUse source } && target.Name != source.Name
            ? new($"{target.Name} = {source.Name}", [target.Name, source.Name])
            : null;

    /// <summary>The statements, and the exit, at whose start a path can arrive that only passes through some statements.</summary>
    private static HashSet<Statement?> Forward(IEnumerable<Statement?> starts, Func<Statement, bool> passes)
    {
        var seen = new HashSet<Statement?>();
        for (var open = new Stack<Statement?>(starts); open.TryPop(out Statement? statement);)
        {
            foreach (Statement? next in seen.Add(statement) && statement is not null && passes(statement) ? Successors(statement) : [])
                open.Push(next);
        }

        return seen;
    }

    private bool IsOutput(string name) => _procedure.Outputs.Any(output => output.Name == name);

    private IEnumerable<Member> Definitions(bool must) =>
        _procedure.Inputs.Select(input => Forward($"{input.Name}@0", must, true, _ => false, s => Writes(s).Contains(input.Name))).Concat(
            _all.SelectMany(Writes, (writer, name) => Forward($"{name}@{LineOf(writer)}", must, false, s => s == writer, s => Writes(s).Contains(name))));

    private Member Available(Formula formula, bool must) =>
        Forward(formula.Text, must, false, s => Computes(s, formula, must) && !Spoils(s, formula), s => Spoils(s, formula));

    /// <summary>A "may" fact holds if a path brings it, and a "must" fact unless a path brings its absence.</summary>
    private Member Forward(string name, bool must, bool atEntry, Func<Statement, bool> makes, Func<Statement, bool> ends)
    {
        bool Decides(Statement s) => makes(s) || ends(s);
        var starts = _all.Where(s => IsReachable(s) && Decides(s) && makes(s) != must).SelectMany(Successors);
        var witnessed = Forward(atEntry != must ? starts.Append(_procedure.Entry) : starts, s => !Decides(s));
        return new(name, s => witnessed.Contains(s) != must, s => Decides(s) ? makes(s) : witnessed.Contains(s) != must);
    }

    private Member Backward(string name, bool must, bool atExit, Func<Statement, bool> makes, Func<Statement, bool> ends)
    {
        HashSet<Statement> making = [.. _all.Where(makes)], deciding = [.. making, .. _all.Where(ends)];
        bool From(Statement?[] starts) => must != Forward(starts, s => !deciding.Contains(s))
            .Any(s => s is null ? atExit != must : deciding.Contains(s) && making.Contains(s) != must);
        return new(name, s => From([s]), s => From(Successors(s)));
    }

    /// <summary>Liveness in the statements that matter, which grow from those that do more than assign a variable.</summary>
    private List<Member> Needed()
    {
        HashSet<Statement> matters = [.. _all.Where(s => s is not Assignment { Place: VariableUse })];
        while (true)
        {
            var members = Variables.Select(name => Backward(
                name, false, IsOutput(name), s => (matters.Contains(s) ? Reads(s) : Evaluated(s).SelectMany(Tested)).Contains(name),
                s => Writes(s).Contains(name))).ToList();
            int known = matters.Count;
            matters.UnionWith(_all.Where(s => members.Any(member => Writes(s).Contains(member.Name) && member.After(s))));
            if (matters.Count == known)
                return members;
        }
    }

    public sealed record Member(string Name, Func<Statement, bool> Before, Func<Statement, bool> After);

    private sealed record Formula(string Text, string[] Names, bool IsPure = true);
}
