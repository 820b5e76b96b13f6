namespace Weir.Checks;

/// <summary>The rules that come with Weir.</summary>
public static class Rules
{
    /// <summary>Every rule, in the order of their ids.</summary>
    public static IReadOnlyList<Rule> All { get; } = [new ConstantCondition(), new DeadStore(), new UninitializedVariable()];
}
