using System.Runtime.CompilerServices;
using Weir.Core;

namespace Weir.Ir;

/// <summary>
/// The SSA body while it grows, and what construction knows about its values: which are names for the same run-time value,
/// and which slots have held each.
/// </summary>
internal sealed class SsaWriter
{
    private Kinship[] _kinship = [];
    private (SlotId Slot, int Next)[] _holders = [];
    private int _holderCount;

    public Body Body { get; } = new(new ControlFlow(), isSsa: true);

    public SlotTables Tables { get; } = new();

    public SlotUsage Usage { get; } = new();

    public BlockId Block { get; set; }

    /// <summary>Starts on a method, and returns the empty slot table.</summary>
    public int Reset(Body slotForm)
    {
        Body.ResetLike(slotForm);
        Usage.Compute(slotForm);
        _holderCount = 0;
        return Tables.Reset(slotForm.Slots.Length);
    }

    /// <summary>The op that computed a value, before any copies and refinements.</summary>
    public ValueId Root(ValueId value) => _kinship[value.Index].Root;

    /// <summary>A value before any refinements.</summary>
    public ValueId Unrefined(ValueId value) => _kinship[value.Index].Unrefined;

    /// <summary>Whether a value is a constant, or an integer one converted, which is how CIL spells most long literals.</summary>
    public bool IsLiteral(ValueId value, out long literal)
    {
        ref readonly Op root = ref Body[Root(value)];
        literal = root.Immediate;
        if (root.Code != Opcode.Convert || !root.Type.IsInteger)
            return root.Code == Opcode.Constant;
        ref readonly Op source = ref Body[Root(Body.Operand(root, 0))];
        return source.Code == Opcode.Constant
            && ConstantFolder.Fold(root, source.Type, source.Immediate, 0, out literal) == Folding.Value;
    }

    /// <summary>Whether it is plain, with no analysis, that a value is not null.</summary>
    public bool IsNotNull(ValueId value) => _kinship[value.Index].IsNotNull;

    public void SetNotNull(ValueId value) => _kinship[value.Index].IsNotNull = true;

    /// <summary>The head of the list of slots that were assigned a root's value, latest first; -1 if it is empty.</summary>
    public int FirstHolder(ValueId root) => _kinship[root.Index].FirstHolder;

    public (SlotId Slot, int Next) Holder(int link) => _holders[link];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueId Append(scoped in Op op, int operandCount, out Span<ValueId> operands)
    {
        var value = new ValueId(Body.OpCount);
        operands = Body.EditOperands(Body.Append(op, operandCount));
        Buffers.Reserve(ref _kinship, value.Index + 1);
        _kinship[value.Index] = new Kinship
        {
            Root = value,
            Unrefined = value,
            Parent = ValueId.None,
            FirstHolder = -1,
            IsNotNull = op.Has(OpFlags.NotNull) || op.Code == Opcode.String,
        };
        return value;
    }

    /// <summary>Appends an op that the slot form has no counterpart of.</summary>
    public ValueId AppendNew(Opcode code, IrType type, SlotId slot, int origin, int operandCount, out Span<ValueId> operands) =>
        Append(new Op { Code = code, Type = type, Slot = slot, Origin = origin, Block = Block, Flags = OpFlags.Implicit },
            operandCount, out operands);

    public void MarkCopy(ValueId copy, ValueId original)
    {
        ref Kinship kinship = ref _kinship[copy.Index];
        (kinship.Root, kinship.IsNotNull) = (Root(original), IsNotNull(original));
    }

    public void MarkRefinement(ValueId refinement, ValueId parent)
    {
        Body.Edit(refinement).Flags |= OpFlags.Refinement;
        _kinship[refinement.Index] = _kinship[parent.Index] with { Parent = parent };
    }

    /// <summary>The nearest value that both are, or are refinements of; none if they are unrelated.</summary>
    public ValueId CommonAncestor(ValueId left, ValueId right)
    {
        if (left.IsNone || right.IsNone || Unrefined(left) != Unrefined(right))
            return ValueId.None;
        while (left != right)
            (left, right) =
                left.Index > right.Index ? (_kinship[left.Index].Parent, right) : (left, _kinship[right.Index].Parent);
        return left;
    }

    public void Assign(ref int table, SlotId slot, ValueId value)
    {
        Tables.Set(ref table, slot, value);
        Buffers.Reserve(ref _holders, _holderCount + 1);
        ref int first = ref _kinship[Root(value).Index].FirstHolder;
        _holders[_holderCount] = (slot, first);
        first = _holderCount++;
    }

    private struct Kinship
    {
        public ValueId Root;
        public ValueId Unrefined;
        public ValueId Parent;
        public int FirstHolder;
        public bool IsNotNull;
    }
}
