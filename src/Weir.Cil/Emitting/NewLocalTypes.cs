using Mono.Cecil;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// The types of the locals that the original does not have. New slots that are copied to each other form a web, with their loads.
/// A web has the type of all else that is stored in it. If those are references of different classes, it has the class that all
/// its users declare: the JIT trusts a local's class, so one user's word is not enough. Failing that it is <c>object</c>, which
/// runs the same but cannot be verified. Linear in the code.
/// </summary>
internal sealed class NewLocalTypes(ValueTypes types)
{
    private readonly DisjointSets _webs = new();
    private readonly Dictionary<int, TypeReference?> _stored = [];
    private readonly Dictionary<int, TypeReference?> _expected = [];
    private Body _body = null!;
    private bool _hasStored;
    private bool _hasExpected;

    public void Start(Body body) => (_body, _hasStored, _hasExpected) = (body, false, false);

    public TypeReference Of(SlotId slot) =>
        types.ForLocal(_body[slot].Type, IsNumber(_body[slot].Type) ? null : OfWeb(slot.Index, _body[slot].Type));

    /// <summary>The type of the local that a value is spilled to.</summary>
    public TypeReference Of(ValueId value)
    {
        IrType type = _body[value].Type;
        if (!_hasStored && !IsNumber(type) && types.Of(value) is null)
            CollectStored();
        return types.ForLocal(Coercions.OnStack(type), IsNumber(type) ? null : types.Of(value) ?? OfWeb(NodeOf(value), type));
    }

    private static bool IsNumber(IrType type) => type.Kind < TypeKind.Reference;

    /// <summary>Records one more type for a web, which has none once two disagree.</summary>
    private static void Agree(Dictionary<int, TypeReference?> known, int web, TypeReference? type)
    {
        if (!known.TryAdd(web, type) && !(type is not null && known[web] is { } other && ValueTypes.AreSame(type, other)))
            known[web] = null;
    }

    private TypeReference? OfWeb(int node, IrType type)
    {
        if (!_hasStored)
            CollectStored();
        int web = _webs.Find(node);
        if (_stored.GetValueOrDefault(web) is var stored && (stored is not null || type.Kind != TypeKind.Reference))
            return stored;
        if (!_hasExpected)
            CollectExpected();
        return _expected.GetValueOrDefault(web);
    }

    /// <summary>Slots are numbered first, then values. The load of a new slot is that slot.</summary>
    private int NodeOf(ValueId value) => _body[value] is { Code: Opcode.LoadSlot } load && load.Slot.Index >= types.DeclaredCount
        ? load.Slot.Index
        : _body.Slots.Length + value.Index;

    private bool IsStoreToNew(in Op op) =>
        op.Code == Opcode.StoreSlot && op.Slot.Index >= types.DeclaredCount && !IsNumber(_body[op.Slot].Type);

    private void CollectStored()
    {
        _hasStored = true;
        _webs.Reset(_body.Slots.Length + _body.OpCount);
        foreach (ref readonly Op store in _body.Ops)
        {
            if (IsStoreToNew(store) && NodeOf(_body.Operand(store, 0)) is var source && source < _body.Slots.Length)
                _webs.Merge(_webs.Find(source), _webs.Find(store.Slot.Index));
        }

        // What is loaded through a new slot has a type only once that slot has one.
        int rounds = 1;
        while (TypeWebs() && rounds < ValueTypes.MaxDepth)
            rounds++;
    }

    /// <summary>Returns whether a slot has gained a type.</summary>
    private bool TypeWebs()
    {
        _stored.Clear();
        foreach (ref readonly Op store in _body.Ops)
        {
            if (!IsStoreToNew(store))
                continue;
            ValueId value = _body.Operand(store, 0);
            if (NodeOf(value) >= _body.Slots.Length && _body[value].Code != Opcode.Constant)
                Agree(_stored, _webs.Find(store.Slot.Index), types.Of(value));
        }

        bool hasGained = false;
        for (int slot = types.DeclaredCount; slot < _body.Slots.Length; slot++)
            hasGained |= _stored.GetValueOrDefault(_webs.Find(slot)) is { } type && types.OfNewSlots.TryAdd(slot, type);
        return hasGained;
    }

    private void CollectExpected()
    {
        _hasExpected = true;
        _expected.Clear();
        foreach (ref readonly Op user in _body.Ops)
        {
            if (user.Code is Opcode.Branch or Opcode.Compare)
                continue;
            ReadOnlySpan<ValueId> operands = _body.Operands(user);
            for (int i = 0; i < operands.Length; i++)
            {
                int node = NodeOf(operands[i]);
                if (_body[operands[i]].Type.Kind != TypeKind.Reference || (IsStoreToNew(user) && node < _body.Slots.Length))
                    continue;

                // A web that only ever holds null may have any class.
                TypeReference? expected = types.ExpectedBy(user, i) is { } type && IsClass(type) ? type : null;
                if (expected is not null || node >= _body.Slots.Length || _stored.ContainsKey(_webs.Find(node)))
                    Agree(_expected, _webs.Find(node), expected);
            }
        }
    }

    /// <summary>Whether a type says more of a reference than <c>object</c> does. A boxed struct is no class.</summary>
    private static bool IsClass(TypeReference type) =>
        !type.IsValueType && type.MetadataType is MetadataType.Class or MetadataType.String or MetadataType.Array
            or MetadataType.GenericInstance;
}
