using System.CommandLine;
using Weir.Analyses;
using Weir.Ir;
using Weir.Reporting;

namespace Weir.Cli;

internal sealed class CompareCommand : WeirCommand
{
    private readonly AnalysisOption _analyses =
        new("The analyses to run; by default constants, ranges, demanded-bits and post-dominators.");
    private readonly Option<bool> _perMethod = new("--per-method") { Description = "Also give each method's own figures." };

    public CompareCommand()
        : base("compare", "Run every iteration strategy on the same work, and count transfers and time.") =>
            AddOwn(_analyses, _perMethod);

    public override ExitCode Run(Invocation invocation)
    {
        Analysis[] analyses =
            _analyses.Choose(invocation, [Catalog.Constants, Catalog.Ranges, Catalog.DemandedBits, Catalog.PostDominators]);
        using IProgram program = invocation.OpenProgram();
        StrategyComparison comparison = new Analyzer(program, invocation.Options).Compare(analyses, invocation.Value(_perMethod));
        invocation.Report(
            comparison.Statistics, text => text.WriteComparison(comparison), json => json.WriteComparison(comparison));
        return invocation.Finish(program, comparison.Statistics);
    }
}
