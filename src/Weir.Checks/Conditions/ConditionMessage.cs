using Weir.Ir;

namespace Weir.Checks;

/// <summary>Says in one sentence which way a test always goes, and what is known of its operands that makes it so.</summary>
internal readonly struct ConditionMessage(SsaForm ssa, Outcomes outcomes, WrittenTest test)
{
    public string Spell(bool holds)
    {
        string outcome = holds ? "true" : "false", subject = Name(test.Left);
        return test.Kind switch
        {
            TestKind.ConditionalAccess => holds
                ? $"`{test.Text}` is not needed: {subject} is never null here"
                : $"`{test.Text}` always skips the access: {subject} is null here",
            TestKind.Coalescing => holds
                ? $"`{test.Text}` never takes its right side: {subject} is never null here"
                : $"`{test.Text}` always takes its right side: {subject} is null here",
            _ when test.Text is null => $"This test always goes one way: {Reason()}",
            TestKind.Boolean when test.Text == test.Left.Text => $"`{test.Text}` is always {outcome} here",
            _ => $"`{test.Text}` is always {outcome}: {Reason()}",
        };
    }

    private static string Name(TestOperand operand) => operand.Text is null ? "the value" : $"`{operand.Text}`";

    private string Reason()
    {
        ValueId op = ssa.ValueOf(test.Op), left = ssa.ValueOf(test.Left.Value);
        ValueId right = test.Right.Value.IsNone ? ValueId.None : ssa.ValueOf(test.Right.Value);
        var text = new ValueText(ssa.Body, outcomes) { IsBoolean = test.Kind == TestKind.Boolean, Test = op };
        if (!outcomes.EarlierTest(op).IsNone)
            return $"an earlier test has already compared {Name(test.Left)} with {Name(test.Right)}";

        List<string> facts = [];
        if (!IsLiteral(test.Left, other: test.Right) && text.Describe(left, right) is { } first)
            facts.Add($"{Name(test.Left)} is {first}");
        if (!IsLiteral(test.Right, other: test.Left) && text.Describe(right, left) is { } second)
            facts.Add($"{Name(test.Right)} is {second}");
        TestOperand variable = IsLiteral(test.Left, other: test.Right) ? test.Right : test.Left;
        return facts.Count == 0 ? $"the type of {Name(variable)} allows nothing else" : $"{string.Join(" and ", facts)} here";
    }

    /// <summary>Of two literals, the left is a variable that the compiler has done away with.</summary>
    private bool IsLiteral(TestOperand operand, TestOperand other) =>
        IsLiteral(operand.Value) && (operand == test.Right || !IsLiteral(other.Value));

    private bool IsLiteral(ValueId value)
    {
        Body body = ssa.SlotForm;
        return value.IsNone
            || body[body[value].Code == Opcode.Convert ? body.Operand(body[value], 0) : value].Code == Opcode.Constant;
    }
}
