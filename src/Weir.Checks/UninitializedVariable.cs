using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// Reports a read that a path reaches with no assignment. Where the language allows such paths, one must be shown to be
/// feasible. SSA form names the variables that are live at the entry, and only those cost a search of the graph.
/// </summary>
internal sealed class UninitializedVariable() : Rule(
    "WEIR004", "uninitialized-variable", "a read of a variable that a path reaches with no assignment")
{
    private const int MaxSteps = 8;

    public override void Check(Workspace method, ICollection<Finding> findings)
    {
        if (!HasUnassignedSlot(method.Body) || method.Program.TraitsOf(method.Method) != MethodTraits.None)
            return;
        Body body = method.Body, ssa = method.Ssa.Body;
        Outcomes? outcomes = null;
        ILookup<BlockId, WrittenTest>? tests = null;
        for (int i = ssa[BlockId.Entry].Start; i < ssa[BlockId.Entry].End; i++)
        {
            if (ssa.Ops[i].Code != Opcode.Undefined)
                continue;
            outcomes ??= new Outcomes(method);
            var paths = new UnassignedPaths(body, ssa.Ops[i].Slot);
            foreach (ValueId read in paths.Reads
                .Where(read => method.Program.ForbidsUnassignedReads || IsFeasible(method, outcomes, paths, read))
                .DistinctBy(read => method.Source.StatementOf(body[read].Origin)))
            {
                if (method.Source.NameOf(body[read].Slot, body[read].Origin) is not { } name)
                    continue;
                tests ??= method.Source.TestsIn(body).ToLookup(test => body[test.Op].Block);
                IEnumerable<TraceStep> branches = paths.BackFrom(read).Where(step => body[step.Terminator].Code == Opcode.Branch)
                    .Take(MaxSteps).Reverse().Select(step => Branching(method, outcomes, tests, step.Terminator, step.Edge));
                var start = new TraceStep(StartOf(method), $"`{name}` starts with no value");
                findings.Add(new Finding(this, method.Program.NameOf(method.Method), Place.Of(method.Source, body[read].Origin),
                    Message(method, read, name), [.. branches.Prepend(start).Where(step => step.Place.Span is not null)]));
            }
        }
    }

    private static bool HasUnassignedSlot(Body body)
    {
        foreach (Slot slot in body.Slots)
        {
            if (!slot.Has(SlotFlags.Parameter | SlotFlags.StartsAsZero | SlotFlags.Temporary | SlotFlags.InMemory))
                return true;
        }

        return false;
    }

    /// <summary>The first statement.</summary>
    private static Place StartOf(Workspace method)
    {
        foreach (ref readonly Op op in method.Body.Ops)
        {
            if (method.Source.StatementOf(op.Origin) is { } statement)
                return new Place(statement, method.Source.LabelOf(op.Origin));
        }

        return default;
    }

    private static bool IsNeverAssigned(SsaForm ssa, ValueId read) =>
        ssa.Body[ssa.Unrefined(ssa.ValueOf(read))].Code == Opcode.Undefined;

    /// <summary>
    /// Whether a read is in a person's statement that is reached, and either no path assigns the variable, or the caller can
    /// choose one that does not: each of its branches tests another parameter. A struct may have no bits to assign.
    /// </summary>
    private static bool IsFeasible(Workspace method, Outcomes outcomes, UnassignedPaths paths, ValueId read)
    {
        Body body = method.Body;
        if (body[read].Type.Kind == TypeKind.Opaque || method.Source.StatementOf(body[read].Origin) is null
            || !outcomes.IsReached(read))
            return false;
        HashSet<ValueId> tested = [];
        return IsNeverAssigned(method.Ssa, read) || paths.BackFrom(read).All(step => body[step.Terminator].Code switch
        {
            Opcode.Jump => true,
            Opcode.Branch => outcomes.IsTaken(step.Edge)
                && ParameterTestedBy(method.Ssa, step.Terminator) is { IsNone: false } parameter && tested.Add(parameter),
            _ => false,
        });
    }

    /// <summary>The parameter that a branch tests by itself or against a literal; else none.</summary>
    private static ValueId ParameterTestedBy(SsaForm ssa, ValueId branch)
    {
        Body body = ssa.Body;
        ValueId value = ssa.Root(body.Operand(body[ssa.ValueOf(branch)], 0));
        if (body[value].Code == Opcode.Compare && ssa.LiteralOf(body.Operand(body[value], 1)) is not null)
            value = ssa.Root(body.Operand(body[value], 0));
        return body[value].Code == Opcode.Parameter ? value : ValueId.None;
    }

    /// <summary>A read that is part of no statement is that of an output, at the exit.</summary>
    private static string Message(Workspace method, ValueId read, string name) =>
        (method.Source.StatementOf(method.Body[read].Origin) is null, IsNeverAssigned(method.Ssa, read)) switch
        {
            (true, true) => $"The output `{name}` is not assigned before the exit",
            (true, false) => $"The output `{name}` is not assigned on every path to the exit",
            (false, true) => $"`{name}` is read before it is assigned",
            (false, false) => $"`{name}` is not assigned on every path to this read",
        };

    private static TraceStep Branching(
        Workspace method, Outcomes outcomes, ILookup<BlockId, WrittenTest> tests, ValueId branch, int edge)
    {
        Op op = method.Body[branch];
        bool isFirst = edge == method.Body.Flow.Graph.FirstEdge(op.Block.Index);
        WrittenTest? test = tests[op.Block].LastOrDefault(test =>
            test is { Text: not null, Kind: not (TestKind.ConditionalAccess or TestKind.Coalescing) }
            && outcomes.BranchOn(test.Op) is not null);
        if (test is null)
            return new TraceStep(Place.Of(method.Source, op.Origin), "the path leads through this branch");
        bool holds = isFirst == outcomes.BranchOn(test.Op) != test.IsNegated;
        return new TraceStep(Place.Of(method.Source, test), $"`{test.Text}` is {(holds ? "true" : "false")}");
    }
}
