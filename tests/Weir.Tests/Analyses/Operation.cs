using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Tests;

/// <summary>One arithmetic op on parameters, in SSA form: the folder computes it, and the analyses approximate it.</summary>
internal sealed class Operation
{
    private readonly SsaForm _ssa;
    private readonly Op _op;
    private readonly ValueId _left;
    private readonly ValueId _right;

    public Operation(
        Opcode code, OpFlags flags, IrType operands, IrType result, Comparison comparison = default, long? literal = null)
    {
        var builder = new BodyBuilder();
        SlotId x = builder.NewSlot(operands, SlotFlags.Parameter), y = builder.NewSlot(operands, SlotFlags.Parameter);
        ValueId left = builder.Load(x), right = literal is long bits ? builder.Constant(operands, bits) : builder.Load(y);
        bool isUnary = code is Opcode.Negate or Opcode.Not or Opcode.Convert;
        bool mayThrow = flags.HasFlag(OpFlags.Checked) || code is Opcode.Divide or Opcode.Remainder or Opcode.Power;
        ValueId value = builder.Emit(code, result, isUnary ? [left] : [left, right], mayThrow ? flags | OpFlags.MayThrow : flags);
        builder.Edit(value).Comparison = comparison;
        builder.End(Opcode.Return, [value], []);
        _ssa = new SsaForm().Build(builder.Finish());
        _op = _ssa.Body[_ssa.ValueOf(value)];
        (OperandType, _left, _right) = (operands, _ssa.Body.Operands(_op)[0], _ssa.Body.Operands(_op)[^1]);
    }

    public static Comparison[] Comparisons { get; } = [.. Enum.GetValues<Comparison>().Except([Comparison.None])];

    public Op Op => _op;

    public IrType OperandType { get; }

    public bool IsUnary => _op.OperandCount == 1;

    public static IrType Signed(int bits) => IrType.Integer(bits, bits, isUnsigned: false);

    /// <summary>Every value of a small type.</summary>
    public static long[] ValuesOf(IrType type) => [.. Enumerable.Range(0, 1 << type.DeclaredBits).Select(i => type.Wrap(i))];

    /// <summary>Every opcode with every combination of the flags that it reads, at one width.</summary>
    public static IEnumerable<Operation> All(int bits, long? literal = null)
    {
        IrType type = Signed(bits);
        foreach (OpFlags sign in (OpFlags[])[OpFlags.None, OpFlags.Unsigned])
        {
            for (Opcode code = Opcode.Add; code <= Opcode.Not; code++)
            {
                bool shifts = code is Opcode.ShiftLeft or Opcode.ShiftRight;
                if (sign == OpFlags.None || shifts || code <= Opcode.Remainder)
                    yield return new Operation(code, sign, type, type, literal: literal);
                if (shifts || code <= Opcode.Remainder)
                    yield return new Operation(
                        code, sign | (shifts ? OpFlags.MasksCount : OpFlags.Checked), type, type, literal: literal);
            }

            foreach (Comparison comparison in Comparisons)
                yield return new Operation(
                    Opcode.Compare, sign, type, IrType.Integer(bits, 1, isUnsigned: true), comparison, literal);
        }
    }

    /// <summary>Every conversion from one width to the given widths and declared bits.</summary>
    public static IEnumerable<Operation> Conversions(int width, params (int Bits, int Declared)[] targets) =>
        from target in targets
        from isUnsigned in (bool[])[false, true]
        from flags in (OpFlags[])[OpFlags.None, OpFlags.Unsigned, OpFlags.Checked, OpFlags.Unsigned | OpFlags.Checked]
        select new Operation(Opcode.Convert, flags, Signed(width), IrType.Integer(target.Bits, target.Declared, isUnsigned));

    public Folding Fold(long left, long right, out long result) => ConstantFolder.Fold(_op, OperandType, left, right, out result);

    public T Forward<TAnalysis, T>(T left, T right)
        where TAnalysis : struct, IForwardAnalysis<T>
        where T : struct, ILattice<T>
    {
        var values = new T[_ssa.Body.OpCount];
        values[_right.Index] = right;
        values[_left.Index] = left;
        return ForwardTransfer<TAnalysis, T>.Evaluate(_ssa.Body, _op, values);
    }

    public ulong Demand(int operand, ulong demanded) => DemandedBits.Transfer(_op, operand, new BitMask(demanded), _ssa).Bits;

    public override string ToString() => $"{_op.Code} {_op.Comparison} [{_op.Flags}] {OperandType} -> {_op.Type}";
}
