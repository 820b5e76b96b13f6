using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The dense run of a backward value analysis: a state says what the code from here on asks of each variable. An assignment hands
/// what is asked of its target to its operand, and asks nothing of the old value.
/// </summary>
internal sealed class DenseBackward<TAnalysis, T> : DenseValues<TAnalysis, T>
    where TAnalysis : struct, IBackwardAnalysis<T>
    where T : struct, ILattice<T>
{
    private readonly T[] _asked;
    private readonly T[] _nothing;

    public DenseBackward(Workspace method, DenseGraph graph, ValueFacts<T> fixpoint)
        : base(method, graph, fixpoint)
    {
        _asked = new T[Body.OpCount];
        foreach (ValueId[] ops in graph.Ops)
        {
            HashSet<ValueId> own = [.. ops];
            foreach (ValueId operand in ops.SelectMany(op => Body.Operands(Body[op]).ToArray()))
            {
                if (!own.Contains(operand) && TAnalysis.Tracks(Counterpart(operand)))
                    Carry(operand);
            }
        }

        // Memory can be read by anything.
        _nothing = new T[CellCount];
        for (int cell = 0; cell < _nothing.Length; cell++)
            _nothing[cell] = cell < Body.Slots.Length && Body.Slots[cell].Has(SlotFlags.InMemory)
                ? TAnalysis.Unknown(Body.Slots[cell].Type)
                : T.Bottom;
    }

    public override Direction Direction => Direction.Backward;

    public override void Boundary(ref Valuation<T> state) => state = new Valuation<T>(_nothing);

    public override void TransferTo(int node, int done, ref Valuation<T> state)
    {
        T[] cells = [.. state.Elements ?? _nothing];
        ValueId[] ops = Graph.Ops[node];
        foreach (ValueId op in ops)
            _asked[op.Index] = T.Bottom;
        for (int i = ops.Length - 1; i >= done; i--)
        {
            ref readonly Op op = ref Body[ops[i]];
            T result = Take(ref Asked(ops[i]));
            if (op.HasResult && !TAnalysis.Tracks(Counterpart(ops[i])))
                result = TAnalysis.Unknown(op.Type);
            if (IsAccess(op) && op.Code == Opcode.LoadSlot)
                Ask(ref cells[op.Slot.Index], result);
            else if (IsAccess(op))
                Ask(ref Asked(Body.Operand(op, 0)), Take(ref cells[op.Slot.Index]));
            for (int k = 0; k < op.OperandCount && !IsAccess(op); k++)
            {
                if (Body.Operand(op, k) is var operand && TAnalysis.Tracks(Counterpart(operand)))
                    Ask(ref Asked(operand), TAnalysis.Transfer(Counterpart(ops[i]), k, result, Method.Ssa));
            }
        }

        state = new Valuation<T>(cells);

        ref T Asked(ValueId value) => ref IsCarried(value, out int cell) ? ref cells[cell] : ref _asked[value.Index];
    }

    public override bool TransferEdge(int edge, ref Valuation<T> state) => true;

    private static void Ask(ref T element, in T more) => element = Lattice.Join(element, more);

    private static T Take(ref T element)
    {
        (T taken, element) = (element, T.Bottom);
        return taken;
    }

    private ref readonly Op Counterpart(ValueId op) => ref Method.Ssa.Body[Method.Ssa.ValueOf(op)];
}
