using System.Reflection.Metadata;
using System.Runtime.InteropServices;
using Weir.Core;
using Weir.Ir;

namespace Weir.Cil;

/// <summary>
/// Strings the chunks together. Jumps pass through empty chunks, which turns a chain of <c>finally</c> calls into one
/// <c>leave</c>; chunks that nothing then reaches are dropped; and a branch is inverted if that lets it fall through.
/// </summary>
internal sealed class Linearizer(BlockLayout layout, Chunks chunks)
{
    /// <summary>How many empty chunks one jump passes through, which keeps the time linear and ends on an empty loop.</summary>
    public const int MaxChain = 64;

    private readonly List<int> _switchTargets = [];
    private readonly Stack<int> _work = [];
    private State[] _states = [];
    private int[] _firstDrafts = [];

    /// <summary>The whole code, in order.</summary>
    public Drafts Drafts { get; } = new();

    public int MaxStack { get; private set; }

    /// <summary>The first draft at or after a position of the layout.</summary>
    public int IndexAt(int position) => _firstDrafts[position];

    /// <summary>The drafts that a <c>switch</c> leads to.</summary>
    public ReadOnlySpan<int> TargetsOf(in Draft draft) =>
        CollectionsMarshal.AsSpan(_switchTargets).Slice((int)(draft.Argument >> 32), (int)draft.Argument);

    public static bool IsBranch(ILOpCode code) => code is (>= ILOpCode.Br and <= ILOpCode.Blt_un) or ILOpCode.Leave;

    public void Run(Body body)
    {
        Buffers.Take(ref _states, chunks.Count).Clear();
        MaxStack = 0;
        foreach (ref readonly Region region in body.Flow.Regions)
        {
            if (region.Entry.IsNone || layout.Position(region.Entry.Index) < 0)
                continue;
            _states[region.Entry.Index].IsEntry = true;
            Reach(region.Entry.Index, region.Kind is RegionKind.Catch or RegionKind.Filter ? 1 : 0);
        }

        Reach(BlockId.Entry.Index, 0);
        while (_work.TryPop(out int chunk))
            Follow(chunk);
        Write(body.Flow);
        foreach (ref Draft draft in Drafts.All)
        {
            if (IsBranch(draft.Code))
                draft.Argument = _states[draft.Argument].FirstDraft;
        }

        for (int i = 0; i < _switchTargets.Count; i++)
            _switchTargets[i] = _states[_switchTargets[i]].FirstDraft;
    }

    private static int Pops(in Chunk chunk) =>
        chunk.Exit == Exit.Switch || chunk.WhenTrue == ILOpCode.Brtrue ? 1 : chunk.Exit == Exit.Branch ? 2 : 0;

    private void Reach(int chunk, int depth)
    {
        if (_states[chunk].IsReached)
            return;
        (_states[chunk].IsReached, _states[chunk].Depth) = (true, depth);
        _work.Push(chunk);
    }

    private void Follow(int index)
    {
        ref Chunk chunk = ref chunks[index];
        int depth = _states[index].Depth, deepest = Math.Max(MaxStack, depth);
        ReadOnlySpan<Draft> drafts = chunks.Drafts.All;
        for (int i = chunk.End - 1; i >= chunk.Start; i--)
            deepest = Math.Max(deepest, depth += drafts[i].Growth);
        MaxStack = deepest;
        if (chunk.Exit == Exit.Branch && chunks.Targets(index) is var ways && Landing(ways[0]) == Landing(ways[1]))
            ways[0] = ways[1];
        foreach (ref int target in chunks.Targets(index))
        {
            for (int i = 0; i < MaxChain && !chunk.EntersRegion && CanPass(chunk, target); i++)
            {
                if (chunks[target].Exit == Exit.Leave)
                    chunk.Exit = Exit.Leave;
                target = chunks.Targets(target)[0];
            }

            // A leave to the first instruction of its own try would not leave it.
            if (chunk.Exit == Exit.Leave && chunks[target].Position <= chunk.Position && !_states[target].IsEntry)
                _states[target].NeedsInstruction = true;
            Reach(target, depth - Pops(chunk));
        }
    }

    /// <summary>The first chunk that has code, on the way from one.</summary>
    private int Landing(int chunk)
    {
        for (int i = 0; i < MaxChain && chunks[chunk] is { IsEmpty: true, IsKept: false, Exit: Exit.Jump }; i++)
            chunk = chunks.Targets(chunk)[0];
        return chunk;
    }

    private bool CanPass(in Chunk source, int target) =>
        chunks[target] is { IsEmpty: true, IsKept: false, EntersRegion: false } chunk && !_states[target].IsEntry
        && (chunk.Exit == Exit.Jump || (chunk.Exit == Exit.Leave && source.Exit is Exit.Jump or Exit.Leave));

    private void Write(ControlFlow flow)
    {
        Drafts.Count = 0;
        _switchTargets.Clear();
        Span<int> firstDrafts = Buffers.Take(ref _firstDrafts, layout.Blocks.Length + 1);
        ReadOnlySpan<Draft> drafts = chunks.Drafts.All;
        int position = 0;
        for (int index = BlockId.Entry.Index, next; index >= 0; index = next)
        {
            ref Chunk chunk = ref chunks[index];
            next = chunk.Next;
            while (next >= 0 && !_states[next].IsReached)
                next = chunks[next].Next;
            while (position <= chunk.Position)
                firstDrafts[position++] = Drafts.Count;
            _states[index].FirstDraft = Drafts.Count;
            for (int i = chunk.End - 1; i >= chunk.Start; i--)
                Drafts.Add(drafts[i]);
            Drafts.Origin = chunk.Origin;
            if (!SharesExit(flow, index, next))
                WriteExit(chunk, chunks.Targets(index), next);
            if (_states[index].NeedsInstruction && _states[index].FirstDraft == Drafts.Count)
                Drafts.Add(ILOpCode.Nop, 0);
        }

        firstDrafts[position..].Fill(Drafts.Count);
    }

    /// <summary>Whether a chunk can fall into the next, which only does the same <c>leave</c>.</summary>
    private bool SharesExit(ControlFlow flow, int chunk, int next) =>
        chunks[chunk] is { Exit: Exit.Leave, IsKept: false } && next >= 0 && chunks[next] is { IsEmpty: true, Exit: Exit.Leave }
        && chunks.Targets(chunk)[0] == chunks.Targets(next)[0] && RegionOf(flow, chunk) == RegionOf(flow, next);

    private RegionId RegionOf(ControlFlow flow, int chunk) => flow.RegionOf(new BlockId(layout.Blocks[chunks[chunk].Position]));

    private void WriteExit(in Chunk chunk, ReadOnlySpan<int> targets, int next)
    {
        switch (chunk.Exit)
        {
            case Exit.None:
                return;
            case Exit.Leave:
                Drafts.Add(ILOpCode.Leave, 0, targets[0]);
                return;
            case Exit.Branch when targets[0] == targets[1]:
                // The JIT of .NET 10 can crash on a branch whose two ways are the start of one try.
                for (int i = Pops(chunk); i > 0; i--)
                    Drafts.Add(ILOpCode.Pop, -1);
                break;
            case Exit.Branch when targets[0] == next && chunk.WhenFalse != ILOpCode.Nop:
                Drafts.Add(chunk.WhenFalse, -Pops(chunk), targets[1]);
                return;
            case Exit.Branch:
                Drafts.Add(chunk.WhenTrue, -Pops(chunk), targets[0]);
                break;
            case Exit.Switch:
                Drafts.Add(ILOpCode.Switch, -1, (long)_switchTargets.Count << 32 | (uint)(targets.Length - 1));
                _switchTargets.AddRange(targets[..^1]);
                break;
        }

        if (targets[^1] != next || chunk.IsKept)
            Drafts.Add(ILOpCode.Br, 0, targets[^1]);
    }

    private struct State
    {
        public int Depth;
        public int FirstDraft;
        public bool IsReached;

        /// <summary>Whether it starts a region.</summary>
        public bool IsEntry;
        public bool NeedsInstruction;
    }
}
