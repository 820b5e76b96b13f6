using Weir.Ir;

namespace Weir.Flow;

/// <summary>
/// Finds for each value of a slot form the variable, if any, that still holds it wherever it is used: the one that it was loaded
/// from, or first stored in. A use in another block costs a walk over the blocks in between.
/// </summary>
internal sealed class ValueHomes
{
    private readonly Body _body;
    private readonly List<ValueId>?[] _users;
    private readonly List<int>?[] _stores;
    private readonly ValueId[] _roots;

    public ValueHomes(Body body)
    {
        (_body, _users, _stores) = (body, new List<ValueId>?[body.OpCount], new List<int>?[body.Slots.Length]);
        _roots = [.. Enumerable.Range(0, body.OpCount).Select(index => new ValueId(index))];
        ListUsers();
        for (int op = 0; op < body.OpCount; op++)
        {
            if (body.Ops[op].Code == Opcode.StoreSlot)
                (_stores[body.Ops[op].Slot.Index] ??= []).Add(op);
            else if (IsImplied(new ValueId(op)))
                _roots[op] = body.Operand(body.Ops[op], 0);
        }

        Array.Clear(_users);
        ListUsers();
    }

    /// <summary>The value itself, or the one that it only sees as another type, which the text has no word for.</summary>
    public ValueId Root(ValueId value)
    {
        while (_roots[value.Index] != value)
            value = _roots[value.Index];
        return value;
    }

    /// <summary>
    /// The op from which on a root is in a variable for all its other uses: its own load, or its first store. Else none.
    /// </summary>
    public ValueId HomeOf(ValueId value)
    {
        List<ValueId> users = _users[value.Index] ?? [];
        ValueId home = _body[value].Code == Opcode.LoadSlot
            ? value
            : users.FirstOrDefault(user => _body[user].Block == _body[value].Block, ValueId.None);
        return !home.IsNone && (home == value || _body[home].Code == Opcode.StoreSlot)
            && users.TrueForAll(user => user == home || Holds(home, user)) ? home : ValueId.None;
    }

    private void ListUsers()
    {
        for (var user = new ValueId(0); user.Index < _body.OpCount; user = new ValueId(user.Index + 1))
        {
            foreach (ValueId operand in Root(user) == user ? _body.Operands(_body[user]) : [])
                (_users[Root(operand).Index] ??= []).Add(user);
        }
    }

    /// <summary>
    /// A check that a value is an integer needs no text of its own if the operators that use it make that check too.
    /// </summary>
    private bool IsImplied(ValueId value) => _body[value] is { Code: Opcode.Reinterpret } op
        && (!op.Has(OpFlags.MayThrow) || !op.Type.IsInteger || _users[value.Index]?.TrueForAll(user => _body[user].IsArithmetic
            && !(_body[user] is { Code: Opcode.Compare, Comparison: Comparison.Equal or Comparison.NotEqual })) == true);

    private bool Holds(ValueId home, ValueId user)
    {
        SlotId slot = _body[home].Slot;
        BlockId first = _body[home].Block, last = _body[user].Block;
        if (first == last)
            return !IsStored(slot, home.Index + 1, user.Index);
        if (IsStored(slot, home.Index + 1, _body[first].End) || IsStored(slot, _body[last].Start, user.Index))
            return false;

        var seen = new HashSet<int> { first.Index };
        var pending = new Stack<int>([last.Index]);
        while (pending.TryPop(out int block))
        {
            foreach (int predecessor in _body.Flow.Graph.Predecessors(block))
            {
                if (!seen.Add(predecessor))
                    continue;
                var (start, end) = _body[new BlockId(predecessor)];
                if (IsStored(slot, start, end))
                    return false;
                pending.Push(predecessor);
            }
        }

        return true;
    }

    private bool IsStored(SlotId slot, int start, int end)
    {
        if (_stores[slot.Index] is not { } stores)
            return false;
        int found = stores.BinarySearch(start), next = found >= 0 ? found : ~found;
        return next < stores.Count && stores[next] < end;
    }
}
