namespace Weir.Ir;

// The copies that give phis their values: on the edge if code can run there, and otherwise before it.
internal sealed partial class CopyPlan
{
    private readonly Stack<(int Block, ValueId Value)> _ways = [];
    private readonly HashSet<(int Block, ValueId Value)> _seenWays = [];
    private readonly Dictionary<int, ValueId> _storedEarly = [];

    private void PlanPhis(int block)
    {
        ReadOnlySpan<int> sources = Graph.Predecessors(block), edges = Graph.IncomingEdges(block);
        for (ValueId phi = new(_body[new BlockId(block)].Start); _body[phi].Code == Opcode.Phi; phi = new(phi.Index + 1))
        {
            if (Names.IsAlias(phi.Index))
                continue;
            SlotId home = Homes.Of(phi);
            ReadOnlySpan<ValueId> operands = _body.Operands(_body[phi]);
            for (int i = 0; i < edges.Length; i++)
            {
                if (!Supplies(sources[i], operands[i]))
                    continue;
                int table = _contents.AtEndOf(sources[i]);
                if (!home.IsNone && IsInPlace(phi, operands[i], table))
                    continue;
                if (!_body.IsCodeless(sources[i], edges[i]))
                {
                    OnEdges.Add(edges[i], home.IsNone ? Homes.NewSlotOf(phi) : home, Locate(operands[i], table, sources[i]));
                    if (home.IsNone)
                        continue;
                    _contents.NoteStore(sources[i], home);
                    Homes.NoteCopy(home);
                }
                else if (home.IsNone)
                {
                    _ways.Push((sources[i], Names.Name(operands[i])));
                }
                else
                {
                    Homes.Retreat(home, isBeyondRepair: true);
                }
            }

            if (_ways.Count > 0)
                StoreEarly(phi);
        }
    }

    private bool IsInPlace(ValueId phi, ValueId operand, int table) => _contents.Holds(table, Homes.Of(phi), operand)
        || (Names.Name(operand) == phi
            && (Homes.IsExclusive(Homes.Of(phi)) || _contents.SurvivesLoop(_body[phi].Block.Index, Homes.Of(phi))));

    private bool Supplies(int source, ValueId operand) =>
        !operand.IsNone && _body.Reaches(source) && _body[Names.Name(operand)].Code != Opcode.Undefined;

    /// <summary>
    /// Writes a phi's new slot in the last blocks with code on each way to it, which lie behind any dispatch blocks.
    /// </summary>
    private void StoreEarly(ValueId phi)
    {
        int target = _body[phi].Block.Index;
        _seenWays.Clear();
        _storedEarly.Clear();
        while (_ways.TryPop(out (int Block, ValueId Value) way))
        {
            var (block, value) = way;
            if (!_seenWays.Add(way) || value == phi)
                continue;
            if (_body.IsDispatch(block))
            {
                ref readonly Op op = ref _body[value];
                ReadOnlySpan<int> sources = Graph.Predecessors(block);
                for (int i = 0; i < sources.Length; i++)
                {
                    ValueId incoming = op.Code == Opcode.Phi && op.Block.Index == block ? _body.Operand(op, i) : value;
                    if (Supplies(sources[i], incoming))
                        _ways.Push((sources[i], Names.Name(incoming)));
                }
            }
            else if (!_storedEarly.TryAdd(block, value) || (_body.IsDispatch(target) && Dominates(target, block)))
            {
                _ways.Clear();
                throw new UnwritableBodyException("a variable would need a copy while an exception is being dispatched");
            }
            else
            {
                Early.Add(block, Homes.NewSlotOf(phi), Locate(value, _contents.AtEndOf(block), block));
            }
        }
    }

    /// <summary>
    /// A phi that takes its value from before a <c>finally</c> handler needs a slot that the handler leaves alone.
    /// </summary>
    private void CheckAroundFinally(int block)
    {
        ValueId phi = new(_body[new BlockId(block)].Start);
        if (_body[phi].Code != Opcode.Phi || _body.Flow.FinallyBefore(new BlockId(block)) is not { IsNone: false } handler)
            return;
        ReadOnlySpan<int> edges = Graph.IncomingEdges(block);
        int around = 0;
        while (_body.Flow.KindOf(edges[around]) != EdgeKind.AroundFinally)
            around++;
        for (; _body[phi].Code == Opcode.Phi; phi = new(phi.Index + 1))
        {
            if (Homes.Of(phi) is { IsNone: false } home && !_body.Operand(_body[phi], around).IsNone
                && _contents.IsStoredIn(handler, home))
            {
                Homes.Retreat(home, isBeyondRepair: true);
            }
        }
    }
}
