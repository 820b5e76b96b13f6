using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Completes a parsed program: resolves its names, numbers its nodes, links its statements and infers its types.
/// </summary>
internal sealed class Binder
{
    private readonly SyntaxTree _tree;
    private readonly Dictionary<string, Procedure> _procedures = [];
    private readonly Dictionary<string, Selector> _selectors = [];
    private readonly Dictionary<Procedure, Dictionary<string, Variable>> _scopes = [];
    private Dictionary<string, Variable> _scope = [];
    private Procedure _procedure;
    private Statement? _statement;
    private Statement? _firstReturn;

    private Binder(SyntaxTree tree) => (_tree, _procedure) = (tree, tree.Main);

    /// <exception cref="InputException">A name is unknown or defined twice, or a call does not fit its procedure.</exception>
    public static SyntaxTree Bind(SyntaxTree tree)
    {
        new Binder(tree).BindProgram();
        KindInference.Infer(tree);
        return tree;
    }

    private void BindProgram()
    {
        for (int i = 0; i < _tree.Procedures.Count; i++)
        {
            _procedure = _tree.Procedures[i];
            _procedure.Index = i;
            _scopes[_procedure] = _scope = [];
            if (_procedure != _tree.Main && !_procedures.TryAdd(_procedure.Name.Text, _procedure))
                throw Error(_procedure.Name.Range, $"there is already a procedure '{_procedure.Name.Text}'. Rename one of them.");
            Declare();
        }

        if (_procedures.ContainsKey(_tree.Main.Name.Text))
            _tree.Main.Name = new Name("<main>", default);

        foreach (Procedure procedure in _tree.Procedures)
        {
            (_procedure, _scope) = (procedure, _scopes[procedure]);
            new Linker(_tree.Source, procedure).Link();
            foreach (Statement statement in procedure.Statements)
                Bind(statement);
            if (procedure == _tree.Main && procedure.Declarations.Count == 0)
                procedure.Inputs.AddRange(InputInference.ReadBeforeAssigned(procedure));
            PutInputsFirst(procedure);
        }
    }

    private void Declare()
    {
        var roles = new Dictionary<string, Declaration>();
        foreach (Declaration declaration in _procedure.Declarations)
        {
            Name name = declaration.Name;
            if (roles.TryGetValue(name.Text, out Declaration? earlier)
                && (earlier.Role, declaration.Role) is not ((Keyword.In, Keyword.Out) or (Keyword.Out, Keyword.In)))
            {
                throw Error(name.Range, $"'{name.Text}' is already declared. Only 'in' and 'out' may share a variable.");
            }

            // A variable that is both counts as a local from here on, which admits no third declaration.
            roles[name.Text] = earlier is null ? declaration : declaration with { Role = Keyword.Loc };
            Variable variable = earlier is null ? AddVariable(name) : _scope[name.Text];
            if (declaration.Role != Keyword.Loc)
                (declaration.Role == Keyword.In ? _procedure.Inputs : _procedure.Outputs).Add(variable);
            if (declaration.Links.Length > 0)
                variable.Shape = new Shape(declaration.IsTree, Array.ConvertAll(declaration.Links, SelectorOf), IsDeclared: true);
        }
    }

    private Variable AddVariable(Name name)
    {
        var variable = new Variable(name) { Index = _scope.Count, Origin = _procedure.Origins.Count };
        _procedure.Origins.Add(new Site(variable, null));
        _procedure.Variables.Add(variable);
        return _scope[name.Text] = variable;
    }

    private static void PutInputsFirst(Procedure procedure)
    {
        var inputs = new HashSet<Variable>(procedure.Inputs);
        procedure.Variables.RemoveAll(inputs.Contains);
        procedure.Variables.InsertRange(0, procedure.Inputs);
        for (int i = 0; i < procedure.Variables.Count; i++)
            procedure.Variables[i].Index = i;
    }

    private Selector SelectorOf(Name name)
    {
        if (!_selectors.TryGetValue(name.Text, out Selector? selector))
            _tree.Selectors.Add(_selectors[name.Text] = selector = new Selector(name) { Index = _tree.Selectors.Count });
        return selector;
    }

    private void Bind(Statement statement)
    {
        _statement = statement;
        Number(statement);
        switch (statement)
        {
            case Assignment assignment:
                Bind(assignment.Place);
                Bind(assignment.Value);
                break;
            case Print print:
                Bind(print.Value);
                break;
            case Conditional conditional:
                Bind(conditional.Condition);
                break;
            case Call call:
                BindCall(call);
                break;
            case Return exit:
                foreach (VariableUse output in exit.Outputs)
                    BindReturned(output);
                break;
        }
    }

    /// <summary>A main program without declarations gets its outputs from <c>return y</c>.</summary>
    private void BindReturned(VariableUse output)
    {
        Bind(output);
        if (_procedure.Outputs.Contains(output.Variable))
            return;
        if (_procedure != _tree.Main || _procedure.Declarations.Count > 0)
            throw Error(output.Range,
                $"'{output.Name}' is returned, but is not an output. Declare it with 'out {output.Name};'.");
        if ((_firstReturn ??= _statement) != _statement)
            throw Error(output.Range,
                $"an earlier 'return' names another variable than '{output.Name}'. Assign to that one, and return it here too.");
        _procedure.Outputs.Add(output.Variable);
    }

    private void BindCall(Call call)
    {
        string name = call.Name.Text;
        if (!_procedures.TryGetValue(name, out Procedure? callee))
            throw Error(call.Name.Range,
                $"there is no procedure '{name}'. {Advice(name, _procedures.Keys, $"Define it with 'proc {name} {{ ... }}'.")}");
        call.Callee = callee;
        int values = callee.Inputs.Count, results = callee.Outputs.Count;
        if (call.Arguments.Length != values + results)
        {
            string form = string.Join(", ", callee.Inputs.Concat(callee.Outputs).Select(variable => variable.Name));
            throw Error(call.Name.Range,
                $"'{name}' takes {Counted(values, "value")} and then {Counted(results, "result variable")}, "
                + $"as in {name}({form}), but this call has {Counted(call.Arguments.Length, "argument")}.");
        }

        for (int i = 0; i < call.Arguments.Length; i++)
        {
            if (i >= values && call.Arguments[i] is not VariableUse)
                throw Error(call.Arguments[i].Range,
                    $"expected a variable to take the result '{callee.Outputs[i - values].Name}' of '{name}'.");
            Bind(call.Arguments[i]);
        }
    }

    private void Bind(Expression expression)
    {
        Number(expression);
        switch (expression)
        {
            case VariableUse use:
                use.Variable = _scope.GetValueOrDefault(use.Name) ?? Undeclared(use);
                break;
            case Selection selection:
                Bind(selection.Cell);
                selection.Selector = SelectorOf(new Name(selection.Name, selection.Range));
                break;
            case Unary unary:
                Bind(unary.Operand);
                break;
            case Chain chain:
                Bind(chain.First);
                foreach (Link link in chain.Links)
                {
                    Number(link);
                    Bind(link.Operand);
                }

                break;
        }
    }

    private Variable Undeclared(VariableUse use) => _procedure.Declarations.Count == 0
        ? AddVariable(new Name(use.Name, use.Range))
        : throw Error(use.Range, $"'{use.Name}' is not declared. "
            + $"{Advice(use.Name, _scope.Keys, $"Add it to 'loc' or 'in' at the top of '{_procedure.Name.Text}'.")}");

    private void Number(Node node)
    {
        node.Origin = _procedure.Origins.Count;
        _procedure.Origins.Add(new Site(node, _statement));
    }

    private static string Advice(string name, IEnumerable<string> known, string otherwise) =>
        Spelling.Nearest(name, known) is { } nearest ? $"Did you mean '{nearest}'?" : otherwise;

    private static string Counted(int count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    private InputException Error(TextRange range, string message) => _tree.Source.Error(range.Start, message);
}
