using System.CommandLine;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class OptimizeCommand : WeirCommand
{
    private readonly Option<string[]> _passes = new("--passes")
    {
        Description = "The passes to run. With none, the only choice and the default, each method goes into SSA form and back.",
        HelpName = "name,...",
    };

    public OptimizeCommand()
        : base("optimize", "Write a copy of the program with its methods rewritten. A folder or project gives a complete folder.")
    {
        AddOwn(_passes);
        (Output.Description, Output.HelpName) = ("Where the copy goes: a file for one assembly, else a folder.", "path");
    }

    public override bool OutputIsReport => false;

    public override ExitCode Run(Invocation invocation)
    {
        if (invocation.Value(_passes) is { Length: > 0 } passes)
            Usage.ChooseMany("pass", passes, ["none"], pass => pass, "--passes");
        string output = invocation.Value(Output) ?? throw new InputException("Say with -o where the copy goes; the input is never changed.");
        using var rewriter = Rewriter.Open(invocation.Inputs, invocation.InputOptions);
        RewriteResult result = rewriter.WriteTo(output, new RewriteOptions { Analyzer = invocation.Options });
        invocation.Report(result.Totals, text => text.WriteRewrite(result), json => json.WriteRewrite(result));
        foreach (string warning in result.Warnings)
            invocation.Terminal.Say($"weir: warning: {warning}");
        return invocation.Finish(rewriter.Program, result.Statistics);
    }
}
