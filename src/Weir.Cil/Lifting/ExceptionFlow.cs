using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Writes the blocks and edges that exceptions take. Each try has one dispatch block, which leads to its handler and to the
/// dispatch block around it, so edges stay linear in the code.
/// <para>
/// The runtime passes over the handlers twice: first it runs filters until one accepts, and only then the <c>finally</c> and
/// fault handlers inside that filter's try. So where a filter has such handlers inside, an exception may pass them by on its
/// way to the filter, goes back to them from the filter's end, and then passes the filter by.
/// </para>
/// </summary>
internal sealed class ExceptionFlow(RegionTree tree)
{
    private readonly Dictionary<long, int> _leaveChains = [];
    private readonly List<int> _endFinallys = [];
    private BodyBuilder _builder = null!;
    private State[] _regions = [];
    private Continuation[] _continuations = [];
    private int _continuationCount;
    private BlockId _unhandled;

    public void Start(BodyBuilder builder, CilModule module)
    {
        _builder = builder;
        _unhandled = BlockId.None;
        _continuationCount = 0;
        _leaveChains.Clear();
        _endFinallys.Clear();
        Buffers.Take(
            ref _regions, tree.Count, new State { Entry = BlockId.None, Dispatch = BlockId.None, LastContinuation = -1 });
        for (int i = 0; i < tree.Count; i++)
        {
            ref readonly RegionTree.Node node = ref tree[new RegionId(i)];
            Symbol catchType = default;
            if (node.CatchType != 0)
            {
                module.Shapes.OfType(node.CatchType);
                catchType = module.SymbolOf(node.CatchType);
            }

            RegionId served = node.Kind == RegionKind.Try ? RegionId.None : node.Try;
            builder.NewRegion(new Region(node.Kind, node.Parent, BlockId.None, served, catchType));
            if (node.Kind is RegionKind.Finally or RegionKind.Fault)
                FindFiltersAround(node.Try);
        }
    }

    /// <summary>The block at which a region is entered, or none if no path has led there yet.</summary>
    public BlockId EntryOf(RegionId region) => _regions[region.Index].Entry;

    public BlockId NewEntry(RegionId region)
    {
        BlockId entry = _regions[region.Index].Entry = _builder.NewBlock(region);
        _builder.Edit(region) = _builder.Edit(region) with { Entry = entry };
        return entry;
    }

    /// <summary>Where an exception thrown in a region goes; none if it just leaves the method.</summary>
    public BlockId DispatchOf(RegionId region)
    {
        if (region.IsNone || tree[region].Catcher is not { IsNone: false } catcher)
            return BlockId.None;
        ref BlockId dispatch = ref _regions[catcher.Index].Dispatch;
        return dispatch.IsNone ? dispatch = _builder.NewBlock(tree[catcher].Parent) : dispatch;
    }

    /// <summary>
    /// Ends the current block, in a filter. The filter's own dispatch block is where a declined exception goes.
    /// </summary>
    public void EndFilter(RegionId filter, ValueId verdict)
    {
        BlockId handler = EntryOf(tree.HandlerOf(tree[filter].Try)), declined = DispatchOf(filter);
        bool isPassedTwice = _regions[tree[filter].Try.Index].IsPassedTwice;
        _builder.End(Opcode.EndFilter, [verdict], isPassedTwice ? [handler, declined, declined] : [handler, declined]);
    }

    /// <summary>
    /// Ends the current block, in a <c>finally</c> or fault handler. <see cref="Finish"/> gives it its successors.
    /// </summary>
    public void EndFinally()
    {
        _endFinallys.Add(_builder.Current.Index);
        _builder.End(Opcode.EndFinally, [], []);
    }

    /// <summary>
    /// Runs the <c>finally</c> of a try on the way to an offset. Returns true, standing in the block that follows the handler;
    /// or false, having jumped to the chain of an earlier <c>leave</c> to the same place.
    /// </summary>
    public bool CallFinally(RegionId guarded, int target)
    {
        long key = (long)guarded.Index << 32 | (uint)target;
        bool isNew = !_leaveChains.TryGetValue(key, out int call);
        if (isNew)
            _leaveChains[key] = call = _builder.NewBlock(guarded).Index;
        _builder.Jump(new BlockId(call));
        if (!isNew)
            return false;

        RegionId handler = tree.HandlerOf(guarded);
        BlockId after = _builder.NewBlock(tree[guarded].Parent);
        _builder.Begin(new BlockId(call));
        _builder.End(Opcode.CallFinally, [], [EntryOf(handler), after]);
        _builder.Begin(after);
        Buffers.Reserve(ref _continuations, _continuationCount + 1);
        _continuations[_continuationCount] = new Continuation(after, _regions[handler.Index].LastContinuation);
        _regions[handler.Index].LastContinuation = _continuationCount++;
        return true;
    }

    /// <summary>Fills the dispatch blocks and links the ends of handlers, once every try has been entered.</summary>
    public void Finish()
    {
        for (int i = 0; i < tree.Count; i++)
        {
            if (tree[new RegionId(i)].Kind == RegionKind.Try)
                FillDispatch(new RegionId(i));
        }

        for (int i = 0; i < tree.Count; i++)
        {
            if (tree[new RegionId(i)].Kind is RegionKind.Finally or RegionKind.Fault)
                LinkFiltersBack(tree[new RegionId(i)].Try);
        }

        foreach (int end in _endFinallys)
        {
            RegionId handler = _builder.Body.Flow.RegionOf(new BlockId(end));
            for (int i = _regions[handler.Index].LastContinuation; i >= 0; i = _continuations[i].Previous)
                _builder.AddSuccessor(new BlockId(end), _continuations[i].Block);
            _builder.AddSuccessor(new BlockId(end), NextDispatch(tree[handler].Try));
        }

        if (!_unhandled.IsNone)
            Dispatch(_unhandled, []);
    }

    private RegionId NextTry(RegionId region) =>
        tree[region].Parent is { IsNone: false } parent && tree[parent].Catcher is { IsNone: false } catcher
            && tree[catcher].Kind == RegionKind.Try ? catcher : RegionId.None;

    private void FindFiltersAround(RegionId guarded)
    {
        for (RegionId outer = NextTry(guarded); !outer.IsNone; outer = NextTry(outer))
        {
            if (!tree.FilterOf(outer).IsNone)
                _regions[outer.Index].IsPassedTwice = _regions[guarded.Index].IsPassedTwice = true;
        }
    }

    private void LinkFiltersBack(RegionId guarded)
    {
        for (RegionId outer = NextTry(guarded); _regions[guarded.Index].IsPassedTwice && !outer.IsNone; outer = NextTry(outer))
        {
            if (tree.FilterOf(outer) is { IsNone: false } filter && _regions[filter.Index].Dispatch is { IsNone: false } declined)
                _builder.AddSuccessor(declined, DispatchOf(guarded));
        }
    }

    private BlockId NextDispatch(RegionId guarded) => DispatchOf(tree[guarded].Parent) is { IsNone: false } next ? next
        : _unhandled.IsNone ? _unhandled = _builder.NewBlock() : _unhandled;

    private void FillDispatch(RegionId guarded)
    {
        RegionId handler = tree.HandlerOf(guarded), filter = tree.FilterOf(guarded);
        BlockId dispatch = DispatchOf(guarded), entry = EntryOf(handler);
        bool isPassedTwice = _regions[guarded.Index].IsPassedTwice;
        _builder.Origin = tree[filter.IsNone ? handler : filter].Start;
        if (filter.IsNone)
        {
            bool mayPassBy = isPassedTwice || tree[handler].Kind == RegionKind.Catch;
            Dispatch(dispatch, mayPassBy ? [entry, NextDispatch(guarded)] : [entry]);
            return;
        }

        Dispatch(dispatch, isPassedTwice ? [EntryOf(filter), entry, NextDispatch(guarded)] : [EntryOf(filter)]);
        Dispatch(DispatchOf(filter), [NextDispatch(guarded)]);
    }

    private void Dispatch(BlockId block, ReadOnlySpan<BlockId> successors)
    {
        _builder.Begin(block);
        _builder.Edit(_builder.End(Opcode.Dispatch, [], successors)).Flags = OpFlags.Implicit;
    }

    private readonly record struct Continuation(BlockId Block, int Previous);

    private struct State
    {
        public BlockId Entry;
        public BlockId Dispatch;
        public int LastContinuation;

        /// <summary>A try with a filter and a <c>finally</c> or fault inside, or the try of such an inner handler.</summary>
        public bool IsPassedTwice;
    }
}
