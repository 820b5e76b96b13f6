using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Which local references are null and which are not: from allocations, tests and dereferences that went well. It also follows
/// the truth values of those tests, to the branches on them. Each value changes at most twice. Annotations are not believed.
/// </summary>
internal readonly struct NullnessAnalysis : IForwardAnalysis<Nullness>
{
    public static bool DescribesDeadVariables => true;

    public static bool Tracks(in Op op) => op.Code switch
    {
        Opcode.Constant or Opcode.Copy or Opcode.Phi or Opcode.Pi => op.Type.Kind is TypeKind.Reference or TypeKind.Integer,
        Opcode.Cast or Opcode.TryCast => op.Type.Kind == TypeKind.Reference,
        _ => op.Code is Opcode.Compare or Opcode.String || (op.Has(OpFlags.NotNull) && op.Type.Kind == TypeKind.Reference),
    };

    public static Nullness Literal(IrType type, long value) => value == 0 ? Nullness.Null : Nullness.NotNull;

    public static Nullness Transfer(in Op op, Operands<Nullness> operands) => op.Code switch
    {
        Opcode.Cast => operands[0],
        Opcode.TryCast => operands[0] with { MayBeNull = true },
        _ => Nullness.NotNull,
    };

    public static bool MayHold(in Nullness left, Condition condition, in Nullness right) =>
        !Nullness.IsBottom(Refine(left, condition, right));

    public static Nullness Refine(in Nullness value, Condition condition, in Nullness other)
    {
        bool belowObject = condition.Allows(condition.IsUnsigned ? Comparison.Less : Comparison.NotEqual);
        bool aboveNull = condition.Allows(condition.IsUnsigned ? Comparison.Greater : Comparison.NotEqual);
        return new Nullness(
            value.MayBeNull && ((other.MayBeNull && condition.Allows(Comparison.Equal)) || (other.MayBeObject && belowObject)),
            value.MayBeObject && (other.MayBeObject || aboveNull));
    }

    public static Claim ToClaim(in Nullness value, IrType type) =>
        type.Kind != TypeKind.Reference || value == Nullness.Top ? Claim.None : value.MayBeNull ? Claim.Null : Claim.NotNull;

    public static Fact? Describe(string variable, in Nullness value, IrType type, IProgram program) =>
        type.Kind != TypeKind.Reference || value == Nullness.Top
            ? null : new Fact(variable, value.MayBeNull ? "null" : "not null");
}
