using System.Globalization;

namespace Weir.Testing;

/// <summary>
/// Random expressions over some integer variables. Earlier ones come again, which gives the expression analyses work.
/// </summary>
internal sealed class RandomExpressions(Random random, FlowFeatures features)
{
    private static readonly long[] Edges =
    [
        long.MinValue,
            long.MinValue + 1, long.MaxValue, long.MaxValue - 1, int.MinValue, int.MaxValue, uint.MaxValue, 1L << 32, 1L << 62,
        -1, 15, 16, 31, 32, 63, 64, 65, 127, -128, 255, 256, -256, 0xFF00, 0xFFFF, 0x5555555555555555,
    ];

    private readonly List<string> _earlier = [];

    /// <summary>The variables that may be read.</summary>
    public List<string> Variables { get; } = [];

    private bool HasAllOperators => features.HasFlag(FlowFeatures.AllOperators);

    public static long Number(Random random, bool edges) =>
        edges && random.Next(6) == 0 ? Edges[random.Next(Edges.Length)] : random.Next(-3, 10);

    public string Constant() => Number(random, HasAllOperators).ToString(CultureInfo.InvariantCulture);

    public string Value(int depth = 2)
    {
        if (random.Next(6) == 0)
            return Operand(0);
        if (_earlier.Count > 0 && depth == 2 && random.Next(4) == 0)
            return _earlier[random.Next(_earlier.Count)];
        string left = random.Next(2) == 0 ? Variable() : Operand(depth - 1), right = Operand(depth - 1);
        bool mayTrap = features.HasFlag(FlowFeatures.Traps) && random.Next(4) == 0;
        string value = random.Next(HasAllOperators ? 16 : 6) switch
        {
            < 6 => $"{left} {Pick("+", "+", "-", "*")} {right}",
            < 9 => $"{left} {Pick("&", "&", "|", "^")} {right}",
            < 11 => $"{left} {Pick("<<", ">>")} {right}",
            < 13 => $"{left} {Pick("/", "%")} {(mayTrap ? right : Pick($"({right} | 1)", "2", "3", "8", "-1", "-4"))}",
            13 => Pick($"-{Variable()}", $"~{left}"),
            14 => $"({left}) ** {(mayTrap ? right : Pick($"({right} & 7)", "0", "2", "3"))}",
            _ => Condition(depth - 1),
        };
        _earlier.Add(value);
        return value;
    }

    public string Condition(int depth = 2) => random.Next(HasAllOperators ? depth > 0 ? 12 : 9 : 7) switch
    {
        < 7 => $"{Variable()} {Pick("<", "<=", ">", ">=", "<", ">", "=", "!=")} {Operand(depth - 1)}",
        7 => $"{Variable()} {Pick("& 1", "& 6", "% 2", "% 3")} {Pick("=", "!=")} 0",
        8 => Variable(),
        9 => $"not ({Condition(depth - 1)})",
        _ => $"({Condition(depth - 1)}) {Pick("and", "or")} {Condition(depth - 1)}",
    };

    public string Pick(params ReadOnlySpan<string> choices) => choices[random.Next(choices.Length)];

    private string Variable() => Variables[random.Next(Variables.Count)];

    private string Operand(int depth) =>
        depth > 0 && random.Next(4) == 0 ? $"({Value(depth)})" : random.Next(2) == 0 ? Constant() : Variable();
}
