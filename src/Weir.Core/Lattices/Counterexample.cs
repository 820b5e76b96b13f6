namespace Weir.Core;

/// <summary>A law, and elements for which it fails.</summary>
/// <typeparam name="T">The type of the elements.</typeparam>
/// <param name="Law">The law, in which a, b and c stand for the elements.</param>
/// <param name="Elements">The values of a, b and c, as far as the law uses them.</param>
public sealed record Counterexample<T>(string Law, IReadOnlyList<T> Elements)
{
    /// <inheritdoc/>
    public override string ToString() =>
        $"\"{Law}\" fails for {string.Join(", ", Elements.Select((element, i) => $"{(char)('a' + i)} = {Lattice.Text(element)}"))}";
}
