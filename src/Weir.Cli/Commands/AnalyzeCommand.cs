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
    private readonly Option<bool> _blocks = new("--blocks") { Description = "Show basic blocks, with their IN, GEN, KILL and OUT sets." };
    private readonly Option<string> _strategy = new("--strategy")
    {
        Description = $"The order of iteration; {default(Strategy).Name()} by default. From: {string.Join(", ", Array.ConvertAll(Enum.GetValues<Strategy>(), Strategies.Name))}.",
        HelpName = "name",
    };

    public AnalyzeCommand()
        : base("analyze", "Print the source with the facts that hold before and after each line.") => AddOwn(_analyses, _strategy, _blocks, _summary);

    public override ExitCode Run(Invocation invocation)
    {
        Analysis[] analyses = _analyses.Choose(invocation);
        Strategy strategy = invocation.Value(_strategy) is { } name ? Usage.Choose("strategy", name, Enum.GetValues<Strategy>(), Strategies.Name) : default;
        bool isSummary = invocation.Value(_summary);
        using IProgram program = invocation.OpenProgram();
        var analyzer = new Analyzer(program, invocation.Options with { Strategy = strategy, ReportBlocks = invocation.Value(_blocks) });
        return invocation.Finish(program, invocation.Report(
            text =>
            {
                Statistics statistics = analyzer.Analyze(analyses, isSummary ? null : new FactsText(text, program).Write);
                foreach (var (analysis, count) in isSummary ? statistics.Found : [])
                    text.WriteLine($"{analysis}: {TextReport.Number(count)} found");
                text.WriteStatistics(statistics);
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
}
