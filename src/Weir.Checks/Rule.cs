using Weir.Analyses;

namespace Weir.Checks;

/// <summary>Turns the facts of one method into findings. A rule holds no state, so all threads share it.</summary>
/// <param name="id">Its id for suppressions, such as <c>WEIR001</c>.</param>
/// <param name="name">Its name on the command line.</param>
/// <param name="description">What it reports, in a line.</param>
public abstract class Rule(string id, string name, string description)
{
    /// <summary>Its id for suppressions, such as <c>WEIR001</c>.</summary>
    public string Id { get; } = id;

    /// <summary>Its name on the command line.</summary>
    public string Name { get; } = name;

    /// <summary>What it reports, in a line.</summary>
    public string Description { get; } = description;

    /// <summary>Adds the findings of the method that a workspace holds.</summary>
    public abstract void Check(Workspace method, ICollection<Finding> findings);
}
