using Weir.Ir;

namespace Weir.Cil;

// Jump threading (Mueller and Whalley 1995) for the conditions of Debug builds, whose joins would hide from SSA form what a
// branch on "a && b" says of a and b. Each path gets its own copy of the tail that ConditionTails finds, stores and all, ending
// in a plain jump where the path decides the branch. Tails have a bounded length, and are copied once for each way in.
internal sealed partial class MethodLifter
{
    /// <summary>If a tail starts at an offset, lifts a copy of it into the current block, which that ends.</summary>
    /// <param name="offset">Where control goes next.</param>
    /// <param name="isOwnBlock">
    /// Whether the current block is the one of that offset, and so not on a path that could be threaded.
    /// </param>
    private bool TryThread(int offset, bool isOwnBlock)
    {
        if (_localCount == 0 || !_code.HasBranches || !_tails.Follow(ref offset, _region))
            return false;
        bool? truth = null;
        if (_code.At(offset).Family == Family.LoadLocal)
        {
            truth = isOwnBlock ? null : _tails.PatternOutcome(offset, _builder.Origin);
            if (truth is null)
            {
                if (_tails.ShortCircuitOutcome(offset) is not bool skipped)
                    return false;

                // The other way in takes a copy, so only the short circuit leads to the join's own block.
                truth = isOwnBlock ? skipped : null;
            }
        }
        else if (_stack.Depth == 0 || !_builder.TypeOf(_stack.Top).IsHeldLike(IrType.Int32))
        {
            return false;
        }

        if (!_tails.StartsTail(offset, _region))
            return false;
        CopyTail(offset, truth);
        return true;
    }

    private void CopyTail(int offset, bool? truth)
    {
        // A negation or a spill may be a person's code, which this one copy does not stand for.
        OpFlags flags = OpFlags.None;
        for (; _tails.Follow(ref offset, _region); offset = _code.At(offset).End)
        {
            Instruction step = _code.At(_builder.Origin = offset);
            if (step.Family == Family.LoadLocal)
            {
                _stack.Push(_builder.Load(Local(step.Variable)));
                flags |= _code.Has(offset, Marks.Spill) ? OpFlags.Implicit : OpFlags.None;
                continue;
            }

            ValueId value = _stack.Pop();
            if (_builder.Body[value] is { Code: Opcode.Constant, Immediate: 0 or 1 } constant)
                truth = constant.Immediate != 0;
            switch (step.Family)
            {
                case Family.StoreLocal:
                    Assign(Local(step.Variable), value);
                    break;
                case Family.Constant: // With the ceq after it.
                    (_builder.Origin, flags) = (offset = step.End, OpFlags.Implicit);
                    _stack.Push(truth is bool known ? Bit(!known) : IsZero(value));
                    break;
                case Family.BranchTrue or Family.BranchFalse when truth is null:
                    _builder.Edit(Branch(value, step)).Flags = flags;
                    return;
                default:
                    int target = truth == (step.Family == Family.BranchTrue) ? step.Target : step.End;
                    _builder.Edit(_builder.Jump(Edge(target))).Flags = OpFlags.Implicit;
                    return;
            }
        }
    }

    private ValueId Bit(bool value) => _builder.Constant(Shape.ToIr(CilType.Bit), value ? 1 : 0);

    private ValueId IsZero(ValueId value) =>
        _builder.Compare(Shape.ToIr(CilType.Bit), Comparison.Equal, value, Bit(false), OpFlags.Implicit);
}
