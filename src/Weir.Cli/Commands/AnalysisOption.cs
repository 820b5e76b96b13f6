using System.CommandLine;
using Weir.Analyses;

namespace Weir.Cli;

/// <summary><c>-a NAME[,NAME]</c>.</summary>
internal sealed class AnalysisOption : Option<string[]>
{
    public AnalysisOption(string purpose)
        : base("--analysis", "-a")
    {
        HelpName = "name,...";
        Description = $"{purpose} From: {string.Join(", ", Catalog.All.Select(analysis => analysis.Name))}.";
    }

    /// <summary>The analyses that were named; if none were, the defaults. Without defaults, naming one is required.</summary>
    public Analysis[] Choose(Invocation invocation, Analysis[]? defaults = null) =>
        invocation.Value(this) is not { Length: > 0 } && defaults is not null
            ? defaults
            : Usage.ChooseMany("analysis", invocation.Value(this) ?? [], Catalog.All, analysis => analysis.Name, "-a");
}
