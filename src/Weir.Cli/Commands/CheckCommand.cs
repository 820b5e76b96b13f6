using System.CommandLine;
using Weir.Checks;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class CheckCommand : WeirCommand
{
    private readonly Option<string[]> _rules = new("--rules")
    {
        Description = $"The rules to apply; all by default. From: {string.Join(", ", Rules.All.Select(rule => rule.Name))}.",
        HelpName = "name,...",
    };

    public CheckCommand()
        : base("check", "Find defects, each with its reason. Exits with 1 if there are any.") => AddOwn(_rules);

    public override ExitCode Run(Invocation invocation)
    {
        Rule[]? rules = invocation.Value(_rules) is { Length: > 0 } names
            ? Usage.ChooseMany("rule", names, Rules.All, rule => rule.Name, "--rules")
            : null;
        using IProgram program = invocation.OpenProgram();
        var (findings, statistics) = new Analyzer(program, invocation.Options).Check(rules);
        invocation.Report(statistics, text => new FindingsText(text, program).Write(findings, statistics),
            json => json.WriteFindings(findings));
        return invocation.Finish(program, statistics, findings.Count > 0);
    }
}
