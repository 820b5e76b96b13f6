using Weir.Core;

namespace Weir.Analyses;

/// <summary>Whether a reference can be null, and whether it can be an object. For a truth value, null stands for false.</summary>
/// <param name="MayBeNull">Whether it can be null.</param>
/// <param name="MayBeObject">Whether it can be anything else.</param>
public readonly record struct Nullness(bool MayBeNull, bool MayBeObject) : ILattice<Nullness>
{
    /// <inheritdoc/>
    public static Nullness Bottom => default;

    /// <inheritdoc/>
    public static Nullness Top => new(true, true);

    /// <summary>Always null.</summary>
    public static Nullness Null => new(true, false);

    /// <summary>Never null.</summary>
    public static Nullness NotNull => new(false, true);

    /// <inheritdoc/>
    public static bool Join(ref Nullness value, in Nullness other)
    {
        Nullness old = value;
        value = new(old.MayBeNull | other.MayBeNull, old.MayBeObject | other.MayBeObject);
        return value != old;
    }

    /// <inheritdoc/>
    public static bool IsBottom(in Nullness value) => value == default;
}
