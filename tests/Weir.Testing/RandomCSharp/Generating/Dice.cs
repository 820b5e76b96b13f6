namespace Weir.Testing;

/// <summary>
/// The random choices of one program. Its numbers recur, give or take one, so that conditions bear on each other.
/// </summary>
internal sealed class Dice(int seed)
{
    private static readonly int[] EdgeBits = [7, 8, 15, 16, 24, 31, 31, 32, 32, 53, 63, 63];

    private readonly Random _random = new(seed);
    private readonly List<Int128> _numbers = [0];
    private int _names;

    public bool Chance(double probability) => _random.NextDouble() < probability;

    /// <summary>A number from <paramref name="min"/> to <paramref name="max"/>, both included.</summary>
    public int Between(int min, int max) => _random.Next(min, max + 1);

    public T Pick<T>(params ReadOnlySpan<T> items) => items[_random.Next(items.Length)];

    /// <summary>One of the items, the later ones more often.</summary>
    public T PickRecent<T>(IReadOnlyList<T> items) => items[Math.Max(_random.Next(items.Count), _random.Next(items.Count))];

    /// <summary>Takes an option by weight. An option declines by returning null, and then another is drawn.</summary>
    public Node Choose(params ReadOnlySpan<(int Weight, Func<Node?> Make)> options)
    {
        int total = 0;
        foreach (var option in options)
            total += option.Weight;

        while (true)
        {
            int index = 0;
            for (int draw = _random.Next(total); draw >= options[index].Weight; index++)
                draw -= options[index].Weight;
            if (options[index].Make() is { } node)
                return node;
        }
    }

    /// <summary>Turns down most cases of <c>x &lt; x</c> and its kin, which chance alone would make far too common.</summary>
    public bool RejectsAsSame(Node left, Node right) => left.ToString() == right.ToString() && Chance(0.9);

    public string Name(string prefix) => $"{prefix}{++_names}";

    public Int128 Number()
    {
        Int128 number = _random.Next(20) switch
        {
            < 7 => Between(0, 8),
            < 8 => Between(-8, -1),
            < 14 => PickRecent(_numbers) + Pick(-1, 0, 0, 1),
            < 16 => Mask(),
            < 19 => (Pick(1, 1, -1) * (Int128.One << Pick<int>(EdgeBits))) + Pick(-1, -1, 0, 0, 1),
            _ => _random.NextInt64(long.MinValue, long.MaxValue) >> Between(0, 56),
        };
        _numbers.Add(number);
        return number;
    }

    public Int128 AnyNumberSoFar() => _numbers[_random.Next(_numbers.Count)] + Pick(-1, 0, 0, 1);

    /// <summary>A run of ones, most often a short and low one.</summary>
    public Int128 Mask() => ((Int128.One << Pick(1, 1, 2, 2, 3, 4, 8, 16, 31)) - 1) << Pick(0, 0, 0, 0, 1, 4, 7, 24);
}
