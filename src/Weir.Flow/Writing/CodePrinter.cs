using System.Text;

namespace Weir.Flow;

/// <summary>
/// Prints statements with the fewest parentheses, and names fresh variables and labels in the order of their first mention.
/// It recurses only on nesting that the parser accepts.
/// </summary>
internal sealed class CodePrinter(Procedure procedure)
{
    private readonly StringBuilder _text = new();
    private readonly FreshNames _variableNames = new(procedure.Variables.Select(variable => variable.Name));
    private readonly FreshNames _labelNames =
        new(procedure.Statements.SelectMany(each => each.Labels).Select(label => label.Text));
    private readonly Dictionary<CodeNode, string> _labels = [];
    private readonly HashSet<string> _keptLabels = [];

    /// <summary>The variables that have been printed, with their names.</summary>
    public OrderedDictionary<Local, string> Variables { get; } = [];

    /// <summary>The number of statements that have been printed.</summary>
    public int Statements { get; private set; }

    public string Print(List<Code> block, int depth)
    {
        _text.Clear();
        Block(block, depth);
        return _text.ToString();
    }

    private void Block(List<Code> block, int depth)
    {
        for (int i = 0; i < block.Count; i++)
        {
            _text.Append(' ', 2 * depth);
            for (; i < block.Count && block[i] is LabelCode label; i++)
                _text.Append(NameOf(label.Node)).Append(": ");
            Statement(i < block.Count ? block[i] : null, depth);
            _text.Append('\n');
        }
    }

    private void Statement(Code? code, int depth)
    {
        Statements++;
        switch (code)
        {
            case IfCode { Then: [JumpCode { Target: { } target }], Else: [] } jump:
                Write("if ", jump.Test.Term).Append(" goto ").Append(NameOf(target)).Append(';');
                break;
            case IfCode choice:
                Write("if ", choice.Test.Term);
                Braces(choice.Then, depth);
                if (choice.Else is [IfCode { Then: not [JumpCode { Target: not null }] } next])
                {
                    _text.Append(" else ");
                    Statement(next, depth);
                }
                else if (choice.Else.Count > 0)
                {
                    _text.Append(" else");
                    Braces(choice.Else, depth);
                }

                break;
            case WhileCode loop:
                Write("while ", loop.Condition);
                Braces(loop.Body, depth);
                break;
            case JumpCode jump:
                _text.Append(jump.Word).Append(jump.Target is null ? ";" : $" {NameOf(jump.Target)};");
                break;
            case SimpleCode simple:
                Simple(simple);
                _text.Append(';');
                break;
            default:
                _text.Append("skip;");
                break;
        }
    }

    private void Braces(List<Code> block, int depth)
    {
        _text.Append(" {\n");
        Block(block, depth + 1);
        _text.Append(' ', 2 * depth).Append('}');
    }

    private void Simple(SimpleCode code)
    {
        if (code.Kind == SimpleKind.Print)
        {
            Write("print ", code.Operands[0]);
        }
        else if (code.Kind == SimpleKind.Call)
        {
            Term[] arguments = [.. code.Operands, .. code.Targets.Select(Term.Of)];
            _text.Append(code.Name).Append('(');
            for (int i = 0; i < arguments.Length; i++)
                Write(i > 0 ? ", " : "", arguments[i]);
            _text.Append(')');
        }
        else
        {
            Term place = code.Kind == SimpleKind.Store ? code.Operands[0].Select(code.Name) : Term.Of(code.Targets[0]);
            Term value = code.Operands[^1];
            Write(value.Kind == TermKind.Command ? $"{value.Text} " : "", place);
            if (value.Kind != TermKind.Command)
                Write(" := ", value);
        }
    }

    /// <summary>Writes a term after a prefix, in parentheses if it binds more loosely than <paramref name="loosest"/>.</summary>
    private StringBuilder Write(string prefix, Term term, int loosest = 0)
    {
        _text.Append(prefix);
        return term switch
        {
            _ when term.Precedence < loosest => Write("(", term).Append(')'),
            { Local: { } variable } => _text.Append(NameOf(variable)),
            { Kind: TermKind.Selection } => Write("", term.Operands[0]).Append('.').Append(term.Text),
            { Operator: Operator.Not } => Write("not ", term.Operands[0], term.Precedence),
            { Operands: [var operand] } => Write(term.Text, operand, term.Precedence + 1),
            { Operator: Operator.Power } => WritePower(term),
            { Kind: TermKind.Operation } => WriteChain(term),
            _ => _text.Append(term.Text),
        };
    }

    private StringBuilder WritePower(Term power)
    {
        Write("", power.Operands[0], power.Precedence + 1);
        return Write(" ** ", power.Operands[1], power.Precedence);
    }

    /// <summary>A sum of any length is one level. Comparisons are not chained, as that reads like a test of both.</summary>
    private StringBuilder WriteChain(Term last)
    {
        var links = new Stack<Term>([last]);
        while (!last.Operator.IsComparison() && links.Peek().Operands[0].Precedence == last.Precedence)
            links.Push(links.Peek().Operands[0]);
        Write("", links.Peek().Operands[0], last.Precedence + 1);
        foreach (Term link in links)
            Write($" {link.Text} ", link.Operands[1], last.Precedence + 1);
        return _text;
    }

    private string NameOf(Local variable) => Variables.TryGetValue(variable, out string? name)
        ? name
        : Variables[variable] = variable.IsFresh ? _variableNames.Next(variable.Stem) : variable.Stem;

    private string NameOf(CodeNode node)
    {
        if (node.IsExit)
            return "end";
        if (_labels.TryGetValue(node, out string? name))
            return name;
        bool keepsOwn = node.Label is { } own && !own.Equals("end", StringComparison.OrdinalIgnoreCase) && _keptLabels.Add(own);
        return _labels[node] = keepsOwn ? node.Label! : _labelNames.Next("L");
    }
}
