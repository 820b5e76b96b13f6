using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// A value analysis run as Kildall ran it, with a state at each node. A state has a <em>cell</em> for each slot, and one for each
/// intermediate value that outlives its node.
/// </summary>
internal abstract class DenseValues<TAnalysis, T>(Workspace method, DenseGraph graph, ValueFacts<T> fixpoint)
    : DenseProblem<Valuation<T>>(method, graph)
    where TAnalysis : struct, IValueAnalysis<T>
    where T : struct, ILattice<T>
{
    private const int CellsPerStep = 8;

    private readonly Dictionary<ValueId, int> _cells = [];

    protected Body Body { get; } = method.Body;

    protected int CellCount => Body.Slots.Length + _cells.Count;

    protected override int Weight => 1 + CellCount / CellsPerStep;

    /// <summary>Variables of which there is nothing to say are left out.</summary>
    public override IReadOnlyList<Fact>? Describe(int node, Valuation<T> state)
    {
        if (state.Elements is not { } elements)
            return Direction == Direction.Forward ? null : [];
        ValueId[] ops = Graph.Ops[node];
        int origin = Graph.Nodes[node].Statements is [var first, ..] ? first.Origin : Body[ops.FirstOrDefault()].Origin;
        var variables = new (T, bool)[Body.Slots.Length];
        for (int slot = 0; slot < variables.Length; slot++)
        {
            T silent = Direction == Direction.Forward ? TAnalysis.Unknown(Body.Slots[slot].Type) : T.Bottom;
            variables[slot] = (elements[slot], !elements[slot].Equals(silent));
        }

        return fixpoint.Describe(variables, origin);
    }

    protected override Solution Sharpen(Func<ProgramPoint, Valuation<T>?> stateAt) =>
        new PathSolution(
            Method, fixpoint, (statement, points) => fixpoint.FactsAt(statement, points, point => stateAt(point)?.Elements));

    /// <summary>Whether an op reads or writes a variable that SSA form promotes.</summary>
    protected bool IsAccess(in Op op) => op.Code is Opcode.LoadSlot or Opcode.StoreSlot && !Body[op.Slot].Has(SlotFlags.InMemory);

    /// <summary>Gives a value a cell, unless it has one, and returns that.</summary>
    protected int Carry(ValueId value) => _cells.TryGetValue(value, out int cell) ? cell : _cells[value] = CellCount;

    protected bool IsCarried(ValueId value, out int cell) => _cells.TryGetValue(value, out cell);
}
