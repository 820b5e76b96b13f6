using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// What forward and backward analyses of values have in common. An analysis has no loop and no state: the framework runs its
/// functions on SSA form, and itself takes care of phis, copies, branches and loops.
/// </summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
public interface IValueAnalysis<T>
    where T : struct, ILattice<T>
{
    /// <summary>Whether a variable is still described once nothing will read it.</summary>
    static virtual bool DescribesDeadVariables => false;

    /// <summary>The node filter: whether the analysis cares about an op's result. The others are <see cref="Unknown"/>.</summary>
    static virtual bool Tracks(in Op op) => true;

    /// <summary>What is known of a value from its type alone.</summary>
    static virtual T Unknown(IrType type) => T.Top;

    /// <summary>A variable's value for the user; null if there is nothing to say.</summary>
    static virtual Fact? Describe(string variable, in T value, IrType type, IProgram program) =>
        value.Equals(T.Top) ? null : new Fact(variable, value.ToString());

    /// <summary>How a run can test an element. This is all that an analysis needs in order to be verified.</summary>
    static virtual Claim ToClaim(in T value, IrType type) => Claim.None;
}

/// <summary>
/// An analysis of what values can be, run as Wegman and Zadeck (1991) run constant propagation: only along edges that it
/// cannot rule out, exceptional ones included. No function is ever given bottom.
/// </summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
public interface IForwardAnalysis<T> : IValueAnalysis<T>
    where T : struct, ILattice<T>
{
    /// <summary>The element for a constant, encoded as in <see cref="Opcode.Constant"/>.</summary>
    static abstract T Literal(IrType type, long value);

    /// <summary>The result of any op but a constant, copy, phi, pi or comparison. It should be monotone.</summary>
    static abstract T Transfer(in Op op, Operands<T> operands);

    /// <summary>False if no two of these values satisfy the condition. This decides comparisons, and rules out edges.</summary>
    static virtual bool MayHold(in T left, Condition condition, in T right) => true;

    /// <summary>An integer or reference, given that the condition holds between it and the other.</summary>
    static virtual T Refine(in T value, Condition condition, in T other) => value;

    /// <summary>An integer, given that some of its bits are clear and some set.</summary>
    static virtual T RefineBits(in T value, ulong zeros, ulong ones) => value;
}

/// <summary>
/// An analysis of what the uses of values ask of them. A value's element is the join over its uses on all edges.
/// </summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
public interface IBackwardAnalysis<T> : IValueAnalysis<T>
    where T : struct, ILattice<T>
{
    /// <summary>
    /// What any op but a copy, phi or pi asks of one operand, given what is asked of its result. It should be monotone.
    /// </summary>
    static abstract T Transfer(in Op op, int operand, in T result, SsaForm method);
}
