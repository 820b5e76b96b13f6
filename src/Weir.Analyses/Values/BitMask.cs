using Weir.Core;

namespace Weir.Analyses;

/// <summary>A set of the bits of an integer, ordered by inclusion.</summary>
/// <param name="Bits">The bits in the set.</param>
public readonly record struct BitMask(ulong Bits) : ILattice<BitMask>
{
    /// <inheritdoc/>
    public static BitMask Bottom => default;

    /// <inheritdoc/>
    public static BitMask Top => new(ulong.MaxValue);

    /// <inheritdoc/>
    public static bool Join(ref BitMask value, in BitMask other)
    {
        bool changes = (other.Bits & ~value.Bits) != 0;
        value = new BitMask(value.Bits | other.Bits);
        return changes;
    }
}
