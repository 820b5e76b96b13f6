using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// Reports an assignment whose value nothing reads, or only assignments that are dead themselves. A store that the front end
/// does not give as a person's counts as a use of its operand, so every chain of findings ends in one that nothing reads, or in
/// a cycle. The front end is asked only once some store is dead.
/// </summary>
internal sealed class DeadStore() : Rule("WEIR003", "dead-store", "an assignment that nothing reads")
{
    private const int MaxSteps = 8;

    public override void Check(Workspace method, ICollection<Finding> findings)
    {
        if (!HasStore(method.Body) || method.Program.TraitsOf(method.Method) != MethodTraits.None)
            return;
        var needs = new NeededValues(method.Ssa);
        List<ValueId> dead = needs.DeadStores();
        if (dead.Count == 0)
            return;

        WrittenAssignment[] suspects = [.. method.Source.AssignmentsAmong(method.Body, dead)
            .Where(assignment => !assignment.MayBeResult || !Lifetime.Of(method.Body, assignment.Store).MayReachExit)];
        foreach (ValueId store in dead.Except(suspects.Select(assignment => assignment.Store)))
            needs.Add(store);
        foreach (WrittenAssignment assignment in suspects.Where(assignment => !needs.Contains(assignment.Store)))
            findings.Add(Describe(method, needs, assignment));
    }

    private static bool HasStore(Body body)
    {
        foreach (ref readonly Op op in body.Ops)
        {
            if (op.Code == Opcode.StoreSlot && !body[op.Slot].Has(SlotFlags.Temporary))
                return true;
        }

        return false;
    }

    private Finding Describe(Workspace method, NeededValues needs, WrittenAssignment assignment)
    {
        var lifetime = Lifetime.Of(method.Body, assignment.Store);
        string name = $"`{assignment.Name}`";
        ValueId[] reads = [.. lifetime.Reads.Where(read => !needs.Contains(read))];
        string fate = reads.Length > 0 ? "is read only to compute values that are never used"
            : lifetime.Overwrites.Count > 0 && !lifetime.MayReachExit ? "is overwritten before it is read"
            : "is never read";
        IEnumerable<TraceStep> trace = reads.Select(read => Step(read, $"{name} is read for an assignment that is dead"))
            .Concat(lifetime.Overwrites.Where(store => store != assignment.Store)
                .Select(store => Step(store, $"{name} is overwritten")))
            .Where(step => step.Place.Span is not null).DistinctBy(step => (step.Place.Span?.Line, step.Message))
            .Take(MaxSteps).OrderBy(step => step.Place.Span?.Line);
        var place = new Place(assignment.Span, method.Source.LabelOf(method.Body[assignment.Store].Origin));
        return new Finding(this, method.Program.NameOf(method.Method), place, $"The value assigned to {name} {fate}", [.. trace]);

        TraceStep Step(ValueId op, string message) => new(Place.Of(method.Source, method.Body[op].Origin), message);
    }
}
