namespace Weir.Core.Tests;

/// <summary>The suite must catch each way of getting a lattice wrong.</summary>
public class LatticeLawsTests
{
    public enum Fault
    {
        None,
        SharesOnCopy,
        SharesOnJoin,
        SharesBottom,
        LosesOnCopy,
        HashesStorage,
        MistakesBottom,
        Adds,
        KeepsLeft,
        Averages,
        HighBottom,
        LowTop,
        HidesChange,
        InventsChange,
        WidensTooLittle,
        WidensForEver,
        MeetsTooHigh,
        MeetsTooLow,
    }

    [Theory]
    [InlineData(Fault.SharesOnCopy, "joining b into a copy of a leaves a as it is")]
    [InlineData(Fault.SharesOnJoin, "Join(a, b) and then Join(a, c) leave b as it is")]
    [InlineData(Fault.SharesBottom, "joining a into ⊥ leaves ⊥ as it is")]
    [InlineData(Fault.LosesOnCopy, "a copy of a over b equals a")]
    [InlineData(Fault.HashesStorage, "equal elements have equal hash codes")]
    [InlineData(Fault.MistakesBottom, "IsBottom(a) if and only if a = ⊥")]
    [InlineData(Fault.Adds, "a ⊔ a = a")]
    [InlineData(Fault.KeepsLeft, "a ⊔ b = b ⊔ a")]
    [InlineData(Fault.Averages, "(a ⊔ b) ⊔ c = a ⊔ (b ⊔ c)")]
    [InlineData(Fault.HighBottom, "a ⊔ ⊥ = a")]
    [InlineData(Fault.LowTop, "a ⊔ ⊤ = ⊤")]
    [InlineData(Fault.HidesChange, "Join(a, b) says whether a changed")]
    [InlineData(Fault.InventsChange, "Join(a, b) says whether a changed")]
    [InlineData(Fault.WidensTooLittle, "a ∇ b is above a and b")]
    [InlineData(Fault.WidensForEver, "widening a by b again and again becomes stable")]
    [InlineData(Fault.MeetsTooHigh, "a ⊓ b is below a and b")]
    [InlineData(Fault.MeetsTooLow, "what is below a and b is below a ⊓ b")]
    public void CatchesABrokenLattice(Fault fault, string law) =>
        Assert.Contains(law, Check(fault).Select(failure => failure.Law));

    [Fact]
    public void PassesTheSoundOne() => Assert.Empty(Check(Fault.None));

    [Fact]
    public void ACounterexampleNamesItsElements() =>
        Assert.Contains("\"a ⊔ b = b ⊔ a\" fails for a = 1, b = 2", Check(Fault.KeepsLeft).Select(failure => failure.ToString()));

    [Fact]
    public void CatchesAMissingWidening()
    {
        Maximum.Fault = Fault.None;
        Assert.NotNull(LatticeLaws.CheckTermination(new Maximum(0), value => new Maximum(value.Value + 1)));
        Assert.Null(LatticeLaws.CheckTermination(new Maximum(0), value => new Maximum(Math.Min(value.Value + 1, 100))));
    }

    private static IReadOnlyList<Counterexample<Maximum>> Check(Fault fault)
    {
        Maximum.Fault = fault;
        return LatticeLaws.CheckWithMeet<Maximum>([new(1), new(2), new(9)]);
    }

    /// <summary>Natural numbers in a mutable cell, with one fault at a time. The tests of a class run one by one.</summary>
    private readonly struct Maximum(long value) : IMeetLattice<Maximum>
    {
        private static readonly Maximum Shared = new(0);

        private readonly long[] _cell = [value];

        public static Fault Fault { get; set; }

        public static Maximum Bottom => Fault == Fault.SharesBottom ? Shared : new(Fault == Fault.HighBottom ? 2 : 0);

        public static Maximum Top => new(Fault == Fault.LowTop ? 5 : 1_000_000);

        public long Value => _cell[0];

        public static bool Join(ref Maximum value, in Maximum other)
        {
            long old = value.Value;
            if (Fault == Fault.SharesOnJoin && old == 0)
                value = other;
            value._cell[0] = Fault switch
            {
                Fault.Adds => old + other.Value,
                Fault.KeepsLeft when old != 0 => old,
                Fault.Averages => (old + other.Value) / 2,
                _ => Math.Max(old, other.Value),
            };
            return Fault == Fault.InventsChange || (Fault != Fault.HidesChange && value.Value != old);
        }

        public static bool Widen(ref Maximum value, in Maximum other, ReadOnlySpan<long> thresholds) => Fault switch
        {
            Fault.WidensTooLittle => false,
            Fault.WidensForEver => Join(ref value, new(Math.Max(value.Value, other.Value) + 1)),
            _ => Join(ref value, other),
        };

        public static bool Meet(ref Maximum value, in Maximum other) => Fault != Fault.MeetsTooHigh
            && Lattice.Update(ref value, new(Fault == Fault.MeetsTooLow ? 0 : Math.Min(value.Value, other.Value)));

        public static void Copy(in Maximum source, ref Maximum target) =>
            target = Fault == Fault.SharesOnCopy ? source : new(Fault == Fault.LosesOnCopy ? 0 : source.Value);

        public static bool IsBottom(in Maximum value) => value.Value <= (Fault == Fault.MistakesBottom ? 1 : 0);

        public bool Equals(Maximum other) => Value == other.Value;

        public override bool Equals(object? obj) => obj is Maximum other && Equals(other);

        public override int GetHashCode() => Fault == Fault.HashesStorage ? _cell.GetHashCode() : Value.GetHashCode();

        public override string ToString() => Lattice.Text(Value);
    }
}
