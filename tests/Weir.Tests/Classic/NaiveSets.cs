using Weir.Flow;

namespace Weir.Tests.Classic;

/// <summary>
/// The set analyses by their definitions, on the syntax tree, one statement a line. There are no equations: a member's presence
/// is decided by searching the graph of statements for a path that shows or refutes it. Expressions are fully parenthesised.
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
        _reachable = Search([procedure.Entry], (_, _) => true);
    }

    private IEnumerable<string> Variables => _procedure.Variables.Select(variable => variable.Name);

    private IEnumerable<Formula> Expressions => _all.SelectMany(Computed).DistinctBy(formula => formula.Text);

    public static string TextOf(Expression expression) => Subtrees(expression)[^1].Text;

    public int LineOf(Statement statement) => _tree.Source.SpanOf(statement.Range).Line;

    public bool IsReachable(Statement statement) => _reachable.Contains(statement);

    /// <summary>Each member of an analysis, with whether it holds before and after a statement.</summary>
    public List<Member> MembersOf(string analysis) => [.. analysis switch
    {
        "reaching-definitions" => Definitions(must: false),
        "must-reach-definitions" => Definitions(must: true),
        "live-variables" => Variables.Select(name =>
            Backward(name, false, IsOutput(name), (s, _) => Reads(s).Contains(name), s => Writes(s).Contains(name))),
        "needed-variables" => Needed(),
        "available-expressions" => Expressions.Select(formula => Available(formula, must: true)),
        "partially-available-expressions" => Expressions.Select(formula => Available(formula, must: false)),
        "busy-expressions" => Expressions.Select(formula =>
            Backward(formula.Text, true, false, (s, way) => Computes(s, formula, way), s => Spoils(s, formula))),
        "copies" => _all.Select(CopyOf).OfType<Formula>().DistinctBy(copy => copy.Text)
            .Select(copy => Forward(copy.Text, true, false, (s, _) => CopyOf(s)?.Text == copy.Text, s => Spoils(s, copy))),
        "dominators" => _all.Select(other => Forward($"{LineOf(other)}", true, false, (s, _) => s == other, _ => false)),
        "use-def" => Definitions(must: false).Select(definition => Both(
            definition.Name, s => definition.Before(s) && Reads(s).Contains(definition.Name.Split('@')[0]))),
        _ => Variables.SelectMany(name =>
            _all.Append(null).Where(use => use is null ? IsOutput(name) : Reads(use).Contains(name)).Select(use => Both(
            $"{name}@{(use is null ? "end" : LineOf(use))}",
            s => Writes(s).Contains(name) && Search([s.Next], (other, _) => !Writes(other).Contains(name)).Contains(use)))),
    }];

    private static Member Both(string name, Func<Statement, bool> holds) => new(name, holds, holds);

    /// <summary>The ways out of a statement, by the outcome of its condition.</summary>
    private static bool[] Ways(Statement statement) => statement is Conditional ? [true, false] : [false];

    private static Statement? Next(Statement statement, bool way) => way ? ((Conditional)statement).Taken : statement.Next;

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

    private static bool IsLogical(Expression expression) =>
        expression is Unary { Operator: Operator.Not } or Chain { ShortCircuits: true };

    private static IEnumerable<string> Reads(Expression expression) =>
        expression is VariableUse use ? [use.Name] : Parts(expression).SelectMany(Reads);

    private static IEnumerable<string> Reads(Statement statement) => Evaluated(statement).SelectMany(Reads);

    /// <summary>The variables that a logical operator branches on.</summary>
    private static IEnumerable<string> Tested(Expression expression) =>
        IsLogical(expression) ? Reads(expression) : Parts(expression).SelectMany(Tested);

    /// <summary>The subtrees, the whole last.</summary>
    private static List<Formula> Subtrees(Expression expression)
    {
        var inner = Parts(expression).Select(Subtrees).ToList();
        List<Formula> all = [.. inner.SelectMany(trees => trees)];
        if (expression is Chain { ShortCircuits: false } chain)
        {
            Formula left = inner[0][^1];
            foreach (var (link, right) in chain.Links.Zip(inner.Skip(1), (link, trees) => (link, trees[^1])))
                all.Add(left = new($"({left.Text} {link.Operator.Symbol()} {right.Text})", [.. left.Names, .. right.Names],
                    left.IsPure && right.IsPure));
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

    private static IEnumerable<Formula> Computed(Statement statement) =>
        Evaluated(statement).SelectMany(Subtrees).Where(formula => formula.IsPure && formula.Text[0] == '(');

    /// <summary>Whether a statement has computed a formula whenever it is left in a given way.</summary>
    private static bool Computes(Statement statement, Formula formula, bool way) =>
        Evaluated(statement).Any(expression => Computes(expression, formula, statement is Conditional ? way : null));

    private static bool Computes(Expression expression, Formula formula, bool? outcome) => expression switch
    {
        Unary { Operator: Operator.Not } denial => Computes(denial.Operand, formula, !outcome),
        Chain { ShortCircuits: true } chain when outcome is null =>
            Computes(chain, formula, true) && Computes(chain, formula, false),
        Chain { ShortCircuits: true } chain when outcome == (chain.Links[0].Operator == Operator.And) =>
            Parts(chain).Any(part => Computes(part, formula, outcome)),
        Chain { ShortCircuits: true } chain => Parts(chain).Index().All(last =>
            Computes(last.Item, formula, outcome)
                || Parts(chain).Take(last.Index).Any(part => Computes(part, formula, !outcome))),
        _ => Parts(expression).Any(part => Computes(part, formula, null))
            || Subtrees(expression).TakeLast(expression is Chain plain ? plain.Links.Length : 1)
            .Any(own => own.Text == formula.Text),
    };

    private static bool Spoils(Statement statement, Formula formula) => Writes(statement).Intersect(formula.Names).Any();

    private static Formula? CopyOf(Statement statement) =>
        statement is Assignment { Place: VariableUse target, Value: VariableUse source } && target.Name != source.Name
            ? new($"{target.Name} = {source.Name}", [target.Name, source.Name])
            : null;

    /// <summary>The statements, and the exit, at whose start a path can arrive that only takes some ways.</summary>
    private static HashSet<Statement?> Search(IEnumerable<Statement?> starts, Func<Statement, bool, bool> passes)
    {
        var seen = new HashSet<Statement?>();
        for (var open = new Stack<Statement?>(starts); open.TryPop(out Statement? statement);)
        {
            foreach (bool way in seen.Add(statement)
                && statement is not null ? Ways(statement).Where(way => passes(statement, way)) : [])
                open.Push(Next(statement!, way));
        }

        return seen;
    }

    private bool IsOutput(string name) => _procedure.Outputs.Any(output => output.Name == name);

    private IEnumerable<Member> Definitions(bool must) =>
        _procedure.Inputs.Select(input =>
            Forward($"{input.Name}@0", must, true, (_, _) => false, s => Writes(s).Contains(input.Name))).Concat(
            _all.SelectMany(Writes, (writer, name) =>
                Forward($"{name}@{LineOf(writer)}", must, false, (s, _) => s == writer, s => Writes(s).Contains(name))));

    private Member Available(Formula formula, bool must) => Forward(
        formula.Text, must, false,
        (s, way) => !Spoils(s, formula) && (must
            ? Computes(s, formula, way)
            : Computed(s).Any(other => other.Text == formula.Text)), s => Spoils(s, formula));

    /// <summary>The ways that decide a member, and whether each makes it hold.</summary>
    private Dictionary<(Statement From, bool Way), bool> Decisions(
        Func<Statement, bool, bool> makes, Func<Statement, bool> ends) =>
        _all.SelectMany(Ways, (s, way) => (Key: (s, way), Holds: makes(s, way))).Where(row =>
            row.Holds || ends(row.Key.s)).ToDictionary();

    /// <summary>A "may" fact holds if a path brings it, and a "must" fact unless a path brings its absence.</summary>
    private Member Forward(string name, bool must, bool atEntry, Func<Statement, bool, bool> makes, Func<Statement, bool> ends)
    {
        var decisions = Decisions(makes, ends);
        var starts =
            decisions.Where(row => IsReachable(row.Key.From) && row.Value != must).Select(row => Next(row.Key.From, row.Key.Way));
        var witnessed =
            Search(atEntry != must ? starts.Append(_procedure.Entry) : starts, (s, way) => !decisions.ContainsKey((s, way)));
        return new(
            name, s => witnessed.Contains(s) != must,
            s => must != Ways(s)
                .Any(way => decisions.TryGetValue((s, way), out bool holds) ? holds != must : witnessed.Contains(s)));
    }

    private Member Backward(string name, bool must, bool atExit, Func<Statement, bool, bool> makes, Func<Statement, bool> ends)
    {
        var decisions = Decisions(makes, ends);
        bool From(IEnumerable<Statement?> starts) => must != Search(starts, (s, way) => !decisions.ContainsKey((s, way)))
            .Any(s => s is null ? atExit != must : Ways(s).Any(way => decisions.GetValueOrDefault((s, way), must) != must));
        return new(name, s => From([s]), s => From(Ways(s).Select(way => Next(s, way))));
    }

    /// <summary>Liveness in the statements that matter, which grow from those that do more than assign a variable.</summary>
    private List<Member> Needed()
    {
        HashSet<Statement> matters = [.. _all.Where(s => s is not Assignment { Place: VariableUse })];
        while (true)
        {
            var members = Variables.Select(name => Backward(
                name, false, IsOutput(name), (s, _) => (matters.Contains(s) ? Reads(s) : Evaluated(s).SelectMany(Tested))
                    .Contains(name),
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
