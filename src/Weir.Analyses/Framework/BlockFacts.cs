namespace Weir.Analyses;

/// <summary>What an analysis knows of a basic block. Its ends are in program order, whatever the analysis's direction.</summary>
/// <param name="In">What holds where it starts; null if it is unreachable.</param>
/// <param name="Out">What holds where it ends; null if it is unreachable.</param>
/// <param name="Gen">What it establishes; null if the analysis is not of the gen/kill kind.</param>
/// <param name="Kill">What it removes and does not establish again; null likewise.</param>
public sealed record BlockFacts(
    IReadOnlyList<Fact>? In, IReadOnlyList<Fact>? Out, IReadOnlyList<Fact>? Gen = null, IReadOnlyList<Fact>? Kill = null);
