using System.Reflection.Metadata;
using Weir.Core;

namespace Weir.Cil;

/// <summary>How control leaves a <see cref="Chunk"/>.</summary>
internal enum Exit : byte
{
    /// <summary>By its last draft, such as <c>ret</c> or <c>endfinally</c>.</summary>
    None,
    Jump,
    Leave,
    Branch,
    Switch,
}

/// <summary>The straight-line code of a block, or of a stub on an edge, before it is known which jumps fall through.</summary>
internal struct Chunk
{
    /// <summary>Where its drafts lie in <see cref="Chunks.Drafts"/>, last draft first.</summary>
    public int Start;
    public int End;

    public int FirstTarget;
    public int TargetCount;
    public int Origin;
    public Exit Exit;

    /// <summary>The branch to the first target, and the opposite one to the second, or <c>nop</c> if there is none.</summary>
    public ILOpCode WhenTrue;
    public ILOpCode WhenFalse;

    /// <summary>Whether its jump enters a protected region.</summary>
    public bool EntersRegion;

    /// <summary>Whether its jump stays even if it is not needed, as a place for a debugger to stop.</summary>
    public bool IsKept;

    /// <summary>The position in the layout of the block that it belongs to.</summary>
    public int Position;

    /// <summary>The chunk that is written next, or -1.</summary>
    public int Next;

    public readonly bool IsEmpty => Start == End;
}

/// <summary>The chunks of a method. A block's chunk has the block's number, and stubs follow.</summary>
internal sealed class Chunks
{
    private Chunk[] _chunks = [];
    private int[] _targets = [];
    private int _targetCount;

    public Drafts Drafts { get; } = new();

    public int Count { get; private set; }

    public ref Chunk this[int chunk] => ref _chunks[chunk];

    public Span<int> Targets(int chunk) => _targets.AsSpan(_chunks[chunk].FirstTarget, _chunks[chunk].TargetCount);

    public void Reset(int blockCount)
    {
        Buffers.Take(ref _chunks, Count = blockCount).Clear();
        Drafts.Count = _targetCount = 0;
    }

    public int Add(in Chunk chunk)
    {
        Buffers.Reserve(ref _chunks, Count + 1);
        _chunks[Count] = chunk;
        return Count++;
    }

    /// <summary>Gives a chunk its exit. The caller fills in the targets before it asks for more.</summary>
    public Span<int> SetExit(int chunk, Exit exit, int targetCount)
    {
        Buffers.Reserve(ref _targets, _targetCount + targetCount);
        (_chunks[chunk].Exit, _chunks[chunk].FirstTarget, _chunks[chunk].TargetCount) = (exit, _targetCount, targetCount);
        _targetCount += targetCount;
        return Targets(chunk);
    }

    /// <summary>Whether all that a chunk does is to return.</summary>
    public bool OnlyReturns(int chunk) =>
        this[chunk].End == this[chunk].Start + 1 && Drafts.All[this[chunk].Start].Code == ILOpCode.Ret;
}
