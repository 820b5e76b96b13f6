using System.Reflection.Metadata;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Knows the code that picks the case of a switch or pattern: a run of branches that compare one variable with literals, as a
/// binary search, range checks and jump tables. A person's <c>&amp;&amp;</c> and <c>||</c> make such runs too, and two of their
/// kinds are told apart: a pair of bounds, and a test that the one before it decides, which no compiler emits.
/// </summary>
internal readonly struct SwitchDispatch(CompiledMethod method)
{
    /// <summary>A load, a literal and a subtraction, a literal and a branch, and a conversion of each literal.</summary>
    private const int MaxProbeLength = 7;

    public bool Includes(CompiledTest test)
    {
        if (IsRangeCheck(test))
            return true;
        int at = method.IndexAt(method.Body[test.Op].Origin);
        if (EndingAt(at) is not { } probe || method.IsBoolean(new SlotId((int)method[probe.First].Operand)))
            return false;
        Probe? before = Neighbour(probe, EndingAt(probe.First - (method[probe.First - 1].Family == Family.Jump ? 2 : 1)));
        Probe? after = method[at].Family == Family.Compare
            ? null
            : Neighbour(probe, StartingAt(at + (method[at + 1].Family == Family.Jump ? 2 : 1)));
        if (before is { } first && first.Last + 1 == probe.First && !method.IsTarget(probe.First) && Decides(first, probe))
            return false;
        return (before is { } left && !AreBounds(left, probe)) || (after is { } right && !AreBounds(probe, right))
            || (probe.IsEquality && method[at].IsConditional && method[at + 1].Family == Family.Jump
                && method.InOneStatement(test.Offset, method[at + 1].Offset));
    }

    /// <summary>
    /// Adjacent cases with one body become <c>(uint)(x - low) &lt;= high - low</c>, without the subtraction if it is of 0.
    /// </summary>
    private bool IsRangeCheck(CompiledTest test)
    {
        Body body = method.Body;
        Op left = body[test.Left];
        return body[test.Op].Has(OpFlags.Unsigned) && test.Comparison is Comparison.LessOrEqual or Comparison.Greater
            && body[method.Unconverted(test.Right)].Code == Opcode.Constant
            && (left.Code == Opcode.Subtract
                || (left.Code == Opcode.LoadSlot && !(left.Type.IsUnsigned && left.Type.DeclaredBits >= 32)));
    }

    private Probe? Neighbour(Probe probe, Probe? other) => other is { } found
        && (found.First > probe.First || method[found.Last].Family != Family.Compare)
        && method[found.First].LoadsLike(method[probe.First])
        && method.InOneStatement(method[found.Last].Offset, method[probe.Last].Offset) ? found : null;

    private bool AreBounds(Probe first, Probe second) => !first.IsEquality && !second.IsEquality && first.Last + 1 == second.First
        && (method[second.Last].Family == Family.Compare
            || method[first.Last].Operand == method[second.Last].Operand
            || method[first.Last].Operand == method[second.Last + 1].Offset);

    /// <summary>
    /// Whether all values that fall through the first go one way at the second. Only those around the literals can differ.
    /// </summary>
    private static bool Decides(Probe first, Probe second) => first.Literal is long x && second.Literal is long y
        && new[] { x - 1, x, x + 1, y - 1, y, y + 1, -1, 0 }
            .Where(value => ConstantFolder.Holds(first.Jumps, value, x) == false)
            .Select(value => ConstantFolder.Holds(second.Jumps, value, y)).Distinct().Count() == 1;

    private Probe? EndingAt(int last)
    {
        int first = last - 1;
        while (first > last - MaxProbeLength && !method[first].IsLoad)
            first--;
        return StartingAt(first) is { } probe && probe.Last == last ? probe : null;
    }

    private Probe? StartingAt(int first)
    {
        if (!method[first].IsLoad)
            return null;
        int at = first + 1;
        long? literal = ReadLiteral(ref at);
        bool isShifted = literal is not null && method[at].Form.Instruction == ILOpCode.Sub;
        if (isShifted)
        {
            at++;
            literal = ReadLiteral(ref at);
        }

        Step end = method[at];
        bool isOfZero = end.Family is Family.BranchTrue or Family.BranchFalse or Family.Switch;
        if (literal is null ? !isOfZero : end.Family is not (Family.BranchCompare or Family.Compare))
            return null;
        Comparison jumps = literal is not null ? end.Form.Comparison
            : end.Family == Family.BranchTrue ? Comparison.NotEqual
            : Comparison.Equal;
        bool isTable = isShifted || end.Family == Family.Switch;
        var condition = new Condition(jumps, IrType.Int64, IsUnsigned: end.Form.Flags != OpFlags.None);
        return new Probe(first, at, condition, isTable ? null : literal ?? 0);
    }

    private long? ReadLiteral(ref int at)
    {
        if (method[at].Family != Family.Constant)
            return null;
        long literal = method[at++].Operand;
        if (method[at].Family == Family.Convert)
            at++;
        return literal;
    }

    /// <summary>
    /// The instructions of one comparison of a variable, and when it jumps. A table or range check has no one literal.
    /// </summary>
    private readonly record struct Probe(int First, int Last, Condition Jumps, long? Literal)
    {
        public bool IsEquality => Literal is null || Jumps.Comparison is Comparison.Equal or Comparison.NotEqual;
    }
}
