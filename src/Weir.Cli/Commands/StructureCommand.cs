using System.CommandLine;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class StructureCommand : WeirCommand
{
    private readonly Option<string> _by = new("--by")
    {
        Description = "What replaces a jump that if and while cannot express: flags (the default), or copies of statements.",
        HelpName = "flags|copying",
    };

    public StructureCommand()
        : base("structure", "Rewrite a .flow program without goto.")
    {
        AddOwn(_by);
        TakesOneFile("A .flow file.");
    }

    public override ExitCode Run(Invocation invocation)
    {
        StructuringMethod method = Usage.Choose("way of structuring", invocation.Value(_by) ?? "flags",
            [StructuringMethod.Flags, StructuringMethod.Copying], way => way.ToString().ToLowerInvariant());
        if (invocation.Inputs is not [var path])
            throw new InputException(
                $"'structure' takes one .flow file, but got {invocation.Inputs.Length}. Give one at a time.");
        using FlowProgram program = RunCommand.Open(path,
            "'structure' rewrites only .flow programs. For a .NET program, see 'weir graph --kind loops'.");
        StructuredProgram structured = GotoElimination.Structure(program, method);
        var statistics = new Statistics(program.MethodCount, structured.StatementsBefore, [])
        {
            Totals = [("rewritten", structured.Rewritten), ("instructionsBefore", structured.StatementsBefore),
                ("instructionsAfter", structured.StatementsAfter)],
        };
        invocation.ReportProgram(structured.Text, statistics, _ => { });
        return invocation.Finish(program, statistics);
    }
}
