using Weir.Core;

namespace Weir.Analyses;

/// <summary>
/// An analysis by its name. It holds no state: a <see cref="Workspace"/> solves it for one method after another.
/// </summary>
public abstract class Analysis
{
    private static int s_count;

    private protected Analysis(string name, string description, bool isSet) =>
        (Name, Description, IsSet) = (name, description, isSet);

    /// <summary>Its name on the command line.</summary>
    public string Name { get; }

    /// <summary>What its facts mean, in a line.</summary>
    public string Description { get; }

    /// <summary>Whether its facts are the members of a set, rather than the values of variables.</summary>
    public bool IsSet { get; }

    internal int Index { get; } = Interlocked.Increment(ref s_count) - 1;

    /// <summary>Makes an analysis of a lattice and its forward transfer functions.</summary>
    public static Analysis<ValueFacts<T>> Forward<TAnalysis, T>(string name, string description)
        where TAnalysis : struct, IForwardAnalysis<T>
        where T : struct, ILattice<T> =>
            new(name, description, isSet: false, workspace => new ForwardFacts<TAnalysis, T>(workspace));

    /// <summary>Makes an analysis of a lattice and its backward transfer function.</summary>
    public static Analysis<ValueFacts<T>> Backward<TAnalysis, T>(string name, string description)
        where TAnalysis : struct, IBackwardAnalysis<T>
        where T : struct, ILattice<T> =>
            new(name, description, isSet: false, workspace => new BackwardFacts<TAnalysis, T>(workspace));

    /// <inheritdoc/>
    public override string ToString() => Name;

    internal abstract Solution CreateSolution(Workspace workspace);
}

/// <summary>An analysis whose solution has a known type.</summary>
/// <typeparam name="TSolution">What solving it gives.</typeparam>
public sealed class Analysis<TSolution> : Analysis
    where TSolution : Solution
{
    private readonly Func<Workspace, TSolution> _create;

    internal Analysis(string name, string description, bool isSet, Func<Workspace, TSolution> create)
        : base(name, description, isSet) => _create = create;

    internal override Solution CreateSolution(Workspace workspace) => _create(workspace);
}
