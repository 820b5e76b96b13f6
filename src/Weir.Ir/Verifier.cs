namespace Weir.Ir;

/// <summary>
/// Checks the invariants of a <see cref="Body"/>.
/// Types: the operands of arithmetic are held like its result (a shift's count is any integer, native or opaque); those of a
/// comparison are held alike and its result is an integer; a conversion is between integers, native integers and floats; a
/// stored value fits its slot. Arithmetic on addresses is done on addresses and native or 32-bit integers in any mix.
/// </summary>
public static class Verifier
{
    /// <summary>Every broken invariant, with its place. A sound body has none.</summary>
    public static IReadOnlyList<string> Verify(Body body) => throw new NotImplementedException();
}
