using System.Runtime.CompilerServices;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>The types on the stack where a block starts.</summary>
/// <param name="First">Where the <see cref="EvaluationStack"/> keeps them.</param>
/// <param name="Depth">How many there are.</param>
internal readonly record struct StackLayout(int First, int Depth);

/// <summary>
/// The values on the CIL stack. Those that cross from one block to another go through temporary slots, one for each depth and
/// type. A layout only ever widens, and a type can do so three times, so lifting again after each widening ends.
/// </summary>
internal sealed class EvaluationStack
{
    private const int MaxDepth = ushort.MaxValue;
    private const int TypesPerDepth = 16;

    private BodyBuilder _builder = null!;
    private ValueId[] _values = [];
    private IrType[] _layouts = [];
    private Temporary[] _temporaries = [];
    private int _layoutsEnd;
    private int _temporariesEnd;

    public int Depth { get; private set; }

    /// <summary>Whether a layout has widened in this attempt, so that blocks may have been lifted with the wrong types.</summary>
    public bool HasWidened { get; private set; }

    public ValueId Top => Depth > 0 ? _values[Depth - 1] : throw Underflow();

    public void StartMethod() => _layoutsEnd = 0;

    /// <summary>Starts an attempt at a method, with the layouts that earlier attempts found.</summary>
    public void StartAttempt(BodyBuilder builder)
    {
        _builder = builder;
        Depth = _temporariesEnd = 0;
        HasWidened = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(ValueId value)
    {
        if (Depth == _values.Length)
            Grow();
        _values[Depth++] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ValueId Pop() => Depth > 0 ? _values[--Depth] : throw Underflow();

    /// <summary>The top values, deepest first, valid until the next push.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<ValueId> Pop(int count) => Depth >= count ? _values.AsSpan(Depth -= count, count) : throw Underflow();

    public void Clear() => Depth = 0;

    /// <summary>Records the types now on the stack.</summary>
    public StackLayout NewLayout()
    {
        Buffers.Reserve(ref _layouts, _layoutsEnd + Depth);
        for (int i = 0; i < Depth; i++)
            _layouts[_layoutsEnd++] = Coercions.OnStack(_builder.TypeOf(_values[i]));
        return new StackLayout(_layoutsEnd - Depth, Depth);
    }

    /// <summary>Stores the stack where a block with the given layout will load it.</summary>
    public void Spill(StackLayout layout)
    {
        if (layout.Depth != Depth)
            throw _builder.Invalid($"the stack has {Depth} values here, and {layout.Depth} on another path to the same place.");
        for (int i = 0; i < Depth; i++)
        {
            ref IrType type = ref _layouts[layout.First + i];
            IrType common = _builder.Common(type, _builder.TypeOf(_values[i]));
            HasWidened |= common != type;
            ref Temporary temporary = ref TemporaryFor(i, type = common);
            if (temporary.Holds == _values[i])
                continue;
            temporary.Holds = _values[i];
            _builder.Edit(_builder.Store(temporary.Slot, _builder.Widen(_values[i], type))).Flags = OpFlags.Implicit;
        }
    }

    /// <summary>Loads the stack at the start of a block.</summary>
    public void Reload(StackLayout layout)
    {
        Depth = 0;
        for (int i = 0; i < layout.Depth; i++)
        {
            ref Temporary temporary = ref TemporaryFor(i, _layouts[layout.First + i]);
            Push(temporary.Holds = _builder.Load(temporary.Slot));
            _builder.Edit(temporary.Holds).Flags = OpFlags.Implicit;
        }
    }

    private ref Temporary TemporaryFor(int depth, IrType type)
    {
        int index = depth * TypesPerDepth + 2 * (int)type.Kind + (type.Bits == 64 ? 1 : 0);
        Buffers.Reserve(ref _temporaries, index + 1);
        while (_temporariesEnd <= index)
            _temporaries[_temporariesEnd++] = new Temporary { Slot = SlotId.None, Holds = ValueId.None };
        ref Temporary temporary = ref _temporaries[index];
        if (temporary.Slot.IsNone)
            temporary.Slot = _builder.NewSlot(type, SlotFlags.Temporary);
        return ref temporary;
    }

    private void Grow()
    {
        if (Depth > MaxDepth)
            throw _builder.Invalid($"the stack has more than {MaxDepth} values.");
        Buffers.Reserve(ref _values, Depth + 1);
    }

    private InvalidBodyException Underflow() => _builder.Invalid("the stack has too few values.");

    private struct Temporary
    {
        public SlotId Slot;

        /// <summary>
        /// What was last loaded from it or stored in it. No value is on the stack in two blocks, so this never misleads.
        /// </summary>
        public ValueId Holds;
    }
}
