using Weir.Analyses;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// Strength reduction and test replacement (Allen, Cocke and Kennedy 1981). A product that is a linear function of a basic
/// induction variable becomes a variable of its own, which steps when that one does; this is exact modulo the width. If the basic
/// variable then only counts, its tests move to the new one where ranges show that neither side can wrap, and it is dead.
/// </summary>
internal sealed class InductionStrengthReduction(PassContext pass, Inductions inductions, ValueId preheader)
{
    private readonly Body _body = pass.Body;
    private readonly BodyEditor _editor = pass.Editor;
    private readonly OrderedDictionary<Linear, SlotId> _reduced = [];

    public static void Run(PassContext pass)
    {
        if (!pass.Body.Flow.Order.HasCycles)
            return;

        // Inner loops come first. A loop around one that has changed waits for the next round.
        var changed = new List<Loop>();
        foreach (Inductions loop in Enumerable.Reverse(pass.Method.Solve(InductionVariables.Definition).Loops))
        {
            List<ValueId> products = Products(pass, loop);
            if (products.Count == 0 || changed.Exists(inner => loop.Loop.Contains(inner.Head.Index))
                || pass.Preheader(loop.Loop) is not { IsNone: false } preheader)
                continue;
            changed.Add(loop.Loop);
            new InductionStrengthReduction(pass, loop, preheader).Reduce(products);
        }
    }

    /// <summary>The greatest linear trees that hold a product. A variable with several steps would cost a sum for each.</summary>
    private static List<ValueId> Products(PassContext pass, Inductions loop)
    {
        var products = new OrderedDictionary<ValueId, bool>();
        foreach (var (value, function) in loop.Derived)
        {
            ref readonly Op op = ref pass.Body[value];
            if (!op.IsArithmetic || loop.Basic[function.Variable].Count > 1)
                continue;
            bool holdsProduct = op.Code is Opcode.Multiply or Opcode.ShiftLeft;
            foreach (ValueId operand in pass.Body.Operands(op))
                holdsProduct |= pass.UseCount(operand) == 1 && products.Remove(operand);
            if (holdsProduct)
                products[value] = true;
        }

        return [.. products.Keys];
    }

    private void Reduce(List<ValueId> products)
    {
        foreach (ValueId product in products)
            pass.Substitute(product, _editor.Load(product, VariableFor(inductions.Derived[product], _body[product].Type)),
                "steps with the loop's counter");
        foreach (var family in _reduced.Where(entry => entry.Key is { HasOnlyLiterals: true, Scale: not 0 })
            .GroupBy(entry => entry.Key.Variable))
            ReplaceTests(family.First().Key, family.First().Value, [.. products]);
    }

    private SlotId VariableFor(Linear function, IrType type)
    {
        if (_reduced.TryGetValue(function, out SlotId slot))
            return slot;
        slot = _reduced[function] = _editor.NewSlot(type);
        _editor.Store(preheader, slot, Evaluate(function, type, _editor.Load(preheader, function.Variable)));

        Step step = inductions.Basic[function.Variable][0];
        ValueId after = _editor.After(step.Store), old = _editor.Load(after, slot);
        ValueId stride = Image(function with { Offset = 0, Addend = SlotId.None }, type, step.Amount, after);
        _editor.Store(after, slot, _editor.Insert(after, step.IsSubtracted ? Opcode.Subtract : Opcode.Add, type, [old, stride]));
        return slot;
    }

    /// <summary>The function of a literal or an invariant variable, for use at an op of the loop.</summary>
    private ValueId Image(Linear function, IrType type, ValueId invariant, ValueId at)
    {
        if (function.HasOnlyLiterals && _body.LiteralOf(invariant) is long literal)
            return _editor.Constant(at, type, type.Wrap(function.Scale * literal + function.Offset));
        SlotId slot = _editor.NewSlot(type);
        _editor.Store(preheader, slot, Evaluate(function, type, pass.CopyTree(invariant, preheader)));
        return _editor.Load(at, slot);
    }

    private ValueId Evaluate(Linear function, IrType type, ValueId value)
    {
        if (function.Scale != 1)
            value = _editor.Insert(preheader, Opcode.Multiply, type, [value, _editor.Constant(preheader, type, function.Scale)]);
        if (!function.Factor.IsNone)
            value = _editor.Insert(preheader, Opcode.Multiply, type, [value, _editor.Load(preheader, function.Factor)]);
        if (function.Offset != 0)
            value = _editor.Insert(preheader, Opcode.Add, type, [value, _editor.Constant(preheader, type, function.Offset)]);
        return function.Addend.IsNone
            ? value
            : _editor.Insert(preheader, Opcode.Add, type, [value, _editor.Load(preheader, function.Addend)]);
    }

    private void ReplaceTests(Linear function, SlotId reduced, HashSet<ValueId> products)
    {
        SlotId counter = function.Variable;
        if (inductions.Loop.ExitTargets().Exists(exit => pass.Ssa.Usage.LiveIn(exit).Contains(counter.Index)))
            return;
        ValueId ownSum = _body.Operand(_body[inductions.Basic[counter][0].Store], 0);
        var tests = new List<(ValueId Test, ValueId Load)>();
        foreach (ValueId load in inductions.Derived.Keys.Where(op => _body[op].Code == Opcode.LoadSlot
            && _body[op].Slot == counter))
        {
            ValueId user = pass.OnlyUser(load), top = user;
            while (!top.IsNone && !products.Contains(top) && inductions.Derived.ContainsKey(top))
                top = pass.OnlyUser(top);
            if ((user == ownSum && pass.UseCount(ownSum) == 1) || products.Contains(top))
                continue;
            if (user.IsNone || !CanReplace(function, user, load))
                return;
            tests.Add((user, load));
        }

        foreach (var (test, load) in tests)
        {
            IrType type = IrType.Integer(_body[load].Type.Bits, _body[load].Type.Bits, isUnsigned: false);
            ValueId[] operands = [.. _body.Operands(_body[test]).ToArray()
                .Select(operand => operand == load ? _editor.Load(load, reduced) : Image(function, type, operand, operand))];
            Condition condition = _body[test].Condition(type);
            pass.Substitute(
                test, _editor.Insert(
                    test, _body[test] with { Comparison = (function.Scale > 0 ? condition : condition.Swapped).Comparison },
                    operands), "tests the new counter");
        }
    }

    /// <summary>
    /// An odd scale keeps equality whatever wraps. Otherwise the function must be exact on both sides, and so keep their order.
    /// </summary>
    private bool CanReplace(Linear function, ValueId test, ValueId load)
    {
        ref readonly Op op = ref _body[test];
        if (op.Code != Opcode.Compare || op.Has(OpFlags.Unsigned))
            return false;
        ValueId bound = _body.Operand(op, _body.Operand(op, 0) == load ? 1 : 0);
        return inductions.Loop.IsInvariant(pass.Ssa, bound) && inductions.Loop.Contains(_body[bound].Block.Index)
            && ((op.Comparison is Comparison.Equal or Comparison.NotEqual && long.IsOddInteger(function.Scale))
                || (IsExact(load) && IsExact(bound)));

        bool IsExact(ValueId value) =>
            pass.Fact(Catalog.Ranges, value) is { Bits: > 0 } range && Fits(range.Min, range.Bits) && Fits(range.Max, range.Bits);

        bool Fits(long value, int bits) =>
            ConstantFolder.Limits(bits, isUnsigned: false) is var (min, max)
                && (Int128)function.Scale * value + function.Offset is var image && min <= image && image <= max;
    }
}
