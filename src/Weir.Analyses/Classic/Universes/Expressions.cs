using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The trees of arithmetic operators over variables and literals, with their subtrees, in the order in which they first occur.
/// Equal trees are one member, by hash-consing (Ershov 1958); no law of algebra is applied. Implicit conversions are looked
/// through. An op computes a member only while every variable of the tree still has the value that was loaded from it.
/// </summary>
internal sealed class Expressions(Workspace method) : Formulas(method)
{
    /// <summary>A tree of more ops is no member, though its subtrees are. This bounds every walk over one.</summary>
    public const int MaxSize = 500;

    private readonly Numbering<Key> _members = new();
    private readonly ExpressionText _text = new(method);
    private readonly StatementText _statements = new(method);

    /// <summary>Whether each comparison that has been shown is written negated.</summary>
    private Dictionary<int, bool>? _wordings;

    /// <summary>Whether an op is a conversion that nobody wrote.</summary>
    public static bool IsInvisible(in Op op) => op.Code is Opcode.Convert or Opcode.Reinterpret && op.Has(OpFlags.Implicit);

    /// <summary>Whether an op is a number or null, which a compiler may write as the conversion of a shorter number.</summary>
    public static bool IsLiteral(Body body, in Op op, out long bits)
    {
        bits = op.Immediate;
        if (op.Code != Opcode.Convert || op.Has(OpFlags.Checked) || !op.Type.IsInteger)
            return op.Code == Opcode.Constant;
        ref readonly Op number = ref body[body.Operand(op, 0)];
        return number is { Code: Opcode.Constant, Type.IsInteger: true }
            && ConstantFolder.Fold(op, number.Type, number.Immediate, 0, out bits) == Folding.Value;
    }

    protected override void Start()
    {
        _members.Clear();
        _wordings = null;
    }

    protected override int Recognize(ValueId value)
    {
        ref readonly Op op = ref Body[value];
        int room = MaxSize;
        if (!op.IsArithmetic || IsInvisible(op) || IsLiteral(Body, op, out _) || !AreCurrent(Body.Operands(op), value, ref room))
            return -1;
        ReadOnlySpan<ValueId> operands = Body.Operands(op);
        int operation = (int)op.Code | (int)op.Comparison << 8 | (int)op.Meaning << 16;
        Term left = TermOf(operands[0]), right = operands.Length > 1 ? TermOf(operands[1]) : default;
        ref int member = ref _members.Find(new Key(operation, op.Type, left, right));
        return member >= 0 ? member : member = NewMember(value);
    }

    /// <summary>
    /// Compilers negate conditions freely, and to compute a condition is to compute its negation. So a comparison is shown
    /// negated if that is what its statement's text has.
    /// </summary>
    protected override string? NameAt(int member, int origin)
    {
        ValueId value = FirstOpOf(member);
        if (_text.Spell(value, origin) is not { } text)
            return null;
        if (Body[value].Code != Opcode.Compare || !Method.Program.Notation.IsCompiled)
            return text;
        string negated = _text.SpellNegation(value, origin);
        if (!(_wordings ??= []).TryGetValue(member, out bool isNegated))
            _wordings[member] = isNegated = _statements.Has(Body[value].Origin, negated)
                && !_statements.Has(Body[value].Origin, text);
        return isNegated ? negated : text;
    }

    /// <summary>Whether operands are trees that would have the same values if they were computed again at their user.</summary>
    private bool AreCurrent(ReadOnlySpan<ValueId> operands, ValueId user, ref int room)
    {
        foreach (ValueId operand in operands)
        {
            ref readonly Op op = ref Body[operand];
            bool isCurrent = --room > 0 && (IsLiteral(Body, op, out _) || (IsInRun(operand, user) && (op.Code == Opcode.LoadSlot
                ? IsFresh(operand)
                : (IsInvisible(op) || EstablishedBy(operand) >= 0) && AreCurrent(Body.Operands(op), user, ref room))));
            if (!isCurrent)
                return false;
        }

        return true;
    }

    private Term TermOf(ValueId value)
    {
        while (IsInvisible(Body[value]) && !IsLiteral(Body, Body[value], out _))
            value = Body.Operand(Body[value], 0);
        ref readonly Op op = ref Body[value];
        return IsLiteral(Body, op, out long bits) ? new Term(op.Type.Bits << 8 | (int)op.Type.Kind, bits)
            : op.Code == Opcode.LoadSlot ? new Term(Term.Variable, op.Slot.Index)
            : new Term(Term.Member, EstablishedBy(value));
    }

    /// <summary>An operand: a variable, a member, or a literal, whose kind is the way that it is held.</summary>
    private readonly record struct Term(int Kind, long Value)
    {
        public const int Variable = -1;
        public const int Member = -2;
    }

    private readonly record struct Key(int Operator, IrType Type, Term Left, Term Right);
}
