using System.CommandLine;
using Weir.Analyses;
using Weir.Core;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class AnalyzeCommand : WeirCommand
{
    private readonly AnalysisOption _analyses = new("The analyses to run.");
    private readonly Option<bool> _summary = new("--summary") { Description = "Compute everything, and print only the totals." };
    private readonly Option<bool> _blocks =
        new("--blocks") { Description = "Show basic blocks, with their IN, GEN, KILL and OUT sets." };
    private readonly Option<bool> _trace =
        new("--trace") { Description = "Show the equations and each step of the iteration; round-robin by default." };
    private readonly Option<bool> _bits = new("--bits") { Description = "Show the sets of a trace as bit vectors." };
    private readonly Option<string> _strategy = new("--strategy")
    {
        Description = $"The order of iteration; {default(Strategy).Name()} by default. "
            + $"From: {string.Join(", ", Array.ConvertAll(Enum.GetValues<Strategy>(), Strategies.Name))}.",
        HelpName = "name",
    };

    private readonly Option<string> _order =
        new("--order")
        {
            Description =
            "The lines, labels or blocks in the order of a chaotic iteration; the others follow.",
            HelpName = "3,1,2"
        };

    private readonly Option<string> _solution =
        new("--solution")
        {
            Description = "The fixpoint (mfp, by default), or the meet over all paths (mop).",
            HelpName =
            "mfp|mop"
        };

    private readonly Option<string> _pathBudget =
        new("--path-budget")
        {
            Description =
            "The steps that the meet over all paths may take in one method; 500000 by default.",
            HelpName = "n"
        };

    public AnalyzeCommand()
        : base("analyze", "Print the source with the facts that hold before and after each line.", "markdown", "latex") =>
        AddOwn(_analyses, _blocks, _trace, _bits, _strategy, _order, _solution, _pathBudget, _summary);

    public override ExitCode Run(Invocation invocation)
    {
        Analysis[] analyses = _analyses.Choose(invocation);
        AnalyzerOptions options = OptionsOf(invocation);
        bool isSummary = invocation.Value(_summary);
        using IProgram program = invocation.OpenProgram();
        var analyzer = new Analyzer(program, options);
        return invocation.Finish(program, invocation.Report(
            text =>
            {
                var facts = new FactsDocument(text, invocation.Format, program, invocation.Value(_bits));
                Statistics statistics = analyzer.Analyze(analyses, isSummary ? null : facts.Write);
                if (isSummary)
                    facts.WriteSummary(statistics);
                facts.Document.Finish(statistics);
                return statistics;
            },
            json =>
            {
                if (isSummary)
                    return analyzer.Analyze(analyses);
                json.Writer.WriteStartArray("methods");
                Statistics statistics = analyzer.Analyze(analyses, json.WriteMethod);
                json.Writer.WriteEndArray();
                return statistics;
            }));
    }

    private AnalyzerOptions OptionsOf(Invocation invocation)
    {
        string[] order = invocation.Value(_order)?.Split(
            [',', ' '], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
        Strategy? strategy =
            invocation.Value(_strategy) is { } name ? Usage.Choose("strategy", name, Enum.GetValues<Strategy>(), Strategies.Name)
            : order.Length > 0 ? Strategy.Chaotic
            : null;
        bool traces = invocation.Value(_trace);
        bool followsPaths =
            Usage.Choose("solution", invocation.Value(_solution) ?? "mfp", ["mfp", "mop"], solution => solution) == "mop";
        Require(order.Length > 0
            || invocation.Value(_order) is null, "--order takes lines or labels with commas between them, such as 3,1,2.");
        Require(order.Length == 0
            || strategy == Strategy.Chaotic, "--order is the order of --strategy chaotic; other strategies have their own.");
        Require(traces || !invocation.Value(_bits), "--bits shows the sets of a trace; add --trace.");
        Require(
            !traces || !invocation.Value(_summary), "--summary prints only totals, so it cannot show a --trace; leave one out.");
        Require(followsPaths
            || invocation.Value(_pathBudget) is null, "--path-budget limits the meet over all paths; add --solution mop.");
        return invocation.Options with
        {
            Strategy = strategy ?? default,
            ReportBlocks = invocation.Value(_blocks),
            Trace = traces ? strategy ?? Strategy.RoundRobin : null,
            Order = order,
            MeetOverPaths = followsPaths,
            PathBudget = invocation.Number(_pathBudget, least: 1) ?? invocation.Options.PathBudget,
        };

        static void Require(bool holds, string otherwise)
        {
            if (!holds)
                throw new InputException(otherwise);
        }
    }
}
