using System.CommandLine;
using Weir.Ir;
using Weir.Optimizer;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class OptimizeCommand : WeirCommand
{
    private const string None = "none";
    private const string All = "all";

    private readonly Option<string[]> _passes = new("--passes")
    {
        Description = "The passes to run, in this order, until nothing changes; or all, or none. A wrong name lists them. "
            + "By default all but those that are better left to a JIT, where one follows.",
        HelpName = "name,...",
    };

    private readonly Option<string[]> _assume = new("--assume")
    {
        Description =
            "Take a field, property or method without arguments to give this value, and drop the code that dies. Can be repeated.",
        HelpName = "Type.Member=value",
    };

    private readonly Option<bool> _trace = new("--trace") { Description = "Show each method after every pass that changed it." };

    public OptimizeCommand()
        : base("optimize",
            "Write a copy of the program that does the same with less. A folder or project gives a complete folder.")
    {
        AddOwn(_passes, _assume, _trace);
        (Output.Description, Output.HelpName) =
            ("Where the copy goes: a file for one assembly or .flow file, else a folder. Without it, a .flow program is printed.",
                "path");
    }

    public override bool OutputIsReport => false;

    public override ExitCode Run(Invocation invocation)
    {
        var options = new OptimizeOptions
        {
            Analyzer = invocation.Options,
            Passes = invocation.Value(_passes) is { Length: > 0 } names ? Choose(names) : null,
            Assumptions = Array.ConvertAll(invocation.Value(_assume) ?? [], Assumption.Parse),
            Trace = invocation.Value(_trace),
        };
        if (invocation.Value(Output) is null && invocation.Inputs is [var input]
            && input.EndsWith(".flow", StringComparison.OrdinalIgnoreCase))
            return Show(invocation, options);
        string output =
            invocation.Value(Output) ?? throw new InputException("Say with -o where the copy goes; the input is never changed.");
        using var rewriter = Rewriter.Open(invocation.Inputs, invocation.InputOptions);
        OptimizeResult optimized = rewriter.Optimize(output, options);
        RewriteResult result = optimized.Rewrite;
        invocation.Report(result.Totals, text => new OptimizeText(text, rewriter.Program).Write(optimized),
            json => json.WriteOptimization(optimized));
        foreach (string warning in result.Warnings)
            invocation.Terminal.Say($"weir: warning: {warning}");
        return invocation.Finish(rewriter.Program, result.Statistics);
    }

    /// <summary>The program takes the place of the report, so what is kept becomes a warning.</summary>
    private static ExitCode Show(Invocation invocation, OptimizeOptions options)
    {
        using var rewriter = Rewriter.Open(invocation.Inputs, invocation.InputOptions);
        var (program, optimized) = rewriter.OptimizeText(options);
        RewriteResult result = optimized.Rewrite;
        string trace = invocation.Format == "json" ? "" : string.Concat(
            optimized.Methods.SelectMany(method => method.Stages, (method, stage) =>
            $"# {method.Name} {(stage.Pass is null ? "at first" : $"after {stage.Pass}")}\n{stage.Text}\n"));
        invocation.ReportProgram(trace + (trace.Length > 0 ? "# the result\n" : "") + program, result.Totals,
            json => json.WriteOptimization(optimized));
        IEnumerable<string> kept = result.Kept.Select(method => $"{method.Method} is kept as it was: {method.Reason}.");
        return invocation.Finish(
            [.. kept, .. result.Warnings, .. rewriter.Program.Warnings], result.Statistics, hasFindings: false);
    }

    private static Pass[] Choose(string[] lists) =>
    [
        .. Usage.ChooseMany("pass", lists, [.. Passes.All.Select(pass => pass.Name), All, None], name => name, "--passes")
            .SelectMany(name => Passes.All.Where(pass => name == All || pass.Name == name)),
    ];
}
