using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The bounds at which a variable's widening should pause: the first values that fail the tests made on it, and the greatest
/// remainders that it is assigned, so that <c>i = (i + 1) % n</c> is not taken to wrap.
/// </summary>
internal sealed class Thresholds
{
    /// <summary>More than this many tests on one variable are a dispatch, not the bounds of a loop.</summary>
    private const int MaxTests = 32;

    private readonly Graph _testsOfSlot = new();
    private readonly long[] _bounds = new long[2 * MaxTests];
    private bool _isIndexed;

    public void Reset() => _isIndexed = false;

    public ReadOnlySpan<long> Of(SsaForm ssa, SlotId slot)
    {
        Body body = ssa.Body;
        if (!_isIndexed)
            Index(ssa);
        ReadOnlySpan<int> tests = _testsOfSlot.Successors(slot.Index);
        if (tests.Length > MaxTests)
            return [];
        int count = 0;
        foreach (int test in tests)
        {
            ref readonly Op op = ref body.Ops[test], tested = ref body[ssa.Unrefined(new ValueId(test))];
            if (op.Code == Opcode.Copy)
            {
                ValueId divisor = body.Operand(body[ssa.Root(new ValueId(test))], 1);
                _bounds[count++] = (ssa.LiteralOf(divisor) ?? (long)(op.Type.Mask >> 1)) - 1;
                continue;
            }

            // Where the test follows the step, the value that fails it never comes back to the loop's head.
            bool followsStep = op.Comparison == Comparison.NotEqual
                && !(tested.Code == Opcode.Phi && body.Flow.Order.IsHead(tested.Block.Index));
            if (followsStep || op.Comparison == Comparison.LessOrEqual)
                _bounds[count++] = op.Immediate + 1;
            if (followsStep || op.Comparison == Comparison.GreaterOrEqual)
                _bounds[count++] = op.Immediate - 1;
            if (!followsStep && (op.Comparison & Comparison.Equal) == 0)
                _bounds[count++] = op.Immediate;
        }

        return _bounds.AsSpan(0, count);
    }

    private void Index(SsaForm ssa)
    {
        Body body = ssa.Body;
        _testsOfSlot.Reset();
        ReadOnlySpan<Op> ops = body.Ops;
        WeakTopologicalOrder order = body.Flow.Order;
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            bool bounds = op.Type.IsInteger && op switch
            {
                { Code: Opcode.Pi, OperandCount: 1, Edge: >= 0, Comparison: not (Comparison.None or Comparison.Equal) } =>
                    IsInLoop(order, body.Flow.Graph.Target(op.Edge)),
                { Code: Opcode.Copy } => body[ssa.Root(new ValueId(i))].Code == Opcode.Remainder,
                _ => false,
            };
            if (bounds)
                _testsOfSlot.AddEdge(op.Slot.Index, i);
        }

        _testsOfSlot.Seal(Math.Max(ops.Length, body.Slots.Length));
        _isIndexed = true;
    }

    private static bool IsInLoop(WeakTopologicalOrder order, int block) => order.IsHead(block) || order.EnclosingHead(block) >= 0;
}
