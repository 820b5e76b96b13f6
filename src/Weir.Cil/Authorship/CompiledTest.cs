using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// A comparison or branch that may stand for a test in the source, with a compiler's detours through variables undone.
/// </summary>
/// <param name="Op">The comparison, branch or load.</param>
/// <param name="Offset">An instruction of the statement that it is part of.</param>
/// <param name="Left">What is tested.</param>
/// <param name="Comparison">The relation under which the op yields 1 or takes its first edge.</param>
/// <param name="Right">What it is compared with; none for zero or null.</param>
internal sealed record CompiledTest(ValueId Op, int Offset, ValueId Left, Comparison Comparison, ValueId Right)
{
    /// <summary>
    /// Whether it asks only if a value is zero or null. <see cref="Comparison"/> is then "equal" or "not equal".
    /// </summary>
    public bool IsZeroTest { get; private init; }

    /// <summary>Whether a compiler is known to emit the like by itself.</summary>
    public bool IsSuspect { get; init; }

    public static IEnumerable<CompiledTest> AllIn(CompiledMethod method)
    {
        for (int i = 0; i < method.Body.OpCount; i++)
        {
            // An implicit op is one of the copies that jump threading made, and knows of only one path.
            Op op = method.Body.Ops[i];
            if (op.Code is Opcode.Compare or Opcode.Branch && !op.Has(OpFlags.Implicit)
                && Read(method, new ValueId(i)) is { } test && !test.PassesOnOutcome(method) && !test.IsLiteral(method))
                yield return test;
            foreach (CompiledTest operand in IsLogical(method, op) ? OperandsOf(method, new ValueId(i)) : [])
                yield return operand;
        }
    }

    /// <summary>If it tests the result of <c>isinst</c>, the object; else none.</summary>
    public ValueId CastObject(CompiledMethod method)
    {
        Body body = method.Body;
        ValueId store = method.StoreBefore(Left), value = store.IsNone ? Left : body.Operand(body[store], 0);
        bool isCast = IsZeroTest && body[value].Code == Opcode.TryCast && method.InOneStatement(body[value].Origin, Offset);
        return isCast ? body.Operand(body[value], 0) : ValueId.None;
    }

    /// <summary>
    /// Whether an operand is what a <c>Nullable</c> holds, which a lifted operator compares before it asks for <c>HasValue</c>.
    /// </summary>
    public bool UnwrapsNullable(CompiledMethod method) => method.MemberOf(method.Unconverted(Left)) == "GetValueOrDefault"
        || (!Right.IsNone && method.MemberOf(method.Unconverted(Right)) == "GetValueOrDefault");

    /// <summary>
    /// The variables that a logical operator tests. Those of <c>a &amp;= b</c> are not tested, but compile alike.
    /// </summary>
    private static IEnumerable<CompiledTest> OperandsOf(CompiledMethod method, ValueId logical)
    {
        Body body = method.Body;
        ValueId left = body.Operand(body[logical], 0), right = body.Operand(body[logical], 1);
        bool isUpdate = body.Ops[logical.Index + 1].Code == Opcode.Convert && method.IsBoolean(left)
            && body.Ops[logical.Index + 2].Slot == body[left].Slot;
        bool isSuspect = isUpdate || !(body[left].Code == Opcode.Compare || method.IsBranchedOn(logical));
        return new[] { left, right }.Where(method.IsBoolean).Select(load =>
            new CompiledTest(load, body[load].Origin, load, Comparison.NotEqual, ValueId.None)
            {
                IsZeroTest = true,
                IsSuspect = isSuspect,
            });
    }

    private static CompiledTest? Read(CompiledMethod method, ValueId id)
    {
        Body body = method.Body;
        Op op = body[id];
        ValueId left = body.Operand(op, 0), right = op.Code == Opcode.Compare ? body.Operand(op, 1) : ValueId.None;
        Comparison comparison = right.IsNone ? Comparison.NotEqual : op.Comparison;
        bool isAgainstZero = right.IsNone
            || (body[method.Unconverted(right)] is { Code: Opcode.Constant, Immediate: 0 }
                && body[right].Type.Kind != TypeKind.Float);
        if (isAgainstZero && op.Has(OpFlags.Unsigned) && comparison is Comparison.Greater or Comparison.LessOrEqual)
            comparison ^= Comparison.Less;
        bool isZeroTest = isAgainstZero && comparison is Comparison.Equal or Comparison.NotEqual;

        // A Debug build stores each condition in a variable of its own, and branches on that in hidden code. A copy that jump
        // threading made sees only one of the values of its variable, so it can stand for a test of that value and no more.
        int offset = op.Origin;
        bool isCopy = false;
        while (isZeroTest && method.IsBoolean(left) && method.StoreBefore(left) is { IsNone: false } store
            && (method.IsCopy(left) || method.NameOf(body[store].Slot, offset) is null))
        {
            isCopy |= method.IsCopy(left);
            (offset, left) = (body[store].Origin, body.Operand(body[store], 0));
            if (body[left].Has(OpFlags.Implicit))
                left = method.Unconverted(left);
        }

        if (method.IsCopy(left) || (isCopy && body[left].Code == Opcode.Constant))
            return null;
        return new CompiledTest(id, offset, left, comparison, right) { IsZeroTest = isZeroTest };
    }

    /// <summary>Whether it only negates, or branches on, the outcomes of other tests.</summary>
    private bool PassesOnOutcome(CompiledMethod method) => IsZeroTest && method.Body[Left] is var left
        && (left.Code == Opcode.Compare || IsLogical(method, left) || (left.Code is Opcode.And or Opcode.Or or Opcode.Xor
            && (method.Body[method.Body.Operand(left, 0)].Code == Opcode.Compare
                || method.Body[method.Body.Operand(left, 1)].Code == Opcode.Compare)));

    /// <summary>C# compiles <c>a &amp;&amp; b</c> and <c>a || b</c> without a branch if <c>b</c> is a variable.</summary>
    private static bool IsLogical(CompiledMethod method, Op op) =>
        op.Code is Opcode.And or Opcode.Or && method.IsBoolean(method.Body.Operand(op, 1));

    /// <summary>
    /// A literal from an earlier statement does not count: it is a variable that an optimised build keeps on the stack.
    /// </summary>
    private bool IsLiteral(CompiledMethod method) => IsLiteral(method, Left) && (Right.IsNone || IsLiteral(method, Right));

    private bool IsLiteral(CompiledMethod method, ValueId value) =>
        method.Body[method.Unconverted(value)] is { Code: Opcode.Constant or Opcode.String } literal
            && method.InOneStatement(literal.Origin, Offset);
}
