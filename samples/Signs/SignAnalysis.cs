using Weir.Analyses;
using Weir.Core;
using Weir.Ir;
using static Weir.Ir.Comparison;

namespace Signs;

/// <summary>The signs that an integer may have, as the ways in which it may compare with zero.</summary>
public readonly record struct SignSet(Comparison ToZero) : ILattice<SignSet>
{
    public static SignSet Bottom => default;

    public static SignSet Top => new(Less | Equal | Greater);

    public static bool Join(ref SignSet value, in SignSet other) => value != (value = new(value.ToZero | other.ToZero));

    public bool Is(Comparison signs) => (ToZero & ~signs) == 0;

    public override string ToString() => ((string[])["none", "< 0", "0", "<= 0", "> 0", "!= 0", ">= 0", "any"])[(int)ToZero];
}

/// <summary>The sign of each integer. Integers wrap, so the sum of two positive ones is only known not to be zero.</summary>
public readonly struct SignAnalysis : IForwardAnalysis<SignSet>
{
    public static Analysis<ValueFacts<SignSet>> Instance { get; } = Analysis.Forward<SignAnalysis, SignSet>("signs", "the sign of each integer");

    public static bool Tracks(in Op op) => op.Type.IsInteger;

    public static SignSet Literal(IrType type, long value) => new(value < 0 ? Less : value == 0 ? Equal : Greater);

    public static SignSet Transfer(in Op op, Operands<SignSet> operands) => op.Code switch
    {
        Opcode.Add when operands[0].Is(Equal) => operands[1],
        Opcode.Add when operands[0].Is(GreaterOrEqual) && operands[1].Is(Greater) => new(NotEqual),
        Opcode.Multiply or Opcode.And when operands[0].Is(Equal) || operands[1].Is(Equal) => new(Equal),
        Opcode.And when operands[0].Is(GreaterOrEqual) || operands[1].Is(GreaterOrEqual) => new(GreaterOrEqual),
        Opcode.Remainder when operands[0].Is(GreaterOrEqual) => new(GreaterOrEqual),
        Opcode.Divide when operands[0].Is(GreaterOrEqual) && operands[1].Is(GreaterOrEqual) => new(GreaterOrEqual),
        Opcode.Negate when operands[0].Is(GreaterOrEqual) => new(operands[0].Is(Greater) ? Less : LessOrEqual),
        _ => SignSet.Top,
    };

    public static bool MayHold(in SignSet left, Condition condition, in SignSet right) => Refine(left, condition, right) != SignSet.Bottom;

    /// <summary>What is at most a number that is at most zero is at most zero, and below it if either step is strict.</summary>
    public static SignSet Refine(in SignSet value, Condition condition, in SignSet other) => condition switch
    {
        { Comparison: Equal } => new(value.ToZero & other.ToZero),
        { IsUnsigned: true } => value,
        _ when other.Is(Equal) => new(value.ToZero & condition.Comparison),
        _ when other.Is(LessOrEqual) && !condition.Allows(Greater) => Beyond(Less, value, condition, other),
        _ when other.Is(GreaterOrEqual) && !condition.Allows(Less) => Beyond(Greater, value, condition, other),
        _ => value,
    };

    public static Claim ToClaim(in SignSet value, IrType type) => Claim.ToZero(value.ToZero);

    private static SignSet Beyond(Comparison side, SignSet value, Condition condition, SignSet other) =>
        new(value.ToZero & (side | condition.Comparison & other.ToZero));
}
