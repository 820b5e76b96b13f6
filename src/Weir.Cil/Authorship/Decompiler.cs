using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Spells a test from its IL, for want of the source. The IL does not tell <c>a &lt; b</c> from <c>a &gt;= b</c> with the
/// branches exchanged, so the spelling may be the opposite of the one in the source.
/// </summary>
internal readonly struct Decompiler(CompiledMethod method, CompiledTest test)
{
    private const int MaxDepth = 4;

    private Body Body => method.Body;

    public WrittenTest Describe()
    {
        Op left = Body[test.Left];
        bool isNegated = IsProbablyNegated(), isUnsigned = left.Type.IsUnsigned || Body[test.Op].Has(OpFlags.Unsigned);
        Comparison comparison = isNegated ? new Condition(test.Comparison, left.Type).Negated.Comparison : test.Comparison;
        bool isBoolean = test.IsZeroTest && method.IsBoolean(test.Left);
        string? first = left.Code == Opcode.Constant ? null : Spell(test.Left, MaxDepth, isUnsigned);
        string? second = test.Right.IsNone ? Literals.Spell(left.Type, 0) : Spell(test.Right, MaxDepth, isUnsigned);
        string? text = first is null || second is null ? null
            : isBoolean ? (comparison == Comparison.Equal ? "!" : "") + first
            : $"{Grouped(first)} {SymbolOf(comparison)} {Grouped(second)}";
        TestKind kind = isBoolean ? TestKind.Boolean : TestKind.Comparison;
        return new WrittenTest(test.Op, kind, new(test.Left, first), new(test.Right, second))
        {
            Origin = test.Offset,
            Text = text,
            IsNegated = isNegated,
        };
    }

    /// <summary>
    /// A compiler jumps forward when a condition fails and back when it holds, and has no <c>cne</c>, <c>cle</c> or <c>cge</c>.
    /// </summary>
    private bool IsProbablyNegated()
    {
        int at = method.IndexAt(Body[test.Op].Origin);
        Step step = method[at];
        if (!step.IsConditional)
            return !step.IsLoad && method[at + 1] is { Family: Family.Constant, Operand: 0 }
                && method[at + 2].Form.Comparison == Comparison.Equal;
        bool holdsOnJump = step.Operand < step.Offset || method[at + 1].Family == Family.Jump;
        return test.Offset == step.Offset && holdsOnJump == (step.Family == Family.BranchFalse);
    }

    private string? Spell(ValueId value, int depth, bool isUnsigned)
    {
        Op op = Body[value];
        if (depth == 0 || !method.InOneStatement(op.Origin, test.Offset))
            return null;
        string? first = op.OperandCount > 0 ? Spell(Body.Operand(op, 0), depth - 1, isUnsigned) : null;
        string member = Literals.Printable(method.MemberOf(value));
        return op.Code switch
        {
            Opcode.Constant when isUnsigned && op.Type.IsInteger =>
                Literals.Spell(IrType.Integer(op.Type.Bits, op.Type.Bits, isUnsigned: true), op.Immediate),
            Opcode.Constant => Literals.Spell(op.Type, op.Immediate),
            Opcode.LoadSlot when !Body[op.Slot].Has(SlotFlags.Temporary) => method.Source.NameOf(op.Slot, op.Origin),
            Opcode.LoadStatic => member,
            _ when first is null => null,
            Opcode.Convert => first,
            Opcode.Length => $"{first}.Length",
            Opcode.LoadField => $"{first}.{member}",
            Opcode.Call or Opcode.CallVirtual when op.OperandCount == 1 && member.StartsWith("get_", StringComparison.Ordinal) =>
                $"{first}.{member[4..]}",
            _ => SymbolOf(op.Code) is { } symbol && Spell(Body.Operand(op, 1), depth - 1, isUnsigned) is { } second
                ? $"{Grouped(first)} {symbol} {Grouped(second)}"
                : null,
        };
    }

    private static string Grouped(string text) => text.Contains(' ', StringComparison.Ordinal) ? $"({text})" : text;

    private static string SymbolOf(Comparison comparison) => comparison switch
    {
        Comparison.Less => "<",
        Comparison.LessOrEqual => "<=",
        Comparison.Equal => "==",
        Comparison.NotEqual => "!=",
        Comparison.GreaterOrEqual => ">=",
        _ => ">",
    };

    private static string? SymbolOf(Opcode code) => code switch
    {
        Opcode.Add => "+",
        Opcode.Subtract => "-",
        Opcode.Multiply => "*",
        Opcode.Divide => "/",
        Opcode.Remainder => "%",
        Opcode.And => "&",
        Opcode.Or => "|",
        Opcode.Xor => "^",
        Opcode.ShiftLeft => "<<",
        Opcode.ShiftRight => ">>",
        _ => null,
    };
}
