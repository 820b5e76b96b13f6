namespace Weir.Core;

/// <summary>A lattice that also has greatest lower bounds, and so can be turned upside down by <see cref="Dual{T}"/>.</summary>
/// <typeparam name="T">The implementing struct.</typeparam>
public interface IMeetLattice<T> : ILattice<T>
    where T : struct, IMeetLattice<T>
{
    /// <summary>Lowers <paramref name="value"/> to the greatest lower bound of both, and says whether it changed.</summary>
    static abstract bool Meet(ref T value, in T other);
}
