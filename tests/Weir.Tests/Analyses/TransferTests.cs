using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>The transfer functions of constants, demanded bits and nullness against the folder, on all small inputs.</summary>
public class TransferTests
{
    private static readonly Nullness[] Nullnesses = [Nullness.Null, Nullness.NotNull, Nullness.Top];

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ConstantsAgreeWithTheFolder(int bits)
    {
        long[] values = Operation.ValuesOf(Operation.Signed(bits));
        (Constant Element, long[] Members)[] samples =
            [.. values.Select(value => (Constant.Of(value), new[] { value })), (Constant.Top, values)];
        foreach (Operation operation in Operation.All(bits).Concat(Operation.Conversions(bits, (2, 2), (4, 3), (6, 6))))
        {
            foreach (var (left, right)
                in samples.SelectMany(left => (operation.IsUnary ? [left] : samples).Select(right => (left, right))))
            {
                Constant best = default, found = operation.Forward<ConstantPropagation, Constant>(left.Element, right.Element);
                foreach (var (x, y) in left.Members.SelectMany(x => right.Members.Select(y => (x, y))))
                {
                    if (operation.Fold(x, y, out long result) is var folding and not Folding.Traps)
                        Constant.Join(ref best, folding == Folding.Value ? Constant.Of(result) : Constant.Top);
                }

                bool isBest = !Constant.IsBottom(best) && (left.Members.Length * right.Members.Length == 1
                    || (operation.Op.Code is Opcode.And or Opcode.Or or Opcode.Multiply && !operation.Op.Has(OpFlags.Checked)));
                if (isBest ? found != best : !Lattice.LessOrEqual(best, found))
                    Assert.Fail($"{operation} of {left.Element} and {right.Element} gives {found}; the results are {best}");
            }
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    public void UndemandedBitsChangeNoDemandedOnes(int bits)
    {
        long[] values = Operation.ValuesOf(Operation.Signed(bits));
        foreach (Operation operation in Operation.All(bits)
            .Concat(Operation.Conversions(bits, (2, 2), (4, 1), (4, 3), (5, 3), (5, 5))))
            CheckDemands(operation, values, operation.IsUnary ? [0] : values);
        foreach (long literal in values)
        {
            foreach (Operation operation in Operation.All(bits, literal))
                CheckDemands(operation, values, [literal]);
        }
    }

    [Theory]
    [InlineData(Opcode.And, OpFlags.None, 0xf0, 0xff0, 0xf0)]
    [InlineData(Opcode.Or, OpFlags.None, 0xf0, 0xff0, 0xf00)]
    [InlineData(Opcode.Xor, OpFlags.None, 0xf0, 0x110, 0x110)]
    [InlineData(Opcode.Add, OpFlags.None, 1, 0x10, 0x1f)]
    [InlineData(Opcode.Add, OpFlags.Checked, 1, 0, 0xffffffff)]
    [InlineData(Opcode.Multiply, OpFlags.None, 12, 0xff, 0x3f)]
    [InlineData(Opcode.ShiftLeft, OpFlags.None, 4, 0xff, 0xf)]
    [InlineData(Opcode.ShiftLeft, OpFlags.MasksCount, 36, 0xff, 0xf)]
    [InlineData(Opcode.ShiftRight, OpFlags.None, 28, 0x101, 0x90000000)]
    [InlineData(Opcode.ShiftRight, OpFlags.Unsigned, 28, 0x101, 0x10000000)]
    public void LiteralsShieldBits(Opcode code, OpFlags flags, long literal, long ofResult, long ofOperand) =>
        Assert.Equal((ulong)ofOperand,
            new Operation(code, flags, IrType.Int32, IrType.Int32, literal: literal).Demand(0, (ulong)ofResult));

    [Fact]
    public void NullnessDecidesAndRefinesExactly()
    {
        var cases =
            from comparison in Operation.Comparisons
            from isUnsigned in (bool[])[false, true]
            from left in Nullnesses
            from right in Nullnesses
            select (new Condition(comparison, IrType.Reference, isUnsigned), left, right);
        foreach (var (condition, left, right) in cases)
        {
            long[] passing =
                [.. Members(left).Where(x => Members(right).Any(y => ConstantFolder.Holds(condition, x, y) == true))];

            Assert.Equal(
                new Nullness(passing.Contains(0), passing.Any(x => x != 0)), NullnessAnalysis.Refine(left, condition, right));
            Assert.Equal(passing.Length > 0, NullnessAnalysis.MayHold(left, condition, right));
        }

        static IEnumerable<long> Members(Nullness value) =>
            ((long[])[0, 1, 2, -1]).Where(x => x == 0 ? value.MayBeNull : value.MayBeObject);
    }

    [Fact]
    public void EachIsALattice()
    {
        Assert.Empty(LatticeLaws.Check([Constant.Of(0), Constant.Of(1), Constant.Of(-1), Constant.Of(new Symbol(1))]));
        Assert.Empty(LatticeLaws.Check([new BitMask(1), new BitMask(6), new BitMask(3), new BitMask(1UL << 63)]));
        Assert.Empty(LatticeLaws.Check(Nullnesses));
    }

    /// <summary>Operands that agree on their demanded bits give results that agree on theirs, or trap alike.</summary>
    private static void CheckDemands(Operation operation, long[] lefts, long[] rights)
    {
        var runs =
            lefts.SelectMany(x => rights.Select(y => (x, y, Folding: operation.Fold(x, y, out long result), result))).ToArray();
        for (ulong demanded = 0; demanded <= operation.Op.Type.Mask; demanded++)
        {
            long ofLeft = (long)operation.Demand(0, demanded);
            long ofRight = operation.IsUnary ? 0 : (long)operation.Demand(1, demanded);
            var outcomes = new long?[256];
            foreach (var (x, y, folding, result) in runs)
            {
                long outcome = folding == Folding.Traps ? -1 : result & (long)demanded;
                if (folding != Folding.Unknown && (outcomes[(x & ofLeft) << 4 | y & ofRight] ??= outcome) != outcome)
                    Assert.Fail($"{operation} of {x} and {y}: the bits {demanded:b} need more than {ofLeft:b} and {ofRight:b}");
            }
        }
    }
}
