namespace Weir.Ir;

/// <summary>
/// Turns what a branch, a switch or a dereference shows about a value into pi nodes (Bodík, Gupta and Sarkar 2000), one for
/// each live slot that holds the value or a copy of it. It looks through negations, masks, offsets,
/// extensions and type tests.
/// </summary>
internal sealed class PiPlacement(SsaWriter writer)
{
    // Both limits keep the work for one edge constant.
    private const int MaxDepth = 4;
    private const int MaxHolders = 8;

    private int _table;
    private int _origin;
    private int _edge;
    private int _slotFormOp;

    public bool RefinesDeadSlots { get; set; }

    private Body Body => writer.Body;

    /// <summary>The table on an edge along which a value is, or is not, zero or null.</summary>
    public int OnBranch(int table, int edge, int origin, ValueId value, bool isTrue)
    {
        (_table, _edge, _origin) = (table, edge, origin);
        AssumeTruth(value, isTrue, MaxDepth);
        return _table;
    }

    /// <summary>The table on an edge along which an integer lies within, or outside, the given signed bounds.</summary>
    public int OnSwitch(int table, int edge, int origin, ValueId value, long low, long high, bool isWithin)
    {
        (_table, _edge, _origin) = (table, edge, origin);
        Comparison comparison = isWithin ? Comparison.Equal : Comparison.NotEqual;
        if (Body[value].Type.IsInteger && low == high)
            AssumeAgainstLiteral(value, new Condition(comparison, Body[value].Type), low, MaxDepth);
        else if (Body[value].Type.IsInteger)
            AssumeBounds(value, comparison, low, high);
        return _table;
    }

    /// <summary>
    /// The table once an op has dereferenced a value: along an edge, or for the edge -1 after that op of the slot form.
    /// </summary>
    public int OnDereference(int table, int edge, int slotFormOp, int origin, ValueId value)
    {
        if (writer.IsNotNull(value) || Body[value].Type.Kind != TypeKind.Reference)
            return table;
        (_table, _edge, _slotFormOp, _origin) = (table, edge, slotFormOp, origin);
        Refine(value, new Op { Comparison = Comparison.NotEqual }, []);
        return _table;
    }

    private void AssumeTruth(ValueId value, bool isTrue, int depth)
    {
        IrType type = Body[value].Type;
        if (type.Kind is not (TypeKind.Integer or TypeKind.Reference))
            return;
        var truth = new Condition(isTrue ? Comparison.NotEqual : Comparison.Equal, type);
        Refine(value, Pi(truth), []);
        FollowStep(value, truth, 0);
        Op op = Body[writer.Root(value)];
        if (depth == 0 || op.OperandCount == 0)
            return;
        ValueId left = Body.Operand(op, 0), right = Body.Operands(op)[^1];
        switch (op.Code)
        {
            case Opcode.Compare:
                Condition condition = op.Condition(Body[left].Type);
                AssumeCondition(left, isTrue ? condition : condition.Negated, right, depth - 1);
                break;
            case Opcode.And when IsMask(op, out _, out _):
            case Opcode.Subtract or Opcode.Add or Opcode.Convert:
                LookThrough(op, truth, 0, depth - 1);
                break;
            case Opcode.And when isTrue:
            case Opcode.Or when !isTrue:
                AssumeTruth(left, isTrue, depth - 1);
                AssumeTruth(right, isTrue, depth - 1);
                break;
            case Opcode.TryCast when isTrue:
                AssumeTruth(left, isTrue, depth - 1);
                break;
        }
    }

    private void AssumeCondition(ValueId left, Condition condition, ValueId right, int depth)
    {
        if (condition.Type.Kind is not (TypeKind.Integer or TypeKind.Reference))
            return;
        if (writer.IsLiteral(right, out long literal))
        {
            AssumeAgainstLiteral(left, condition, literal, depth);
        }
        else if (writer.IsLiteral(left, out literal))
        {
            AssumeAgainstLiteral(right, condition.Swapped, literal, depth);
        }
        else if (condition.Type.IsInteger || condition.Comparison == Comparison.Equal)
        {
            Refine(left, Pi(condition), [right]);
            Refine(right, Pi(condition.Swapped), [left]);
        }
    }

    private void AssumeAgainstLiteral(ValueId value, Condition condition, long literal, int depth)
    {
        // Compilers test for "not zero" by an unsigned "greater than zero".
        bool allowsEqual = condition.Allows(Comparison.Equal), allowsGreater = condition.Allows(Comparison.Greater);
        if (literal == 0 && allowsEqual != allowsGreater
            && (condition.IsUnsigned || condition.Allows(Comparison.Less) == allowsGreater))
        {
            AssumeTruth(value, allowsGreater, depth);
        }
        else if (condition.Type.IsInteger)
        {
            Refine(value, Pi(condition) with { Immediate = literal }, []);
            FollowStep(value, condition, literal);
            if (depth > 0)
                LookThrough(Body[writer.Root(value)], condition, literal, depth - 1);
        }
    }

    /// <summary>Passes a condition on a variable's old value on to its new one, as in <c>i-- &gt; 0</c>.</summary>
    private void FollowStep(ValueId old, Condition condition, long literal)
    {
        if (Body[old].Slot is not { IsNone: false } slot || writer.Tables.Get(_table, slot) is not { IsNone: false } stepped
            || !IsOffset(Body[writer.Root(stepped)], out ValueId inner, out long offset)
            || writer.Root(inner) != writer.Root(old))
            return;
        if (condition.Comparison is Comparison.Equal or Comparison.NotEqual)
        {
            Refine(stepped, Pi(condition) with { Immediate = Body[writer.Root(stepped)].Type.Wrap(literal - offset) }, []);
            return;
        }

        // The values that pass are an arc of the circle of integers, and so are those that fail. One of the two does not wrap.
        var type = IrType.Integer(condition.Type.Bits, condition.Type.Bits, isUnsigned: false);
        bool isBelow = condition.Allows(Comparison.Less);
        long least = condition.IsUnsigned ? 0 : type.Wrap(1L << type.Bits - 1);
        long split = type.Wrap(condition.Allows(Comparison.Equal) == isBelow ? literal + 1 : literal);
        if (split == least)
            return;
        AssumeShiftedBounds(stepped, isBelow ? Comparison.Equal : Comparison.NotEqual, least, split - 1, -offset);
        AssumeShiftedBounds(stepped, isBelow ? Comparison.NotEqual : Comparison.Equal, split, least - 1, -offset);
    }

    /// <summary>Passes a condition on <c>x &amp; mask</c>, <c>x - offset</c> or <c>(long)x</c> on to <c>x</c>.</summary>
    private void LookThrough(Op op, Condition condition, long literal, int depth)
    {
        bool isEquality = condition.Comparison is Comparison.Equal or Comparison.NotEqual;
        if (isEquality && IsMask(op, out ValueId masked, out long mask))
        {
            if (condition.Comparison == Comparison.NotEqual && (!long.IsPow2(mask) || (literal & ~mask) != 0))
                return;
            long ones = mask & (condition.Comparison == Comparison.Equal ? literal : ~literal);
            if (ones != 0)
                Refine(masked, new Op { Flags = OpFlags.BitsSet, Immediate = ones }, []);
            if (ones != mask)
                Refine(masked, new Op { Flags = OpFlags.BitsClear, Immediate = mask & ~ones }, []);
        }
        else if (IsOffset(op, out ValueId inner, out long offset))
        {
            if (isEquality)
            {
                AssumeAgainstLiteral(inner, condition, op.Type.Wrap(literal + offset), depth);
            }
            else if (condition.IsUnsigned && literal > 0)
            {
                // The range check (uint)(x - low) <= high - low, or its negation.
                bool isWithin = condition.Allows(Comparison.Less);
                long last = condition.Allows(Comparison.Equal) == isWithin ? literal : literal - 1;
                AssumeShiftedBounds(inner, isWithin ? Comparison.Equal : Comparison.NotEqual, 0, last, offset);
            }
        }
        else if (op.Code == Opcode.Convert && Body[Body.Operand(op, 0)].Type is { IsInteger: true } narrow
            && narrow.Bits < op.Type.DeclaredBits && op.Type.DeclaredBits == op.Type.Bits)
        {
            // Extending the sign keeps both orders; extending with zeros turns both into the unsigned one.
            bool byZeros = op.Has(OpFlags.Unsigned);
            long wrapped = IrType.Integer(narrow.Bits, narrow.Bits, isUnsigned: false).Wrap(literal);
            condition = condition with { Type = narrow, IsUnsigned = condition.IsUnsigned || byZeros };
            if (byZeros ? (ulong)literal <= narrow.Mask : wrapped == literal)
                AssumeAgainstLiteral(Body.Operand(op, 0), condition, wrapped, depth);
        }
    }

    private void AssumeBounds(ValueId value, Comparison comparison, long low, long high)
    {
        AssumeShiftedBounds(value, comparison, low, high, 0);
        if (IsOffset(Body[writer.Root(value)], out ValueId inner, out long offset))
            AssumeShiftedBounds(inner, comparison, low, high, offset);
    }

    private void AssumeShiftedBounds(ValueId value, Comparison comparison, long low, long high, long offset)
    {
        int bits = Body[value].Type.Bits;
        var type = IrType.Integer(bits, bits, isUnsigned: false);
        (low, high) = (type.Wrap(low + offset), type.Wrap(high + offset));
        if (low <= high && NextHolder(value, writer.FirstHolder(writer.Root(value)), MaxHolders, out _, out _) >= 0)
            Refine(value, new Op { Comparison = comparison }, [Literal(type, low), Literal(type, high)]);
    }

    /// <summary>Whether an op computes <c>inner - offset</c>.</summary>
    private bool IsOffset(in Op op, out ValueId inner, out long offset)
    {
        (inner, offset) = (ValueId.None, 0);
        if (op.Code is not (Opcode.Add or Opcode.Subtract) || !op.Type.IsInteger
            || !writer.IsLiteral(Body.Operand(op, 1), out offset))
            return false;
        (inner, offset) = (Body.Operand(op, 0), op.Code == Opcode.Add ? -offset : offset);
        return true;
    }

    /// <summary>Whether an op computes <c>inner &amp; mask</c>, in either order.</summary>
    private bool IsMask(in Op op, out ValueId inner, out long mask)
    {
        (inner, mask) = (ValueId.None, 0);
        for (int i = 0; op.Code == Opcode.And && inner.IsNone && i < 2; i++)
            inner = writer.IsLiteral(Body.Operand(op, 1 - i), out mask) ? Body.Operand(op, i) : inner;
        return !inner.IsNone;
    }

    private ValueId Literal(IrType type, long literal)
    {
        ValueId value = writer.AppendNew(Opcode.Constant, type, SlotId.None, _origin, 0, out _);
        Body.Edit(value).Immediate = literal;
        return value;
    }

    private static Op Pi(Condition condition) =>
        new() { Comparison = condition.Comparison, Flags = condition.IsUnsigned ? OpFlags.Unsigned : OpFlags.None };

    /// <summary>
    /// Gives every live holder of a value a pi, with the comparison, flags and immediate of <paramref name="pi"/>.
    /// </summary>
    private void Refine(ValueId value, Op pi, ReadOnlySpan<ValueId> others)
    {
        int firstNew = Body.OpCount, link = writer.FirstHolder(writer.Root(value)), tries = MaxHolders;
        while (link >= 0 && (tries = NextHolder(value, link, tries, out link, out SlotId slot)) >= 0)
        {
            ValueId held = writer.Tables.Get(_table, slot);
            bool provesNotNull = Body[held].Type.Kind == TypeKind.Reference && pi.Comparison == Comparison.NotEqual;
            if (held.Index >= firstNew)
                continue;
            (pi.Code, pi.Type, pi.Slot, pi.Origin, pi.Block, pi.Detail) =
                (Opcode.Pi, Body[slot].Type, slot, _origin, writer.Block, _edge);
            pi.Flags |= OpFlags.Implicit;
            ValueId refined = writer.Append(pi, 1 + others.Length, out Span<ValueId> operands);
            operands[0] = held;
            for (int i = 0; i < others.Length; i++)
                operands[i + 1] = others[i];
            writer.MarkRefinement(refined, held);
            if (provesNotNull)
                writer.SetNotNull(refined);
            writer.Tables.Set(ref _table, slot, refined);
        }
    }

    /// <summary>Finds the next slot on a list that still holds a value and will be read. Returns the tries left, or -1.</summary>
    private int NextHolder(ValueId value, int link, int tries, out int next, out SlotId slot)
    {
        for ((next, slot) = (link, SlotId.None); next >= 0 && tries-- > 0;)
        {
            (slot, next) = writer.Holder(next);

            // Nearly every method dereferences "this", and nobody asks whether it is null.
            bool isWanted = _edge >= 0
                ? writer.Usage.LiveIn(Body.Flow.Graph.Target(_edge)).Contains(slot.Index)
                : writer.Usage.MayBeLiveAfter(_slotFormOp, writer.Block.Index, slot);
            if ((isWanted || RefinesDeadSlots) && !Body[slot].Has(SlotFlags.Receiver)
                && writer.Tables.Get(_table, slot) is { IsNone: false } held && writer.Root(held) == writer.Root(value))
                return tries;
        }

        return -1;
    }
}
