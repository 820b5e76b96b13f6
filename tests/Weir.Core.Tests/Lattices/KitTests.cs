using Stepped = Weir.Core.ReducedProduct<Weir.Core.Interval, Weir.Core.Parity, Weir.Core.Tests.KitTests.TrimBounds>;

namespace Weir.Core.Tests;

public class KitTests
{
    private static readonly Sign[] Signs = [.. FiniteOrder.Closure(Sign.Negative, Sign.Zero, Sign.Positive).Elements];
    private static readonly Parity[] Parities = [Parity.Bottom, Parity.Even, Parity.Odd, Parity.Top];
    private static readonly Interval[] Intervals =
        [Interval.Bottom, Interval.Of(
            0), new(0, 9), new(-3, 4), new(7, long.MaxValue), Interval.Of(long.MinValue), Interval.Of(long.MaxValue)];

    private static BitSet[] Sets => [[], [1], [1, 70], [64, 700], [3, 200, 699], Without(BitSet.Top, 70), Without([5, 900], 900)];

    [Fact]
    public void BitSetsAndTheirDualsObeyTheLaws()
    {
        Assert.Empty(LatticeLaws.CheckWithMeet(Sets));
        Assert.Empty(LatticeLaws.CheckWithMeet(Sets.Select(set => new Dual<BitSet>(set))));
        Assert.Empty(LatticeLaws.CheckWithMeet(Signs.Select(sign => new Dual<Sign>(sign))));
    }

    [Fact]
    public void BasicLatticesObeyTheLaws()
    {
        Assert.Empty(LatticeLaws.CheckWithMeet(Signs));
        Assert.Empty(LatticeLaws.CheckWithMeet(Parities));
        Assert.Empty(LatticeLaws.CheckWithMeet(Intervals, 10, -5, 0, 100));
        Assert.Empty(LatticeLaws.CheckWithMeet<Flat<int>>([new(0), new(1), new(2)]));
        Assert.Empty(LatticeLaws.CheckWithMeet<Flat<string>>([new(""), new("a"), new("b")]));
        Assert.Empty(LatticeLaws.CheckWithMeet(FiniteOrder.Subsets("a", "b", "c").Elements));
    }

    [Fact]
    public void CombinationsObeyTheLawsOverMutableAndWideningParts()
    {
        Assert.Empty(LatticeLaws.Check(Sets.Zip(Intervals, (set, interval) => new Product<BitSet, Interval>(set, interval)), 5));
        Assert.Empty(LatticeLaws.Check(
            [.. Sets.Select(Sum<BitSet, Interval>.OfLeft), .. Intervals.Select(Sum<BitSet, Interval>.OfRight)], 5));
        Assert.Empty(LatticeLaws.Check(Sets.Select(set => new Lift<BitSet>(set))));
        Assert.Empty(LatticeLaws.Check(Intervals.Select(interval => new Lift<Interval>(interval)), 5));
        Assert.Empty(LatticeLaws.Check(
            from interval in Intervals[..5] from parity in Parities[1..] select new Stepped(interval, parity), 5));
        Assert.Empty(LatticeLaws.Check(Maps(Sets)));
        Assert.Empty(LatticeLaws.Check(Maps(Intervals), 5));
    }

    [Fact]
    public void MapsJoinKeyByKey()
    {
        foreach (var (left, right) in from left in Maps(Intervals) from right in Maps(Intervals) select (left, right))
        {
            Assert.All(["x", "y", "z"], key => Assert.Equal(Lattice.Join(left[key], right[key]), Lattice.Join(left, right)[key]));
            Assert.All(
                ["x", "y", "z"],
                key => Assert.Equal(Lattice.Widen(left[key], right[key], [5]), Lattice.Widen(left, right, [5])[key]));
        }
    }

    [Fact]
    public void NumericLatticesContainWhatWasJoined()
    {
        long[] values = [long.MinValue, -3, -2, 0, 1, 4, long.MaxValue];
        foreach (var (a, b, c) in from a in values from b in values from c in values select (a, b, c))
        {
            Assert.Equal(Math.Min(a, b) <= c && c <= Math.Max(a, b), Lattice.Join(Interval.Of(a), Interval.Of(b)).Contains(c));
            Assert.Equal(
                Math.Sign(c) == Math.Sign(a) || Math.Sign(c) == Math.Sign(b),
                Lattice.Join(Sign.Of(a), Sign.Of(b)).Contains(c));
            Assert.Equal((c & 1) == (a & 1) || (c & 1) == (b & 1), Lattice.Join(Parity.Of(a), Parity.Of(b)).Contains(c));
        }
    }

    [Fact]
    public void WideningStopsAtTheNearestThreshold()
    {
        Assert.Equal(new Interval(0, 10), Lattice.Widen(new Interval(0, 1), new(0, 2), [100, 10, 1, -5]));
        Assert.Equal(new Interval(-5, 1), Lattice.Widen(new Interval(0, 1), new(-1, 1), [100, -9, 1, -5]));
        Assert.Equal(new Interval(0, long.MaxValue), Lattice.Widen(new Interval(0, 10), new(0, 11), [10]));
    }

    [Fact]
    public void WideningEndsACountingLoopInEveryCombination()
    {
        static Interval Next(Interval i) => i.High > long.MaxValue - 2 ? i : new(i.Low, i.High + 2);
        Interval zero = Interval.Of(0);
        Assert.Null(LatticeLaws.CheckTermination(zero, Next, 7, 100));
        Assert.Null(LatticeLaws.CheckTermination(new Lift<Interval>(zero), lift => new(Next(lift.Value))));
        Assert.Null(
            LatticeLaws.CheckTermination(new Product<Sign, Interval>(Sign.Zero, zero), pair => new(Sign.Top, Next(pair.Second))));
        Assert.Null(
            LatticeLaws.CheckTermination(Sum<Sign, Interval>.OfRight(zero), sum => Sum<Sign, Interval>.OfRight(Next(sum.Right))));
        Assert.Null(LatticeLaws.CheckTermination(new Stepped(zero, Parity.Even), pair => new(Next(pair.First), pair.Second), 7));
        Assert.Null(LatticeLaws.CheckTermination(Map<int, Interval>.Bottom.With(1, zero), map => map.With(1, Next(map[1]))));
    }

    [Fact]
    public void AReducedProductSharpensBothSides()
    {
        Assert.Equal("([2, 8], even)", new Stepped(new(1, 9), Parity.Even).ToString());
        Assert.Equal("([3, 3], odd)", new Stepped(Interval.Of(3), Parity.Top).ToString());
        Assert.Equal(Stepped.Bottom, new Stepped(Interval.Of(3), Parity.Even));
        Assert.Equal(Stepped.Bottom, new Stepped(Interval.Top, Parity.Bottom));
    }

    [Fact]
    public void HeightsAreThoseOfTheTextbooks()
    {
        Assert.Equal(2, FiniteOrder.Closure<Flat<int>>(new(1), new(2), new(3)).Height);
        Assert.Equal(3, FiniteOrder.Closure(Signs).Height);
        Assert.Equal(4, FiniteOrder.Closure(Signs.Select(sign => new Lift<Sign>(sign))).Height);
        Assert.Equal(5, FiniteOrder.Closure(
            from sign in Signs from parity in Parities select new Product<Sign, Parity>(sign, parity)).Height);
        Assert.Equal(4, FiniteOrder.Closure(
            [.. Signs.Select(Sum<Sign, Parity>.OfLeft), .. Parities.Select(Sum<Sign, Parity>.OfRight)]).Height);
        Assert.Equal(
            6,
            FiniteOrder.Closure(from key in "xy" from sign in Signs select Map<char, Sign>.Bottom.With(key, sign)).Height);
    }

    [Fact]
    public void ElementsPrintAsOnTheBoard()
    {
        Assert.Equal("[-∞, -1]", new Interval(long.MinValue, -1).ToString());
        Assert.Equal("≥0", Lattice.Join(Sign.Zero, Sign.Positive).ToString());
        Assert.Equal("{a, c}", new PowerSet<string>("c", "b").With("a").Without("b").ToString());
        Assert.Equal("[x ↦ 1.5, … ↦ ⊤]", Map<string, Flat<decimal>>.Top.With("x", new(1.5m)).ToString());
        Assert.Equal("right odd", Sum<Sign, Parity>.OfRight(Parity.Odd).ToString());
    }

    private static BitSet Without(BitSet set, int member)
    {
        set.Remove(member);
        return set;
    }

    private static Map<string, T>[] Maps<T>(T[] values)
        where T : struct, ILattice<T> =>
    [
        .. values.Select((value, i) => Map<string, T>.Bottom.With("x", value).With("y", values[i / 2])),
        .. values.Select((value, i) => Map<string, T>.Top.With(i % 2 == 0 ? "x" : "y", value)),
    ];

    internal readonly struct TrimBounds : IReduction<Interval, Parity>
    {
        public static void Reduce(ref Interval first, ref Parity second)
        {
            if (first.Low == first.High)
                Parity.Meet(ref second, Parity.Of(first.Low));
            else
                first = new(first.Low + (second.Contains(first.Low) ? 0 : 1), first.High - (second.Contains(first.High) ? 0 : 1));
        }
    }
}
