using System.Reflection.Metadata;
using Mono.Cecil.Cil;
using Weir.Core;
using Weir.Ir;
using TypeReference = Mono.Cecil.TypeReference;

namespace Weir.Cil;

/// <summary>
/// The locals of the new body: those of the original, in their order; then one for each new slot that the code names; then those
/// for spilled values. Values that are spilled within a run of code that nothing jumps into share locals, by a linear scan.
/// </summary>
internal sealed class Variables(ValueTypes types)
{
    /// <summary>ECMA-335, II.23.2.6.</summary>
    private const int MaxLocals = 0xFFFE;

    private readonly NewLocalTypes _newTypes = new(types);
    private readonly Dictionary<int, Spill> _spills = [];
    private readonly Dictionary<TypeReference, Stack<VariableDefinition>> _free = [];
    private Body _body = null!;
    private Mono.Cecil.Cil.MethodBody _target = null!;
    private VariableDefinition?[] _ofSlot = [];
    private bool[] _isUsed = [];
    private bool[] _isLabel = [];

    /// <summary>The local that a draft names, which is no argument.</summary>
    public VariableDefinition this[long variable] => variable >= 0 ? _ofSlot[variable]! : _spills[(int)~variable].Local!;

    /// <summary>Adds the locals to a body. Returns the one that stands for each of the original's.</summary>
    public VariableDefinition?[] Declare(Body body, Linearizer code, Mono.Cecil.Cil.MethodBody target, bool keepsUnused)
    {
        (_body, _target) = (body, target);
        _newTypes.Start(body);
        _spills.Clear();
        Span<bool> isUsed = Buffers.Take(ref _isUsed, body.Slots.Length, false);
        bool hasSpills = false;
        foreach (ref readonly Draft draft in code.Drafts.All)
        {
            if (IsAccess(draft.Code) && draft.Argument >= 0)
                isUsed[(int)draft.Argument] = true;
            else
                hasSpills |= IsAccess(draft.Code);
        }

        Buffers.Reserve(ref _ofSlot, body.Slots.Length);
        for (int slot = types.ArgumentCount; slot < isUsed.Length; slot++)
        {
            _ofSlot[slot] = slot >= types.DeclaredCount ? (isUsed[slot] ? Add(TypeOfNew(slot)) : null)
                : isUsed[slot] || keepsUnused ? Add(target.Method.Body.Variables[slot - types.ArgumentCount].VariableType) : null;
        }

        if (hasSpills)
            DeclareSpills(code);
        return _ofSlot.AsSpan(Math.Min(types.ArgumentCount, _ofSlot.Length), types.DeclaredCount - types.ArgumentCount).ToArray();
    }

    public static bool IsAccess(ILOpCode code) => code is ILOpCode.Ldloc or ILOpCode.Stloc or ILOpCode.Ldloca;

    private VariableDefinition Add(TypeReference type)
    {
        if (_target.Variables.Count == MaxLocals)
            throw new UnwritableBodyException($"it needs more than {MaxLocals} locals");
        var variable = new VariableDefinition(type);
        _target.Variables.Add(variable);
        return variable;
    }

    private TypeReference TypeOfNew(int slot)
    {
        Slot declared = _body.Slots[slot];
        if (declared.Has(SlotFlags.Pinned) || (declared.Has(SlotFlags.StartsAsZero) && !_target.InitLocals))
            throw new UnwritableBodyException("a new variable is pinned, or must start as zero where locals do not");
        return _newTypes.Of(new SlotId(slot));
    }

    private void DeclareSpills(Linearizer code)
    {
        ReadOnlySpan<Draft> drafts = code.Drafts.All;
        Span<bool> isLabel = Buffers.Take(ref _isLabel, drafts.Length + 1, false);
        for (int i = 0; i < drafts.Length; i++)
        {
            if (Linearizer.IsBranch(drafts[i].Code))
                isLabel[(int)drafts[i].Argument] = true;
            foreach (int target in drafts[i].Code == ILOpCode.Switch ? code.TargetsOf(drafts[i]) : [])
                isLabel[target] = true;
            isLabel[i + 1] |= drafts[i].Code is ILOpCode.Br or ILOpCode.Leave or ILOpCode.Ret or ILOpCode.Throw
                or ILOpCode.Rethrow or ILOpCode.Endfinally or ILOpCode.Endfilter;
        }

        for (int i = 0, run = 0; i < drafts.Length; i++)
        {
            run += isLabel[i] ? 1 : 0;
            if (!IsAccess(drafts[i].Code) || drafts[i].Argument >= 0)
                continue;
            int value = (int)~drafts[i].Argument;
            _spills[value] = new Spill(_spills.TryGetValue(value, out Spill seen) && seen.Run != run ? -1 : run, i, null);
        }

        _free.Clear();
        for (int i = 0; i < drafts.Length; i++)
        {
            if (IsAccess(drafts[i].Code) && drafts[i].Argument < 0)
                Allocate(new ValueId((int)~drafts[i].Argument), i);
        }
    }

    private void Allocate(ValueId value, int draft)
    {
        Spill spill = _spills[value.Index];
        if (spill.Local is null)
        {
            TypeReference type = _newTypes.Of(value);
            bool isShared = spill.Run >= 0 && _free.TryGetValue(type, out var free) && free.Count > 0;
            _spills[value.Index] = spill = spill with { Local = isShared ? _free[type].Pop() : Add(type) };
        }

        if (spill.Run < 0 || spill.Last != draft)
            return;
        _free.TryAdd(spill.Local.VariableType, []);
        _free[spill.Local.VariableType].Push(spill.Local);
    }

    /// <param name="Run">The run of code that has all its accesses, or -1.</param>
    /// <param name="Last">The last draft that names it.</param>
    /// <param name="Local">Where it is kept.</param>
    private readonly record struct Spill(int Run, int Last, VariableDefinition? Local);
}
