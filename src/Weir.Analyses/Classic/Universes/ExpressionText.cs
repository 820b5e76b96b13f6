using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// Writes an expression in the program's <see cref="Notation"/>, with the parentheses that it needs and the casts that its
/// operators imply. The depth is bounded by <see cref="Expressions.MaxSize"/>.
/// </summary>
internal sealed class ExpressionText(Workspace method)
{
    private enum Level
    {
        LooseComparison,
        Or,
        Xor,
        And,
        Comparison,
        Shift,
        Sum,
        Product,
        Unary,
        Power,
        Atom,
    }

    private Body Body => method.Body;

    private Notation Notation => method.Program.Notation;

    /// <summary>
    /// The text of a member of <see cref="Expressions"/>. It is null if one of its variables has no name at the origin, or if it
    /// only widens a number, which people seldom write.
    /// </summary>
    public string? Spell(ValueId value, int origin) =>
        HasNames(value, origin) && !Widens(Body[value]) ? Write(value, origin).Text : null;

    /// <summary>The text of the opposite of a comparison that has one itself.</summary>
    public string SpellNegation(ValueId comparison, int origin) =>
        WriteComparison(Body[comparison], origin, isNegated: true).Text;

    private static string NameOf(IrType type) => type.Kind switch
    {
        TypeKind.Float => type.Bits == 32 ? "float" : "double",
        TypeKind.Integer when type.DeclaredBits == 8 => type.IsUnsigned ? "byte" : "sbyte",
        _ => (type.IsUnsigned ? "u" : "")
            + (!type.IsInteger ? "nint" : type.DeclaredBits == 16 ? "short" : type.Bits == 64 ? "long" : "int"),
    };

    private static IrType WithSign(IrType integer, bool isUnsigned) =>
        integer.IsInteger
            ? IrType.Integer(integer.Bits, integer.Bits, isUnsigned)
            : isUnsigned ? IrType.NativeUnsigned : IrType.NativeInteger;

    private bool HasNames(ValueId value, int origin)
    {
        ref readonly Op op = ref Body[value];
        foreach (ValueId operand in Body.Operands(op))
        {
            if (!HasNames(operand, origin))
                return false;
        }

        return op.Code != Opcode.LoadSlot || method.Universes.Variables.UnshadowedNameOf(op.Slot.Index, origin) is not null;
    }

    /// <summary>Whether an op converts a number to a wider type, as a language does by itself.</summary>
    private bool Widens(in Op op) =>
        op.Code == Opcode.Convert && !op.Has(OpFlags.Checked) && Body[Body.Operand(op, 0)].Type is var from
        && (op.Type.Kind == from.Kind ? op.Type.Bits > from.Bits : op.Type.Kind > from.Kind);

    private Phrase Write(ValueId value, int origin)
    {
        ref readonly Op op = ref Body[value];
        if (Expressions.IsLiteral(Body, op, out long bits))
            return WriteLiteral(op.Type, bits);
        if (op.Code == Opcode.LoadSlot)
            return new Phrase(method.Source.NameOf(op.Slot, origin)!, Level.Atom);
        if (Expressions.IsInvisible(op))
            return Write(Body.Operand(op, 0), origin);

        Phrase phrase = op.Code switch
        {
            Opcode.Compare => WriteComparison(op, origin, isNegated: false),
            Opcode.Convert => Prefix($"({NameOf(op.Type)})", WriteOperand(op, 0, origin)),
            Opcode.Negate => Prefix("-", WriteOperand(op, 0, origin)),
            Opcode.Not => Prefix("~", WriteOperand(op, 0, origin)),
            _ => WriteBinary(op, origin),
        };
        return op.Has(OpFlags.Checked) && op.Code is not (Opcode.Divide or Opcode.Remainder)
            ? new Phrase($"checked({phrase.Text})", Level.Atom)
            : phrase;

        static Phrase Prefix(string symbol, Phrase operand) => new(symbol + operand.At(Level.Power), Level.Unary);
    }

    private Phrase WriteLiteral(IrType type, long bits)
    {
        string text = type.Kind == TypeKind.Reference ? Notation.Null : Literals.Spell(type, bits);
        return new Phrase(text, text.StartsWith('-') ? Level.Unary : Level.Atom);
    }

    private Phrase WriteBinary(in Op op, int origin)
    {
        var (symbol, level) = op.Code switch
        {
            Opcode.Add => ("+", Level.Sum),
            Opcode.Subtract => ("-", Level.Sum),
            Opcode.Multiply => ("*", Level.Product),
            Opcode.Divide => ("/", Level.Product),
            Opcode.Remainder => ("%", Level.Product),
            Opcode.Power => ("**", Level.Power),
            Opcode.And => ("&", Level.And),
            Opcode.Or => ("|", Level.Or),
            Opcode.Xor => ("^", Level.Xor),
            Opcode.ShiftLeft => ("<<", Level.Shift),
            _ => (">>", Level.Shift),
        };
        Phrase left = WriteOperand(op, 0, origin);
        Phrase right = level == Level.Shift ? Write(CountOf(op), origin) : WriteOperand(op, 1, origin);
        return new Phrase(level == Level.Power
            ? $"{left.At(Level.Atom)} ** {right.At(Level.Unary)}"
            : $"{left.At(level)} {symbol} {right.At(level + 1)}", level);
    }

    /// <summary>The count of a shift, without the mask that a compiler adds to it.</summary>
    private ValueId CountOf(in Op shift)
    {
        ValueId count = Body.Operand(shift, 1);
        return Notation.IsCompiled && Body[count].Code == Opcode.And
            && Expressions.IsLiteral(Body, Body[Body.Operand(Body[count], 1)], out long mask) && mask == shift.Type.Bits - 1
            ? Body.Operand(Body[count], 0)
            : count;
    }

    private Phrase WriteComparison(in Op op, int origin, bool isNegated)
    {
        ValueId left = Body.Operand(op, 0), right = Body.Operand(op, 1);
        Condition condition = op.Condition(Body[left].Type);
        condition = isNegated ? condition.Negated : condition;
        Comparison comparison = condition.Comparison;
        bool isWithZero = Notation.IsCompiled && Expressions.IsLiteral(Body, Body[right], out long bits) && bits == 0;
        if (isWithZero && condition.IsUnsigned && comparison is Comparison.Greater or Comparison.LessOrEqual
            && !Body[left].Type.IsUnsigned)
            comparison = comparison == Comparison.Greater ? Comparison.NotEqual : Comparison.Equal;
        bool isEquality = comparison is Comparison.Equal or Comparison.NotEqual;
        if (isWithZero && isEquality && Body[left].Code == Opcode.Compare)
            return WriteComparison(Body[left], origin, isNegated: comparison == Comparison.Equal);
        if (condition.IsUnordered && !isEquality)
            return new Phrase($"!({WriteComparison(op, origin, !isNegated).Text})", Level.Unary);

        Level level = Notation.ComparesLast ? Level.LooseComparison : Level.Comparison;
        Phrase first = WriteOperand(op, 0, origin, ignoresSign: isEquality);
        Phrase second = WriteOperand(op, 1, origin, ignoresSign: isEquality);
        string symbol = comparison == Comparison.Equal ? Notation.Equal : Printer.Spell(comparison);
        return new Phrase($"{first.At(level + 1)} {symbol} {second.At(level + 1)}", level);
    }

    /// <summary>
    /// An operand as its op reads it: with a cast if the sign matters and differs, and without one that the other operand
    /// implies.
    /// </summary>
    private Phrase WriteOperand(in Op op, int index, int origin, bool ignoresSign = false)
    {
        ValueId value = Body.Operand(op, index);
        ValueId other = op.OperandCount < 2 || op.Code is Opcode.ShiftLeft or Opcode.ShiftRight
            ? ValueId.None
            : Body.Operand(op, 1 - index);
        IrType type = Body[value].Type;
        bool isInteger = type.Kind is TypeKind.Integer or TypeKind.NativeInteger, isUnsigned = op.Has(OpFlags.Unsigned);
        bool signMatters = isInteger && !ignoresSign && (op.Has(OpFlags.Checked) || Widens(op)
            || op.Code is Opcode.Divide or Opcode.Remainder or Opcode.ShiftRight or Opcode.Compare);
        if (Expressions.IsLiteral(Body, Body[value], out long bits))
            return WriteLiteral(
                isInteger ? WithSign(type, signMatters ? isUnsigned : !other.IsNone && ReadsUnsigned(other)) : type, bits);
        if (signMatters && (isUnsigned ? !type.IsUnsigned && !ReadsUnsigned(value) : ReadsUnsigned(value)))
            return new Phrase($"({NameOf(WithSign(type, isUnsigned))}){Write(value, origin).At(Level.Unary)}", Level.Unary);

        bool isPromoted = Widens(Body[value]) && !other.IsNone && !Expressions.IsLiteral(Body, Body[other], out _)
            && (index == 1 || !Widens(Body[other]));
        return isPromoted ? WriteOperand(Body[value], 0, origin) : Write(value, origin);
    }

    /// <summary>Whether the text of a value has an unsigned type, although its op has none.</summary>
    private bool ReadsUnsigned(ValueId value)
    {
        ref readonly Op op = ref Body[value];
        return op.Type.IsUnsigned ? op.Type.DeclaredBits == op.Type.Bits
            : op.IsArithmetic && op.Code is not (Opcode.Convert or Opcode.Compare)
            && (op.Has(OpFlags.Unsigned) || ReadsUnsigned(Body.Operand(op, 0)));
    }

    /// <summary>Text, and how tightly its outermost operator binds.</summary>
    private readonly record struct Phrase(string Text, Level Level)
    {
        public string At(Level needed) => Level >= needed ? Text : $"({Text})";
    }
}
