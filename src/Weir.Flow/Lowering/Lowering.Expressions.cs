using Weir.Ir;

namespace Weir.Flow;

// Expressions, as values and as branches.
internal sealed partial class Lowering
{
    private const OpFlags FieldAccess = OpFlags.MayThrow | OpFlags.Dereferences;

    private static IrType Truth => IrType.Integer(64, 1, isUnsigned: true);

    private void Branch(Expression condition, int whenTrue, int whenFalse)
    {
        if (condition is Unary { Operator: Operator.Not } denial)
        {
            Branch(denial.Operand, whenFalse, whenTrue);
        }
        else if (condition is Chain { ShortCircuits: true } chain)
        {
            Expression operand = chain.First;
            foreach (Link link in chain.Links)
            {
                int undecided = NewLabel();
                if (link.Operator == Operator.And)
                    Branch(operand, undecided, whenFalse);
                else
                    Branch(operand, whenTrue, undecided);
                Begin(undecided);
                operand = link.Operand;
            }

            Branch(operand, whenTrue, whenFalse);
        }
        else
        {
            ValueId value = Value(condition);
            AddEdge(whenTrue);
            AddEdge(whenFalse);
            At(condition).End(Opcode.Branch, [value], []);
        }
    }

    private ValueId Value(Expression expression, IrType type) => As(Value(expression), type);

    private ValueId Value(Expression expression) => expression switch
    {
        Literal literal => At(literal).Constant(IrType.Int64, literal.Value),
        VariableUse use => At(use).Load(new SlotId(use.Variable.Index)),
        Unary { Operator: Operator.Not } or Chain { ShortCircuits: true } => TruthOf(expression),
        Chain chain => ValueOf(chain),
        Unary unary => ValueOf(unary),
        Selection selection => ValueOf(selection),
        Nil => At(expression).Constant(IrType.Reference, 0),
        NewCell => At(expression).Emit(Opcode.New, IrType.Reference, [], OpFlags.NotNull, Symbols.Cell),
        _ => At(expression).Emit(Opcode.Read, IrType.Int64, [], OpFlags.MayThrow),
    };

    private ValueId ValueOf(Selection selection)
    {
        ValueId cell = Value(selection.Cell, IrType.Reference);
        Selector selector = selection.Selector;
        return At(selection).Emit(Opcode.LoadField, TypeOf(selector), [cell], FieldAccess, Symbols.Of(selector));
    }

    private ValueId ValueOf(Unary unary)
    {
        ValueId operand = Value(unary.Operand, IrType.Int64);
        return At(unary).Emit(unary.Operator == Operator.Negate ? Opcode.Negate : Opcode.Not, IrType.Int64, [operand]);
    }

    private ValueId ValueOf(Chain chain)
    {
        ValueId left = Value(chain.First);
        foreach (Link link in chain.Links)
            left = Apply(link, left, Value(link.Operand));
        return left;
    }

    private ValueId Apply(Link link, ValueId left, ValueId right)
    {
        // Any two values can be tested for equality; all else needs integers.
        IrType leftType = builder.Body[left].Type;
        IrType type = link.Operator is not (Operator.Equal or Operator.NotEqual) ? IrType.Int64
            : leftType.IsHeldLike(builder.Body[right].Type) ? leftType
            : IrType.Opaque;
        (left, right) = (As(left, type), As(right, type));
        if (link.Operator.IsComparison())
            return At(link).Compare(Truth, ComparisonOf(link.Operator), left, right);

        Opcode code = OpcodeOf(link.Operator);
        OpFlags flags = code switch
        {
            Opcode.Divide or Opcode.Remainder or Opcode.Power => OpFlags.MayThrow,
            Opcode.ShiftLeft or Opcode.ShiftRight => OpFlags.MasksCount,
            _ => OpFlags.None,
        };
        return At(link).Emit(code, IrType.Int64, [left, right], flags);
    }

    /// <summary>The 1 or 0 of a logical operator, carried from its two ways out in a slot of its own.</summary>
    private ValueId TruthOf(Expression condition)
    {
        SlotId truth = builder.NewSlot(Truth, SlotFlags.Temporary);
        int whenTrue = NewLabel(), whenFalse = NewLabel(), done = NewLabel();
        Branch(condition, whenTrue, whenFalse);
        for (int value = 1; value >= 0; value--)
        {
            Begin(value == 1 ? whenTrue : whenFalse);
            builder.Store(truth, At(condition).Constant(Truth, value));
            JumpTo(done, condition.Origin);
        }

        Begin(done);
        return builder.Load(truth);
    }

    /// <summary>
    /// The value as a type. Only <see cref="IrType.Opaque"/> takes every value; for the others, a wrong kind stops the run.
    /// </summary>
    private ValueId As(ValueId value, IrType type)
    {
        if (builder.Body[value].Type.IsHeldLike(type))
            return value;
        builder.Origin = builder.Body[value].Origin;
        OpFlags flags = type == IrType.Opaque ? OpFlags.Implicit : OpFlags.Implicit | OpFlags.MayThrow;
        return builder.Emit(Opcode.Reinterpret, type, [value], flags);
    }

    /// <summary>The binary operator that lowers to an opcode.</summary>
    /// <exception cref="UnwritableBodyException">There is none.</exception>
    public static Operator OperatorOf(Opcode code, Comparison comparison)
    {
        for (Operator op = Operator.Equal; op <= Operator.Power; op++)
        {
            if (op.IsComparison() ? code == Opcode.Compare && ComparisonOf(op) == comparison
                : op is not (Operator.Negate or Operator.Complement) && OpcodeOf(op) == code)
                return op;
        }

        throw new UnwritableBodyException($"the language has no {code}");
    }

    private static Comparison ComparisonOf(Operator op) => op switch
    {
        Operator.Equal => Comparison.Equal,
        Operator.NotEqual => Comparison.NotEqual,
        Operator.Less => Comparison.Less,
        Operator.LessOrEqual => Comparison.LessOrEqual,
        Operator.Greater => Comparison.Greater,
        _ => Comparison.GreaterOrEqual,
    };

    private static Opcode OpcodeOf(Operator op) => op switch
    {
        Operator.BitwiseOr => Opcode.Or,
        Operator.Xor => Opcode.Xor,
        Operator.BitwiseAnd => Opcode.And,
        Operator.ShiftLeft => Opcode.ShiftLeft,
        Operator.ShiftRight => Opcode.ShiftRight,
        Operator.Add => Opcode.Add,
        Operator.Subtract => Opcode.Subtract,
        Operator.Multiply => Opcode.Multiply,
        Operator.Divide => Opcode.Divide,
        Operator.Remainder => Opcode.Remainder,
        _ => Opcode.Power,
    };
}
