using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// Finds the assignments, tests and dereferences from which a fact comes: a breadth-first walk back over SSA operands, along
/// the edges that are taken, which stops at values of which nothing is known. Its limits make the time constant.
/// </summary>
internal readonly struct Derivation(Body body, Outcomes facts)
{
    private const int MaxVisits = 256;
    private const int MaxSteps = 8;

    /// <summary>The copies, pis and zeroed variables nearest to some values, in the order of the code.</summary>
    public List<ValueId> Of(params ReadOnlySpan<ValueId> values)
    {
        List<ValueId> steps = [];
        HashSet<ValueId> seen = [ValueId.None];
        Queue<ValueId> queue = new([.. values]);
        for (int visits = 0; visits < MaxVisits && steps.Count < MaxSteps && queue.TryDequeue(out ValueId value); visits++)
        {
            if (!seen.Add(value) || !IsKnown(value))
                continue;
            Op op = body[value];
            ReadOnlySpan<ValueId> operands = body.Operands(op);
            bool narrows = op.Code == Opcode.Pi && !IsAlike(value, operands[0]);
            if (narrows || op.Code == Opcode.Copy || (op.Code == Opcode.Constant && !op.Slot.IsNone))
                steps.Add(value);
            for (int i = 0; i < Math.Min(operands.Length, MaxVisits); i++)
            {
                bool contributes = op.Code switch
                {
                    Opcode.Phi => facts.IsTaken(body.Flow.Graph.IncomingEdges(op.Block.Index)[i]),
                    Opcode.Pi => i == 0 || narrows,
                    _ => op.IsArithmetic || op.Code is Opcode.Copy or Opcode.Cast or Opcode.TryCast,
                };
                if (contributes)
                    queue.Enqueue(operands[i]);
            }
        }

        steps.Sort((left, right) => left.Index.CompareTo(right.Index));
        return steps;
    }

    /// <summary>Whether more is known of a value than its type tells.</summary>
    private bool IsKnown(ValueId value) => body[value].Type is var type && type.IsInteger
        ? facts.Ranges[value] != IntegerRange.Of(type)
        : facts.Nullness[value] != Nullness.Top || facts.Constants[value] != Constant.Top;

    private bool IsAlike(ValueId value, ValueId other) =>
        body[value].Type.IsInteger ? facts.Ranges[value] == facts.Ranges[other] : facts.Nullness[value] == facts.Nullness[other];
}
