using Weir.Analyses;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>Claims against the sets that they stand for, on every value of small types.</summary>
public class ClaimTests
{
    private static readonly IrType[] Types =
        [IrType.Integer(6, 6, false), IrType.Integer(6, 6, true), IrType.Integer(6, 4, false), IrType.Integer(6, 4, true)];

    [Fact]
    public void ARangesClaimAllowsExactlyItsValuesAndIsNoFactIfThatIsAll()
    {
        var random = new Random(1);
        foreach (IrType type in Types)
        {
            long[] all = ValuesOf(type);
            for (int i = 0; i < 500; i++)
            {
                IntegerRange range = IntegerRange.Bottom;
                foreach (long member in random.GetItems(all, 1 + i % 40))
                    IntegerRange.Join(ref range, IntegerRange.Of(type.Bits, member));

                Claim claim = RangeAnalysis.ToClaim(range, type).Beyond(type);

                Assert.Equal(all.Where(range.Contains), all.Where(claim.Allows));
                Assert.Equal(all.All(range.Contains), claim == Claim.None);
            }
        }
    }

    [Fact]
    public void UnsignedBoundsMayCrossTheSign()
    {
        IrType type = Types[1];
        var bounds = Enumerable.Range(0, 64).SelectMany(min => Enumerable.Range(min, 64 - min), (min, max) => (min, max));
        foreach (var (min, max) in bounds)
        {
            Claim claim = Claim.UnsignedBetween(type, (ulong)min, (ulong)max).Beyond(type);
            Assert.Equal(
                ValuesOf(type).Where(value => (value & 63) >= min && (value & 63) <= max), ValuesOf(type).Where(claim.Allows));
        }
    }

    [Fact]
    public void FlipsKeepAValueInItsTypeAndTouchNoDemandedBit()
    {
        foreach (var (type, bits) in from type in Types from bits in Enumerable.Range(0, 64) select (type, bits))
        {
            long flips = Claim.Undemanded((ulong)bits).Beyond(type).Payload;
            Assert.All(ValuesOf(type), value => Assert.Equal(0, (type.Wrap(value ^ flips) ^ value) & 63 & ~bits));
            Assert.Equal(bits & 7, flips & 7);
        }
    }

    [Fact]
    public void AConstantAndARangeOfOneValueAreOneClaim() => Assert.Equal(
        Claim.Equal(-3).Beyond(IrType.Int32), RangeAnalysis.ToClaim(IntegerRange.Of(32, -3), IrType.Int32).Beyond(IrType.Int32));

    private static long[] ValuesOf(IrType type) => [.. Enumerable.Range(0, 64).Select(value => type.Wrap(value)).Distinct()];
}
