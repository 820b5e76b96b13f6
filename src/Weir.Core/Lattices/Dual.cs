using System.Diagnostics.CodeAnalysis;

namespace Weir.Core;

/// <summary>
/// A lattice upside down. A "must" analysis is one on the dual of sets: it starts from everything and intersects.
/// </summary>
/// <typeparam name="T">The lattice to turn over. Its descending chains must be short, as the dual has no widening.</typeparam>
/// <param name="Value">The element.</param>
public record struct Dual<T>(T Value) : IMeetLattice<Dual<T>>
    where T : struct, IMeetLattice<T>
{
    /// <summary>The element.</summary>
    [SuppressMessage("Design", "CA1051", Justification = "Transfer functions change the element in place.")]
    public T Value = Value;

    /// <inheritdoc/>
    public static Dual<T> Bottom => new(T.Top);

    /// <inheritdoc/>
    public static Dual<T> Top => new(T.Bottom);

    /// <inheritdoc/>
    public static bool Join(ref Dual<T> value, in Dual<T> other) => T.Meet(ref value.Value, other.Value);

    /// <inheritdoc/>
    public static bool Meet(ref Dual<T> value, in Dual<T> other) => T.Join(ref value.Value, other.Value);

    /// <inheritdoc/>
    public static void Copy(in Dual<T> source, ref Dual<T> target) => T.Copy(source.Value, ref target.Value);
}
