using Weir.Core;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The solution of a value analysis: an element for each value of the SSA form, which holds wherever that value exists.
/// </summary>
/// <typeparam name="T">The lattice of one value.</typeparam>
public abstract class ValueFacts<T> : Solution
    where T : struct, ILattice<T>
{
    private protected T[] _values = [];
    private SlotCursor? _cursor;
    private long _cursorVersion;

    private protected ValueFacts(Workspace workspace)
        : base(workspace)
    {
    }

    private protected abstract bool DescribesDeadVariables { get; }

    /// <summary>The element of a value of the SSA form.</summary>
    public ref readonly T this[ValueId value] => ref _values[value.Index];

    /// <summary>False if the analysis finds that no run enters a block.</summary>
    public abstract bool IsReachable(BlockId block);

    /// <summary>False if the analysis finds that no run takes an edge.</summary>
    public abstract bool IsFeasible(int edge);

    /// <summary>The element of a variable that holds a value. Returns false if that shows the point to be unreachable.</summary>
    private protected abstract bool TryGetHeld(ValueId value, out T element);

    private protected abstract T Unknown(IrType type);

    private protected abstract Fact? Describe(string variable, in T value, IrType type);

    private protected sealed override IReadOnlyList<Fact>? FactsAt(Statement statement, IReadOnlyList<ProgramPoint> points) =>
        FactsAt(statement, points, sharper: null);

    /// <summary>
    /// The same, with the elements that <paramref name="sharper"/> has for the slots wherever they say more. Null rules a point
    /// out.
    /// </summary>
    internal IReadOnlyList<Fact>? FactsAt(
        Statement statement, IReadOnlyList<ProgramPoint> points, Func<ProgramPoint, T[]?>? sharper) =>
        VariablesAt(statement, points, sharper) is { } variables ? Describe(variables, statement.Origin) : null;

    /// <summary>Each slot's element, joined over some points; null if none of them is reached.</summary>
    private protected (T Element, bool IsShown)[]? VariablesAt(
        Statement statement, IReadOnlyList<ProgramPoint> points, Func<ProgramPoint, T[]?>? sharper = null)
    {
        SlotCursor cursor = _cursor ??= new SlotCursor();
        if (_cursorVersion != Version)
            cursor.Reset(Workspace.Ssa);
        _cursorVersion = Version;

        (T Element, bool IsShown)[]? joined = null;
        foreach (ProgramPoint point in points)
        {
            if (!IsReachable(Workspace.Body[point.Op].Block) || !cursor.MoveTo(point) || Read(cursor) is not { } variables
                || (sharper is not null && !Sharpen(variables, sharper(point), cursor)))
                continue;
            for (int slot = 0; joined is not null && slot < joined.Length; slot++)
            {
                T.Join(ref variables[slot].Element, joined[slot].Element);
                variables[slot].IsShown |= joined[slot].IsShown;
            }

            joined = variables;
            foreach (SlotId slot in point.IsAfter ? statement.Assigned : [])
                joined[slot.Index].IsShown = true;
        }

        return joined;
    }

    /// <summary>A dead variable without a value stays unknown: that the fixpoint leaves it out is no loss of precision.</summary>
    private static bool Sharpen((T Element, bool IsShown)[] variables, T[]? elements, SlotCursor cursor)
    {
        for (int i = 0; elements is not null && i < variables.Length; i++)
        {
            if (!cursor.ValueOf(new SlotId(i)).IsNone && Lattice.LessOrEqual(elements[i], variables[i].Element))
                T.Copy(elements[i], ref variables[i].Element);
        }

        return elements is not null;
    }

    private (T Element, bool IsShown)[]? Read(SlotCursor cursor)
    {
        ReadOnlySpan<Slot> slots = Workspace.Body.Slots;
        var variables = new (T Element, bool IsShown)[slots.Length];
        for (int i = 0; i < slots.Length; i++)
        {
            ValueId value = cursor.ValueOf(new SlotId(i));
            if (value.IsNone)
                variables[i].Element = Unknown(slots[i].Type);
            else if (!TryGetHeld(value, out variables[i].Element))
                return null;
            variables[i].IsShown = DescribesDeadVariables || cursor.IsLive(new SlotId(i));
        }

        return variables;
    }

    internal List<Fact> Describe((T Element, bool IsShown)[] variables, int origin)
    {
        // Where one variable hides another of its name, the later slot is the inner one.
        var facts = new List<Fact>();
        var names = new HashSet<string>();
        for (int i = variables.Length - 1; i >= 0; i--)
        {
            Slot slot = Workspace.Body.Slots[i];
            if (!slot.Has(SlotFlags.Temporary) && Workspace.Source.NameOf(new SlotId(i), origin) is { } name && names.Add(name)
                && variables[i].IsShown && Describe(name, variables[i].Element, slot.Type) is { } fact)
                facts.Add(fact);
        }

        facts.Sort((left, right) => string.CompareOrdinal(left.Subject, right.Subject));
        return facts;
    }
}

/// <summary>The part of a solution that is the same in both directions.</summary>
internal abstract class ValueFacts<TAnalysis, T>(Workspace workspace) : ValueFacts<T>(workspace), IClaims, ISketchable
    where TAnalysis : struct, IValueAnalysis<T>
    where T : struct, ILattice<T>
{
    private protected bool[] _isTracked = [];

    public virtual bool IsBackward => false;

    private protected Widening Widening { get; } = new();

    private protected sealed override bool DescribesDeadVariables => TAnalysis.DescribesDeadVariables;

    public sealed override long CountFound()
    {
        ReadOnlySpan<Op> ops = Workspace.Ssa.Body.Ops;
        ReadOnlySpan<bool> isTracked = _isTracked.AsSpan(0, ops.Length);
        long count = 0;
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            if (isTracked[i] && op.Code != Opcode.Constant && !op.Has(OpFlags.Refinement) && IsReachable(op.Block)
                && !_values[i].Equals(TAnalysis.Unknown(op.Type)))
                count++;
        }

        return count;
    }

    public LatticeSketch Sketch() =>
        LatticeSketch.OfValues(Workspace, this, (element, type) => Describe("", element, type)?.Value);

    public Claim ClaimOf(ValueId value) =>
        !IsBackward && T.IsBottom(this[value]) ? Claim.Never : TAnalysis.ToClaim(this[value], Workspace.Ssa.Body[value].Type);

    public Claim[]? ClaimsAt(Statement statement, IReadOnlyList<ProgramPoint> points) => VariablesAt(statement, points)?
        .Select((variable, i) => variable.IsShown && !Workspace.Body.Slots[i].Has(SlotFlags.Temporary)
            ? TAnalysis.ToClaim(variable.Element, Workspace.Body.Slots[i].Type)
            : Claim.None)
        .ToArray();

    /// <summary>Starts each tracked value at bottom. The others, or all if <paramref name="giveUp"/>, are unknown.</summary>
    private protected void Initialise(Body body, bool giveUp)
    {
        ReadOnlySpan<Op> ops = body.Ops;
        Span<T> values = Buffers.Take(ref _values, ops.Length);
        Span<bool> isTracked = Buffers.Take(ref _isTracked, ops.Length);
        for (int i = 0; i < ops.Length; i++)
        {
            ref readonly Op op = ref ops[i];
            bool tracks = isTracked[i] = op.HasResult && !giveUp && TAnalysis.Tracks(op);
            values[i] = tracks || !op.HasResult ? T.Bottom : TAnalysis.Unknown(op.Type);
        }

        if (T.NeedsWidening)
            Widening.Reset(body.Flow.Order.HasCycles ? ops.Length : 0);
    }

    /// <summary>
    /// Where updates read what they write to an array: the same array, or room for a simultaneous round's frozen copy.
    /// </summary>
    private protected TItem[] Visible<TItem>(TItem[] current, int length) =>
        Workspace.Solver.Strategy == Strategy.Simultaneous ? new TItem[length] : current;

    /// <summary>The ops of the SSA form that were written for an op.</summary>
    private protected IEnumerable<int> CounterpartsOf(ValueId op)
    {
        var (start, end) = Workspace.Ssa.CounterpartsOf(op);
        return Enumerable.Range(start, end - start);
    }

    private protected void FreezeValues(T[] frozen)
    {
        for (int i = 0; i < frozen.Length; i++)
            T.Copy(_values[i], ref frozen[i]);
    }

    /// <summary>The ops of the innermost loop around an op, or of its block.</summary>
    private protected static (int Start, int End) OpsOfLoopAround(Body body, int op)
    {
        WeakTopologicalOrder order = body.Flow.Order;
        var (first, end) = order.ComponentAround(body.Ops[op].Block.Index);
        return (body[new BlockId(order.Nodes[first])].Start, body[new BlockId(order.Nodes[end - 1])].End);
    }

    private protected sealed override T Unknown(IrType type) => TAnalysis.Unknown(type);

    private protected sealed override Fact? Describe(string variable, in T value, IrType type) =>
        TAnalysis.Describe(variable, value, type, Workspace.Program);
}
