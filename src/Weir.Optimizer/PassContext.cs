using Weir.Analyses;
using Weir.Core;
using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>One thing that a pass did.</summary>
/// <param name="Pass">The pass's name.</param>
/// <param name="Origin">The <see cref="Op.Origin"/> of the op that it concerned.</param>
/// <param name="What">What happened to it.</param>
internal readonly record struct Change(string Pass, int Origin, string What);

/// <summary>
/// What a pass works with. It reads the slot form, and facts through the SSA form, neither of which changes while it runs; its
/// edits are made when it returns.
/// </summary>
internal sealed class PassContext
{
    private readonly List<Change> _changes = [];
    private readonly SlotCursor _cursor = new();
    private int[] _useCounts = [];
    private ValueId[] _lastUsers = [];
    private bool _hasUses;
    private bool _hasCursor;
    private string _pass = "";

    public PassContext(bool hasJit) => HasJit = hasJit;

    /// <summary>The method, with its analyses.</summary>
    public Workspace Method { get; private set; } = null!;

    /// <summary>Its slot form.</summary>
    public Body Body => Method.Body;

    /// <summary>Its SSA form.</summary>
    public SsaForm Ssa => Method.Ssa;

    /// <summary>Records the edits.</summary>
    public BodyEditor Editor { get; } = new();

    /// <summary>Whether a JIT optimises the code again before it runs.</summary>
    public bool HasJit { get; }

    /// <summary>The ops of the blocks that the entry reaches, in the order of the flow.</summary>
    public OpWalk Ops => new(Body);

    public IReadOnlyList<Change> Changes => _changes;

    /// <summary>Says in the report what happens to an op, in a few words.</summary>
    public void Note(ValueId op, string what) => _changes.Add(new Change(_pass, Body[op].Origin, what));

    /// <summary>What a value analysis knows of an op of the slot form.</summary>
    public ref readonly T Fact<T>(Analysis<ValueFacts<T>> analysis, ValueId op)
        where T : struct, ILattice<T> => ref Method.Solve(analysis)[Ssa.ValueOf(op)];

    /// <summary>The number of times that a value is an operand.</summary>
    public int UseCount(ValueId value)
    {
        CountUses();
        return _useCounts[value.Index];
    }

    /// <summary>The op that uses a value, if it is used just once; else none.</summary>
    public ValueId OnlyUser(ValueId value) => UseCount(value) == 1 ? _lastUsers[value.Index] : ValueId.None;

    /// <summary>Whether two ops of the slot form are sure to give the same value.</summary>
    public bool AreSame(ValueId left, ValueId right) =>
        left == right || Ssa.Root(Ssa.ValueOf(left)) == Ssa.Root(Ssa.ValueOf(right));

    /// <summary>
    /// The root of the SSA value that a variable holds before an op; none if that is not known. Ask in the order of
    /// <see cref="Ops"/>.
    /// </summary>
    public ValueId HeldBy(SlotId slot, ValueId before)
    {
        if (!_hasCursor)
            _cursor.Reset(Ssa);
        _hasCursor = true;
        return _cursor.MoveTo(new ProgramPoint(before, IsAfter: false)) && _cursor.ValueOf(slot) is { IsNone: false } held
            ? Ssa.Root(held)
            : ValueId.None;
    }

    /// <summary>Whether a variable is one that the person named, rather than the compiler or a pass.</summary>
    public bool IsNamed(SlotId slot, ValueId at) =>
        Method.Source.HasSource && Method.Source.NameOf(slot, Body[at].Origin) is not null;

    /// <summary>Replaces an op, with its effect, by a value, and notes it.</summary>
    public void Substitute(ValueId op, ValueId by, string what)
    {
        Editor.Substitute(op, by);
        Note(op, what);
    }

    public void Start(Workspace method)
    {
        (Method, _hasUses, _hasCursor) = (method, false, false);
        _changes.Clear();
        Editor.Reset(method.Body);
    }

    /// <summary>Runs a pass and makes its edits. Returns whether there were any.</summary>
    public bool Run(Pass pass)
    {
        _pass = pass.Name;
        pass.Run(this);
        if (!Editor.HasEdits)
            return false;
        Editor.Apply();
        Method.ForgetForms();
        _hasUses = _hasCursor = false;
        return true;
    }

    private void CountUses()
    {
        if (_hasUses)
            return;
        ReadOnlySpan<Op> ops = Body.Ops;
        Buffers.Take(ref _useCounts, ops.Length, 0);
        Buffers.Reserve(ref _lastUsers, ops.Length);
        for (int user = 0; user < ops.Length; user++)
        {
            foreach (ValueId operand in Body.Operands(ops[user]))
                (_useCounts[operand.Index], _lastUsers[operand.Index]) = (_useCounts[operand.Index] + 1, new ValueId(user));
        }

        _hasUses = true;
    }
}
