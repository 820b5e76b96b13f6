using System.CommandLine;
using Weir.Flow;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class VerifyCommand : WeirCommand
{
    private readonly Option<string[]> _analyses = new("--analysis", "-a")
    {
        Description = "Whose facts to test; by default constants, ranges and nullness.",
        HelpName = "name,...",
    };

    private readonly Option<bool> _scramble = new("--scramble")
    {
        Description = "Also run it with the bits flipped that are claimed not to matter; it must do the same.",
    };

    private readonly Option<string[]> _include = new("--include")
    {
        Description = "Also test the facts of these assemblies in the program's folder. Can be repeated.",
        HelpName = "glob",
    };

    private readonly Option<string> _maxSteps =
        new("--max-steps") { Description = "Stop a .flow program after this many statements; 100000000 by default.", HelpName = "n" };

    public VerifyCommand()
        : base("verify", "Run a copy of a program, or its tests, with every fact that Weir claims asserted.")
    {
        AddOwn(_analyses, _scramble, _include, _maxSteps);
        Inputs.Description = "A console program or its project, a .cs file, a test project or assembly, or a .flow file. "
            + "Its own arguments follow '--'.";
    }

    public override bool PassesArguments => true;

    public override ExitCode Run(Invocation invocation)
    {
        var (input, values) = RunCommand.Split(invocation.Inputs);
        if (values.Count > 0 && !input.EndsWith(".flow", StringComparison.OrdinalIgnoreCase))
            throw new InputException(
                $"{values[0]}: 'verify' runs one program. Put its arguments after '--', and name further assemblies with --include.");
        Terminal terminal = invocation.Terminal;
        var options = new VerifyOptions
        {
            Analyzer = invocation.Options,
            Inputs = invocation.InputOptions,
            Arguments = [.. values, .. invocation.PassedArguments],
            Include = invocation.Value(_include) ?? [],
            Scramble = invocation.Value(_scramble),
            StepLimit = invocation.Number(_maxSteps, least: 1) ?? Interpreter.DefaultStepLimit,
            StandardInput = terminal.IsOfProcess ? null : terminal.Input(),
            Output = terminal.IsOfProcess ? null : terminal.Error(),
        };
        if (invocation.Value(_analyses) is { Length: > 0 } names)
            options = options with { Analyses = Usage.ChooseMany("analysis", names, Analyses.Catalog.All, analysis => analysis.Name, "-a") };

        VerifyResult result = ProgramVerifier.Verify(input, options);
        invocation.Report(result.Totals, text => text.WriteVerification(result), json => json.WriteVerification(result));
        return invocation.Finish(result.Warnings, result.Statistics, hasFindings: !result.Passed);
    }
}
