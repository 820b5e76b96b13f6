using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>
/// What the passes on sets of expressions share: a new variable for each expression that they reuse. They take only single
/// operators on variables and literals; once such an operator has become a variable, the next round takes the one around it.
/// </summary>
internal sealed class ExpressionTemporaries
{
    private readonly PassContext _pass;
    private readonly Dictionary<int, SlotId> _slots = [];
    private BitSet _eligible;

    /// <summary><paramref name="willMove"/> leaves out the expressions that may throw.</summary>
    public ExpressionTemporaries(PassContext pass, bool willMove)
    {
        (_pass, Expressions) = (pass, pass.Method.Universes.Expressions);
        Expressions.Refresh();
        BitSet seen = default, unfit = default;
        foreach (ValueId value in Expressions.IsTooLarge ? default : pass.Ops)
        {
            if (!pass.Body[value].IsArithmetic || Expressions.EstablishedBy(value) is not (var member and >= 0))
                continue;
            if (!IsSimple(pass.Body, pass.Body[value]) || (willMove && !pass.Body.NeverThrows(pass.Body[value])))
                unfit.Add(member);
            (seen.Contains(member) ? ref _eligible : ref seen).Add(member);
        }

        _eligible.ExceptWith(unfit);
    }

    public Expressions Expressions { get; }

    /// <summary>The expressions that can be reused, and stand more than once.</summary>
    public ref readonly BitSet Eligible => ref _eligible;

    /// <summary>The eligible expression that an op computes, or -1.</summary>
    public int MemberOf(ValueId op) =>
        _pass.Body[op].IsArithmetic && Expressions.EstablishedBy(op) is var member and >= 0 && _eligible.Contains(member)
            ? member
            : -1;

    /// <summary>
    /// The ops of a block that compute an eligible expression for the first time, from the values that the block starts with.
    /// </summary>
    public List<ValueId> UpwardExposed(BlockId block)
    {
        var exposed = new List<ValueId>();
        BitSet closed = default;
        for (var (op, end) = _pass.Body[block]; op < end; op++)
        {
            if (MemberOf(new ValueId(op)) is var member and >= 0 && !closed.Contains(member))
            {
                exposed.Add(new ValueId(op));
                closed.Add(member);
            }
            else if (_pass.Body.Ops[op].Code == Opcode.StoreSlot)
            {
                closed.UnionWith(Expressions.Mentioning(_pass.Body.Ops[op].Slot));
            }
        }

        return exposed;
    }

    /// <summary>Computes an expression into its variable.</summary>
    public void Compute(int member, ValueId before) =>
        _pass.Editor.Store(before, SlotOf(member), _pass.CopyTree(Expressions.FirstOpOf(member), before));

    /// <summary>Reads the variable instead of computing.</summary>
    public void Reuse(ValueId op, string what) => _pass.Substitute(op, _pass.Editor.Load(op, SlotOf(MemberOf(op))), what);

    /// <summary>Makes the other computations of each expression that has a variable keep it up to date.</summary>
    public void SaveAllBut(HashSet<ValueId> reused)
    {
        foreach (ValueId op in _pass.Ops)
        {
            if (_slots.TryGetValue(MemberOf(op), out SlotId slot) && !reused.Contains(op))
                _pass.Editor.Store(_pass.Editor.After(op), slot, op);
        }
    }

    /// <summary>One operator on literals, and on variables that are loaded in its own block.</summary>
    private static bool IsSimple(Body body, in Op op)
    {
        foreach (ValueId operand in body.Operands(op))
        {
            if (!(body.IsVariable(body[operand]) && body[operand].Block == op.Block)
                && !Expressions.IsLiteral(body, body[operand], out _))
                return false;
        }

        return body.IsPlainArithmetic(op);
    }

    private SlotId SlotOf(int member) =>
        _slots.TryGetValue(member, out SlotId slot) ? slot : _slots[member] =
            _pass.Editor.NewSlot(_pass.Body[Expressions.FirstOpOf(member)].Type);
}
