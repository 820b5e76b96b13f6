namespace Weir.Flow;

/// <summary>The new text of a procedure or of the main program, with its declarations.</summary>
/// <param name="Text">It has no line end after a procedure's closing brace.</param>
/// <param name="Statements">The number of its statements.</param>
internal sealed record ProcedureText(string Text, int Statements)
{
    public static ProcedureText Write(SyntaxTree tree, Procedure procedure, CodeGraph graph, JumpRemedy remedy)
    {
        List<Code> body = Structurer.Structure(graph, remedy);
        ProcedureText text = Print(tree, procedure, body, out var variables);

        // Flags and 'while true' add paths that no run takes, and the language asks for an assignment on those too.
        HashSet<string> unassigned = [.. UnassignedIn(tree, procedure, text.Text)];
        if (unassigned.Count == 0)
            return text;
        unassigned.ExceptWith(InputInference.ReadUnassigned(procedure, trustsLiterals: true).Select(variable => variable.Name));
        IEnumerable<Local> needy = procedure.Variables.Where(variable => unassigned.Contains(variable.Name)).Select(Local.Of)
            .Concat(variables.Keys.Where(variable => variable.IsFresh && unassigned.Contains(variables[variable])));
        body.InsertRange(0, needy.Select(each => SimpleCode.Assign(each, each.HoldsPointers ? Term.Nil : Term.Of(0L))));
        return Print(tree, procedure, body, out _);
    }

    /// <summary>Reads the text back, among empty procedures for those that it calls.</summary>
    private static IEnumerable<string> UnassignedIn(SyntaxTree tree, Procedure procedure, string text)
    {
        string[] callees = [.. procedure.Statements.OfType<Call>().Select(call => call.Callee).Distinct()
            .Where(callee => callee != procedure).Select(callee => Print(tree, callee, [], out _).Text)];
        SyntaxTree read = FlowProgram.Parse(string.Join('\n', [.. callees, text]), tree.Source.Path).Tree;
        return InputInference.ReadUnassigned(read.Procedures[callees.Length], trustsLiterals: false).Select(each => each.Name);
    }

    private static ProcedureText Print(
        SyntaxTree tree, Procedure procedure, List<Code> body, out OrderedDictionary<Local, string> variables)
    {
        bool isMain = procedure == tree.Main;
        var printer = new CodePrinter(procedure);
        string statements = printer.Print(body, isMain ? 0 : 1);
        variables = printer.Variables;
        HashSet<string> used = [.. variables.Values];
        IEnumerable<string> locals = procedure.Variables.Except(procedure.Inputs).Except(procedure.Outputs)
            .Select(variable => variable.Name).Where(used.Contains)
            .Concat(variables.Where(variable => variable.Key.IsFresh).Select(variable => variable.Value));
        string declarations = (Declare("in", procedure.Inputs.Select(WithShape))
            + Declare("out", procedure.Outputs.Select(output => output.Name)) + Declare("loc", locals)).TrimEnd();
        string text = (declarations.Length == 0 ? "" : $"{(isMain ? "" : "  ")}{declarations}\n") + statements;
        return new(isMain ? text : $"proc {procedure.Name.Text} {{\n{text}}}", printer.Statements);
    }

    private static string Declare(string role, IEnumerable<string> names) =>
        string.Join(", ", names) is { Length: > 0 } list ? $"{role} {list}; " : "";

    private static string WithShape(Variable input) => input.Shape is { IsDeclared: true } shape
        ? $"{input.Name}: {(shape.IsTree ? "tree" : "list")}({string.Join(", ", shape.Links.Select(link => link.Name))})"
        : input.Name;
}
