using Weir.Analyses;
using Weir.Ir;

namespace Weir.Checks;

/// <summary>
/// Reports a test that a person wrote and that goes the same way whenever it is reached. It is silent on assertions, on
/// defensive tests, and on a test that only takes over the outcome of another. The front end is asked who wrote what only once
/// some test is decided, which is rare.
/// </summary>
internal sealed class ConstantCondition() : Rule(
    "WEIR001", "constant-condition", "a comparison, null test or type test that a person wrote and that always goes one way")
{
    public override void Check(Workspace method, ICollection<Finding> findings)
    {
        if (!HasTest(method.Body) || method.Program.TraitsOf(method.Method) != MethodTraits.None)
            return;
        var outcomes = new Outcomes(method);
        if (!outcomes.HasDecidedTest)
            return;

        IReadOnlyList<WrittenTest> tests = method.Source.TestsIn(method.Body);
        var explainer = new Explainer(method, outcomes, tests);
        foreach (IGrouping<object, WrittenTest> copies in tests.Where(test => outcomes.IsReached(test.Op)).GroupBy(Identity))
        {
            WrittenTest test = copies.First();
            if (Holds(test) is not bool holds || copies.Any(copy => Holds(copy) != holds)
                || test.IsAsserted || IsConsequence(method.Ssa, outcomes, test)
                || DeadBranch.OnlyThrows(method.Ssa, outcomes, test.Op))
                continue;
            string message = new ConditionMessage(method.Ssa, outcomes, test).Spell(holds);
            findings.Add(new Finding(this, method.Program.NameOf(method.Method), Place.Of(method.Source, test), message,
                explainer.Explain(test)));
        }

        bool? Holds(WrittenTest test) => outcomes.Of(test.Op) ^ test.IsNegated;
    }

    private static bool HasTest(Body body)
    {
        foreach (ref readonly Op op in body.Ops)
        {
            if (op.Code is Opcode.Compare or Opcode.Branch || Outcomes.IsLogical(body, op))
                return true;
        }

        return false;
    }

    private static object Identity(WrittenTest test) => test.Span is { } span ? span : test.Op;

    /// <summary>
    /// Whether a test is decided only because another is: it tests that one's outcome, or a part of its own expression that
    /// the other has left with one way to go, as <c>??</c> does in <c>a?.b ?? c</c>.
    /// </summary>
    private static bool IsConsequence(SsaForm ssa, Outcomes outcomes, WrittenTest test)
    {
        ValueId root = ssa.Root(ssa.ValueOf(test.Left.Value));
        Op op = ssa.Body[root];
        if (op.Code == Opcode.Compare)
            return outcomes.OfValue(root) is not null;
        if (op.Code != Opcode.Phi || !ssa.Body[op.Slot].Has(SlotFlags.Temporary))
            return false;
        ReadOnlySpan<int> edges = ssa.Body.Flow.Graph.IncomingEdges(op.Block.Index);
        for (int i = 0; i < edges.Length; i++)
        {
            ValueId operand = ssa.Body.Operand(op, i);
            if (!outcomes.IsTaken(edges[i]) || (!operand.IsNone && ssa.Body[ssa.Root(operand)].Code == Opcode.Compare))
                return true;
        }

        return false;
    }
}
