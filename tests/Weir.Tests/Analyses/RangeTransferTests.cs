using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>The transfer functions of ranges against the folder, on sets of values whose members are tried one by one.</summary>
public class RangeTransferTests
{
    private static readonly long[] Nibbles = Operation.ValuesOf(Operation.Signed(4));

    /// <summary>Every 4-bit interval, wrapped ones included.</summary>
    private static readonly Sample[] Intervals =
    [
        .. (from start in Nibbles
            from count in Enumerable.Range(1, 16)
            select new Sample(4, Enumerable.Range((int)start, count).Select(i => (long)i))).DistinctBy(sample => sample.Range),
    ];

    /// <summary>Every pattern of 4 known and unknown bits.</summary>
    private static readonly Sample[] Patterns =
    [
        .. from known in Nibbles
           from ones in Nibbles
           where (ones & ~known) == 0
           select new Sample(4, Nibbles.Where(value => (value & known) == ones)),
    ];

    private static readonly Sample[] General = [.. RandomSets(new Random(4), 40)];

    [Fact]
    public void ArithmeticIsSoundOnAllFourBitIntervalsAndPatterns()
    {
        foreach (Operation operation in Operation.All(4).Where(operation => operation.Op.Code != Opcode.Compare))
        {
            foreach (Sample[] samples in (Sample[][])[Intervals, Patterns, General])
            {
                int[,] table = Table(operation);
                foreach (Sample right in operation.IsUnary ? samples[..1] : samples)
                {
                    int[] row =
                        [.. Enumerable.Range(0, 16).Select(x => right.Members.Aggregate(0, (set, y) => set | table[x, y & 15]))];
                    foreach (Sample left in samples)
                    {
                        int results = 0;
                        foreach (long x in left.Members)
                            results |= row[x & 15];
                        IntegerRange range = operation.Forward<RangeAnalysis, IntegerRange>(left.Range, right.Range);
                        if ((results & ~SetOf(range)) != 0)
                            Assert.Fail($"{operation} of {left.Range} and {right.Range} is not within {range}");
                    }
                }
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    [InlineData(32)]
    [InlineData(64)]
    public void ArithmeticIsSoundAtTheEdgesOfOtherWidths(int bits)
    {
        var random = new Random(bits);
        long sign = 1L << bits - 1;
        long[] edges = [0, 1, 2, 3, -1, -2, bits - 1, bits, sign, sign + 1, sign - 1, sign - 2, sign >>> 1, 1L << bits / 2, 255];
        var conversions = Operation.Conversions(bits, (1, 1), (32, 1), (32, 8), (32, 16), (32, 32), (64, 32), (64, 64));
        foreach (Operation operation in Operation.All(bits).Concat(conversions))
        {
            for (int i = 0; i < 150; i++)
                Check(operation, Draw(), Draw(), isBest: false);
        }

        Sample Draw()
        {
            long[] ends = random.GetItems(edges, random.Next(1, 4));
            IntegerRange hull = new Sample(bits, ends).Range;
            return new Sample(bits, edges.Append(ends[0] / 2 + ends[^1] / 2).Where(hull.Contains));
        }
    }

    [Fact]
    public void OneValueGivesOneResult()
    {
        Sample[] singles = [.. Nibbles.Select(value => new Sample(4, [value]))];
        foreach (Operation operation in Operation.All(4))
        {
            foreach (var (left, right) in Pairs(singles)
                .Where(pair => operation.Fold(pair.Left.Range.Min, pair.Right.Range.Min, out _) == Folding.Value))
                Check(operation, left, right, isBest: true);
        }
    }

    [Theory]
    [InlineData(Opcode.Add)]
    [InlineData(Opcode.Subtract)]
    [InlineData(Opcode.Negate)]
    [InlineData(Opcode.Not)]
    [InlineData(Opcode.And)]
    [InlineData(Opcode.Or)]
    [InlineData(Opcode.Xor)]
    public void KnownBitsAreTheBest(Opcode code)
    {
        var operation = new Operation(code, OpFlags.None, Operation.Signed(4), Operation.Signed(4));
        foreach (var (left, right) in Pairs(Patterns).Where((_, i) => i % 5 == 0))
        {
            IntegerRange found = operation.Forward<RangeAnalysis, IntegerRange>(left.Range, right.Range);
            Assert.Equal(Best(operation, left, right).Known, found.Known);
        }
    }

    [Theory]
    [InlineData(Opcode.Add)]
    [InlineData(Opcode.Subtract)]
    [InlineData(Opcode.Multiply)]
    [InlineData(Opcode.Divide)]
    [InlineData(Opcode.ShiftLeft)]
    [InlineData(Opcode.ShiftRight)]
    public void BoundsAreTheBestWhereNothingWraps(Opcode code)
    {
        var operation = new Operation(code, OpFlags.None, IrType.Int32, IrType.Int32);
        var random = new Random(2);
        for (int i = 0; i < 300; i++)
        {
            Sample left = Draw(-20), right = Draw(code is Opcode.ShiftLeft or Opcode.ShiftRight ? 0 : -20);
            IntegerRange best = Best(operation, left, right);
            IntegerRange found = operation.Forward<RangeAnalysis, IntegerRange>(left.Range, right.Range);
            Assert.Equal((best.Min, best.Max), (found.Min, found.Max));
        }

        Sample Draw(int least) =>
            new(32, Enumerable.Range(random.Next(least, 12), random.Next(2, 9)).Select(value => (long)value));
    }

    [Fact]
    public void ConversionsAreSoundAndTheBestOnIntervals()
    {
        foreach (Operation operation
            in Operation.Conversions(4, (1, 1), (2, 2), (4, 1), (4, 2), (4, 3), (4, 4), (6, 3), (6, 5), (6, 6)))
        {
            foreach (Sample sample in Intervals.Concat(Patterns).Concat(General))
                Check(operation, sample, sample, isBest: operation.Op.Type.DeclaredBits >= 4 && Intervals.Contains(sample));
        }
    }

    [Fact]
    public void ConditionsAreDecidedAndRefineToTheBestBounds()
    {
        Sample[] samples = [.. Intervals.Where((_, i) => i % 3 == 0), .. Patterns.Where((_, i) => i % 2 == 0), .. General];
        foreach (Operation operation in Operation.All(4).Where(operation => operation.Op.Code == Opcode.Compare))
        {
            Condition condition = operation.Op.Condition(operation.OperandType);
            foreach (Sample right in samples)
            {
                int passing = Nibbles.Where(x => right.Members.Any(y => ConstantFolder.Holds(condition, x, y) == true)).Sum(Bit);
                foreach (Sample left in samples)
                {
                    int expected = passing & left.Set;
                    IntegerRange refined = RangeAnalysis.Refine(left.Range, condition, right.Range);
                    bool mayHold = RangeAnalysis.MayHold(left.Range, condition, right.Range);

                    // Ranges that overlap and agree on their bits can still have no value in common.
                    bool isExact = condition.Comparison != Comparison.Equal || left.Range.IsSingleton || right.Range.IsSingleton;
                    if ((expected != 0 ? !mayHold : mayHold && isExact) || (expected & ~SetOf(refined)) != 0
                        || (refined.Low, refined.High) != (RangeOf(expected).Low, RangeOf(expected).High))
                        Assert.Fail(
                            $"{left.Range} {operation} {right.Range}: {mayHold}, {refined}; expected {RangeOf(expected)}");
                }
            }
        }
    }

    [Fact]
    public void KnownBitsRefineExactly()
    {
        foreach (Sample sample in Intervals.Concat(General))
        {
            foreach (Sample bits in Patterns)
                Assert.Equal(
                    RangeOf(sample.Set & bits.Set), RangeAnalysis.RefineBits(sample.Range, bits.Range.Zeros, bits.Range.Ones));
        }
    }

    [Fact]
    public void RangesAreALatticeInWhichLoopsEnd()
    {
        Assert.Empty(LatticeLaws.Check([.. General[..16].Select(sample => sample.Range), IntegerRange.Of(32, 5)], 3, -2));
        foreach (Operation operation in Operation.All(64))
        {
            Assert.Null(LatticeLaws.CheckTermination(
                IntegerRange.Of(64, 1000),
                range => operation.Forward<RangeAnalysis, IntegerRange>(range, IntegerRange.Of(64, 3)),
                thresholds: 5000));
        }
    }

    private static void Check(Operation operation, Sample left, Sample right, bool isBest)
    {
        IntegerRange best = Best(operation, left, right);
        IntegerRange found = operation.Forward<RangeAnalysis, IntegerRange>(left.Range, right.Range);
        if (isBest ? found != best : !Lattice.LessOrEqual(best, found))
            Assert.Fail($"{operation} of {left.Range} and {right.Range} gives {found}; the results are {best}");
    }

    private static IntegerRange Best(Operation operation, Sample left, Sample right)
    {
        IrType type = operation.Op.Type;
        IntegerRange best = default;
        foreach (long x in left.Members)
        {
            foreach (long y in operation.IsUnary ? [x] : right.Members)
            {
                Folding folding = operation.Fold(x, y, out long result);
                if (folding != Folding.Traps)
                    IntegerRange.Join(
                        ref best, folding == Folding.Value ? IntegerRange.Of(type.Bits, result) : IntegerRange.Of(type));
            }
        }

        return best;
    }

    private static int[,] Table(Operation operation)
    {
        int[,] table = new int[16, 16];
        foreach (var (x, y) in Pairs(Nibbles))
            table[x & 15, y & 15] =
                operation.Fold(x, y, out long result) switch { Folding.Value => Bit(result), Folding.Traps => 0, _ => 0xffff };
        return table;
    }

    private static int Bit(long nibble) => 1 << (int)(nibble & 15);

    /// <summary>The members of a 4-bit range as a set of 16 bits, from its parts.</summary>
    private static int SetOf(in IntegerRange range)
    {
        ReadOnlySpan<int> withBit = [0xaaaa, 0xcccc, 0xf0f0, 0xff00];
        int set = range.Bits == 0 ? 0 : Span(range.Low) | Span(range.High);
        for (int bit = 0; bit < 4; bit++)
            set &= (range.Ones >> bit & 1) != 0 ? withBit[bit] : (range.Zeros >> bit & 1) != 0 ? ~withBit[bit] : -1;
        return set;

        static int Span(Stretch stretch) => stretch.IsEmpty ? 0 : (2 << (int)stretch.Max) - (1 << (int)stretch.Min);
    }

    private static IntegerRange RangeOf(int set)
    {
        IntegerRange range = default;
        for (; set != 0; set &= set - 1)
            IntegerRange.Join(ref range, IntegerRange.Of(4, int.TrailingZeroCount(set)));
        return range;
    }

    private static IEnumerable<(T Left, T Right)> Pairs<T>(T[] items) =>
        items.SelectMany(left => items.Select(right => (left, right)));

    private static IEnumerable<Sample> RandomSets(Random random, int count) =>
        from i in Enumerable.Range(0, count)
        let range = new Sample(4, random.GetItems(Nibbles, 2 + i % 4)).Range
        select new Sample(4, Nibbles.Where(range.Contains));

    /// <summary>Some values, and the least range that holds them.</summary>
    private sealed class Sample
    {
        public Sample(int bits, IEnumerable<long> values)
        {
            Members = [.. values.Select(Operation.Signed(bits).Wrap).Distinct()];
            Range = Members.Aggregate(IntegerRange.Bottom, (range, value) => Lattice.Join(range, IntegerRange.Of(bits, value)));
            Set = bits == 4 ? Members.Sum(Bit) : 0;
        }

        public long[] Members { get; }

        public IntegerRange Range { get; }

        public int Set { get; }
    }
}
