using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// An assignment <c>i := i + amount</c> or <c>i := i - amount</c>, where the amount is a literal or an invariant variable.
/// </summary>
internal readonly record struct Step(ValueId Store, ValueId Amount, bool IsSubtracted);

/// <summary>
/// <c>Scale * Factor * Variable + Offset + Addend</c> in wrapping arithmetic. The factor and addend are invariant variables, or
/// none.
/// </summary>
internal readonly record struct Linear(SlotId Variable, long Scale, SlotId Factor, long Offset, SlotId Addend)
{
    public bool HasOnlyLiterals => Factor.IsNone && Addend.IsNone;
}

/// <summary>The induction variables of one loop.</summary>
/// <param name="Loop">The loop.</param>
/// <param name="Basic">The variables that it changes only by steps, with those steps.</param>
/// <param name="Derived">The ops whose value is a linear function of what a basic variable holds when they run.</param>
internal sealed record Inductions(
    Loop Loop, OrderedDictionary<SlotId, List<Step>> Basic, OrderedDictionary<ValueId, Linear> Derived);

/// <summary>
/// Basic and derived induction variables (Allen, Cocke and Kennedy 1981), in two passes over each loop. Every relation holds
/// modulo the width, so it is true even if a value wraps.
/// </summary>
internal sealed class InductionVariables(Workspace workspace) : ExplainedSolution(workspace)
{
    private readonly SlotCursor _cursor = new();

    /// <summary>For a value of the SSA form: its function, and the value of the variable that it is a function of.</summary>
    private readonly Dictionary<ValueId, (Linear Function, ValueId Of)> _functions = [];

    public static Analysis<InductionVariables> Definition { get; } =
        new("induction-variables", "variables that a loop changes by fixed steps, and linear functions of them", isSet: false,
            method => new InductionVariables(method));

    public List<Inductions> Loops { get; } = [];

    private SsaForm Ssa => Workspace.Ssa;

    public override long CountFound() => Loops.Sum(loop => loop.Basic.Count + DerivedAssignments(loop).Count());

    protected override IEnumerable<(ValueId Op, Fact Fact)> Explain()
    {
        foreach (Inductions loop in Loops)
        {
            foreach (var (slot, step) in loop.Basic.SelectMany(basic => basic.Value, (basic, step) => (basic.Key, step)))
            {
                if (NameOf(slot, step.Store) is { } name && TextOf(step.Amount) is { } amount)
                    yield return (step.Store,
                        new Fact(name,
                            $"basic in {loop.Loop.Name(Workspace)}; step {(step.IsSubtracted ? "-" : "")}{amount}".Replace(
                                "step --", "step ")));
            }

            foreach (var (store, function) in DerivedAssignments(loop))
            {
                if (NameOf(Body[store].Slot, store) is { } name && Spell(function, store) is { } text)
                    yield return (store, new Fact(name, $"derived in {loop.Loop.Name(Workspace)}; {text}"));
            }
        }
    }

    private protected override Effort Compute()
    {
        Loops.Clear();
        long visits = 0;
        foreach (Loop loop in Loop.AllOf(Body.Flow))
        {
            _cursor.Reset(Ssa);
            _functions.Clear();
            var found = new Inductions(loop, [], []);
            List<ValueId> ops = OpsOf(loop);
            FindBasic(found, ops);
            if (found.Basic.Count > 0)
                Loops.Add(FindDerived(found, ops));
            visits += ops.Count;
        }

        return new Effort(visits, Widened: false, Exhausted: false);
    }

    private List<ValueId> OpsOf(Loop loop)
    {
        var ops = new List<ValueId>();
        foreach (int block in loop.Blocks)
        {
            for (var (op, end) = Body[new BlockId(block)]; op < end; op++)
                ops.Add(new ValueId(op));
        }

        return ops;
    }

    private void FindBasic(Inductions found, List<ValueId> ops)
    {
        var others = new HashSet<SlotId>();
        foreach (ValueId store in ops.Where(op => Body[op].Code == Opcode.StoreSlot))
        {
            SlotId slot = Body[store].Slot;
            if (AsStep(found.Loop, store) is not { } step)
                others.Add(slot);
            else if (!found.Basic.TryAdd(slot, [step]))
                found.Basic[slot].Add(step);
        }

        foreach (SlotId slot in others)
            found.Basic.Remove(slot);
    }

    private Step? AsStep(Loop loop, ValueId store)
    {
        Op sum = Body[Body.Operand(Body[store], 0)];
        if (sum.Code is not (Opcode.Add or Opcode.Subtract) || !sum.Type.IsInteger)
            return null;
        for (int own = 0; own < (sum.Code == Opcode.Add ? 2 : 1); own++)
        {
            ValueId load = Body.Operand(sum, own), amount = Body.Operand(sum, 1 - own);
            if (Body.IsVariable(Body[load]) && Body[load].Slot == Body[store].Slot
                && Holds(store, Body[store].Slot, Ssa.ValueOf(load))
                && loop.IsInvariant(Ssa, amount) && !Ssa.MayReadUnassigned(Body[store].Slot))
                return new Step(store, amount, sum.Code == Opcode.Subtract);
        }

        return null;
    }

    private Inductions FindDerived(Inductions found, List<ValueId> ops)
    {
        foreach (ValueId value in ops)
        {
            ref readonly Op op = ref Body[value];
            if (!op.Type.IsInteger)
                continue;
            ValueId root = Ssa.Root(Ssa.ValueOf(value));
            if (op.Code == Opcode.LoadSlot && found.Basic.ContainsKey(op.Slot))
                _functions[root] = (new Linear(op.Slot, 1, SlotId.None, 0, SlotId.None), Ssa.ValueOf(value));
            else if (op.IsArithmetic && !op.Has(OpFlags.MayThrow) && Combine(found.Loop, op) is { } combined)
                _functions[root] = combined;
            if (_functions.TryGetValue(root, out var known) && Holds(value, known.Function.Variable, known.Of))
                found.Derived[value] = known.Function;
        }

        return found;
    }

    private (Linear Function, ValueId Of)? Combine(Loop loop, in Op op)
    {
        for (int own = 0; own < op.OperandCount; own++)
        {
            ValueId other = Body.Operands(op)[^(own + 1)];
            if (!_functions.TryGetValue(Ssa.Root(Ssa.ValueOf(Body.Operand(op, own))), out var known))
                continue;
            Linear f = known.Function;
            long? literal = Body.LiteralOf(other);
            SlotId variable = loop.IsInvariant(Ssa, other) ? Body[other].Slot : SlotId.None;
            Linear? result = (op.Code, own) switch
            {
                (Opcode.Add, _) when literal is long c => f with { Offset = f.Offset + c },
                (Opcode.Add, _) when !variable.IsNone && f.Addend.IsNone => f with { Addend = variable },
                (Opcode.Subtract, 0) when literal is long c => f with { Offset = f.Offset - c },
                (Opcode.Subtract, 1) when literal is long c && f.Addend.IsNone =>
                    f with { Scale = -f.Scale, Offset = c - f.Offset },
                (Opcode.Negate, _) => Times(f, -1),
                (Opcode.Multiply, _) when literal is long c => Times(f, c),
                (Opcode.Multiply, _) when !variable.IsNone && f.HasOnlyLiterals && f.Offset == 0 => f with { Factor = variable },
                (Opcode.ShiftLeft, 0) when literal >= 0 && literal < op.Type.Bits => Times(f, 1L << (int)literal),
                _ => null,
            };
            if (result is { } linear)
                return (linear with { Scale = op.Type.Wrap(linear.Scale), Offset = op.Type.Wrap(linear.Offset) }, known.Of);
        }

        return null;

        static Linear? Times(Linear f, long factor) =>
            f.Addend.IsNone ? f with { Scale = f.Scale * factor, Offset = f.Offset * factor } : null;
    }

    private bool Holds(ValueId at, SlotId slot, ValueId value) =>
        _cursor.MoveTo(new ProgramPoint(at, IsAfter: false)) && _cursor.ValueOf(slot) is { IsNone: false } held
            && Ssa.Unrefined(held) == Ssa.Unrefined(value);

    private IEnumerable<(ValueId Store, Linear Function)> DerivedAssignments(Inductions loop) =>
        OpsOf(loop.Loop)
            .Where(op => Body[op].Code == Opcode.StoreSlot && !loop.Basic.ContainsKey(Body[op].Slot)
                && loop.Derived.ContainsKey(Body.Operand(Body[op], 0)))
            .Select(store => (store, loop.Derived[Body.Operand(Body[store], 0)]));

    private string? Spell(Linear f, ValueId at)
    {
        string?[] names = [.. new[] { f.Factor, f.Variable, f.Addend }.Select(slot => slot.IsNone ? "" : NameOf(slot, at))];
        string scale = f.Scale switch { 1 => "", -1 => "-", _ => $"{Literals.Spell(IrType.Int64, f.Scale)} * " };
        string offset = f.Offset == 0 ? "" : $" + {Literals.Spell(IrType.Int64, f.Offset)}".Replace("+ -", "- ");
        return names.Contains(null)
            ? null : $"{scale}{(f.Factor.IsNone ? "" : $"{names[0]} * ")}{names[1]}{(f.Addend.IsNone ? "" : $" + {names[2]}")}{offset}";
    }
}
