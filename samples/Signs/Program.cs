using Signs;
using Weir;
using Weir.Analyses;
using Weir.Ir;

if (args.Length == 0)
{
    Console.Error.WriteLine("Give an assembly, a project, a .cs file or a .flow file.");
    return 2;
}

try
{
    using IProgram program = ProgramLoader.Open(args);
    var workspace = new Workspace(program);
    foreach (MethodId method in Enumerable.Range(0, program.MethodCount).Select(i => new MethodId(i)).Where(program.HasBody))
    {
        Console.WriteLine(program.NameOf(method));
        Solution signs = workspace.Load(method).Solve(SignAnalysis.Instance);
        foreach (var (_, last) in workspace.Statements.Lines())
        {
            string place = last.Span is { } span ? $"line {span.Line}" : workspace.Source.LabelOf(last.Origin);
            var facts = signs.After(last)?.Select(fact => $"{fact.Subject}: {fact.Value}") ?? ["not reached"];
            if (facts.Any())
                Console.WriteLine($"  after {place}: {string.Join(", ", facts)}");
        }
    }

    return 0;
}
catch (Exception error) when (error is InputException or InvalidBodyException)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
