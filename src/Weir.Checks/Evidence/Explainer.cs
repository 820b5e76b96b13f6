using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>Tells the <see cref="Derivation"/> of a test's operands as a trace, in the person's names.</summary>
internal sealed class Explainer(Workspace method, Outcomes outcomes, IReadOnlyList<WrittenTest> tests)
{
    private readonly Body _body = method.Ssa.Body;
    private ILookup<BlockId, WrittenTest>? _testsByBlock;

    public List<TraceStep> Explain(WrittenTest test)
    {
        SsaForm ssa = method.Ssa;
        ValueId op = ssa.ValueOf(test.Op), left = ssa.ValueOf(test.Left.Value);
        ValueId right = test.Right.Value.IsNone ? ValueId.None : ssa.ValueOf(test.Right.Value);
        var text = new ValueText(_body, outcomes) { IsBoolean = test.Kind == TestKind.Boolean, Test = op };
        if (outcomes.EarlierTest(op) is { IsNone: false } pi)
            return [Branching(_body[pi], fact: null)];

        List<TraceStep> trace = [];
        foreach (ValueId value in new Derivation(_body, outcomes).Of(left, right))
        {
            Op step = _body[value];
            string? name = method.Source.NameOf(step.Slot, step.Origin), words = text.Describe(value, right);
            if (name is null || words is null)
                continue;
            var place = Place.Of(method.Source, step.Origin);
            trace.Add(step.Code switch
            {
                Opcode.Constant => new TraceStep(place, $"`{name}` starts as {words}"),
                Opcode.Copy =>
                    new TraceStep(place, $"`{name}` is assigned {(text.IsExact(value) ? "" : "a value that is ")}{words}"),
                _ when step.Edge < 0 || _body[_body.Terminator(step.Block)].Code == Opcode.Guard =>
                    new TraceStep(place, $"`{name}` is dereferenced, which throws if it is null"),
                _ => Branching(step, $"`{name}` is {words}"),
            });
        }

        return [.. trace.Where(step => step.Place.Span is not null || !method.Source.HasSource).Distinct()];
    }

    /// <summary>The step for the branch that a pi is on: the test that a person wrote there, if there is one.</summary>
    private TraceStep Branching(Op pi, string? fact)
    {
        _testsByBlock ??= tests.ToLookup(test => method.Body[test.Op].Block);
        WrittenTest[] deciding = [.. _testsByBlock[pi.Block].Where(test => outcomes.BranchOn(test.Op) is not null)];
        WrittenTest? test = deciding is [var only] ? only
            : deciding.FirstOrDefault(test =>
                method.Ssa.Root(method.Ssa.ValueOf(test.Left.Value)) == method.Ssa.Root(_body.Operand(pi, 0)));
        Place place = test is null ? PlaceBefore(pi) : Place.Of(method.Source, test);
        if (test is not { Text: not null, Kind: not (TestKind.ConditionalAccess or TestKind.Coalescing) })
            return new TraceStep(place, fact is null ? "they are compared here" : $"past this test, {fact}");
        bool holds = pi.Edge == _body.Flow.Graph.FirstEdge(pi.Block.Index) == outcomes.BranchOn(test.Op) != test.IsNegated;
        string outcome = $"`{test.Text}` is {(holds ? "true" : "false")}";
        return new TraceStep(place, fact is null || test.Kind == TestKind.Boolean ? outcome : $"{outcome}, so {fact}");
    }

    /// <summary>The last place in a block that is part of a statement, since the branch itself may be in hidden code.</summary>
    private Place PlaceBefore(Op pi)
    {
        var (start, end) = method.Body[pi.Block];
        while (end - 1 > start && method.Source.HasSource && method.Source.SpanOf(method.Body.Ops[end - 1].Origin) is null)
            end--;
        return Place.Of(method.Source, method.Body.Ops[end - 1].Origin);
    }
}
