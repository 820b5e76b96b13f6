namespace Weir.Core;

/// <summary>A law, and elements for which it fails.</summary>
/// <typeparam name="T">The type of the elements.</typeparam>
/// <param name="Law">The law, in which a, b and c stand for the elements.</param>
/// <param name="Elements">The values of a, b and c, as far as the law uses them.</param>
public sealed record Counterexample<T>(string Law, IReadOnlyList<T> Elements)
{
    /// <inheritdoc/>
    public override string ToString() => Elements.Count == 0
        ? $"\"{Law}\" fails"
        : $"\"{Law}\" fails for {string.Join(", ", Elements.Select(Binding))}";

    private static string Binding(T element, int place) => $"{(char)('a' + place)} = {Lattice.Text(element)}";
}
