using System.Numerics;
using System.Runtime.CompilerServices;

namespace Weir.Core;

/// <summary>
/// The nodes that wait for evaluation, each at most once: a bit for each rank in the strategy's order, and a ring for the queue.
/// </summary>
public sealed class Worklist
{
    /// <summary>The <see cref="Source"/> of a node that is evaluated for no edge's sake.</summary>
    public const int NoSource = -1;

    private ulong[] _pending = [];
    private int[] _rankOf = [];
    private int[] _nodeAt = [];
    private int[] _ring = [];
    private Stack<(int From, int To)>? _edges;
    private int _count;
    private int _head;
    private int _queued;
    private bool _isRanked;
    private bool _isQueue;

    internal Worklist()
    {
    }

    /// <summary>
    /// Whether additions matter. They do not in rounds and single sweeps, so a system can save the work of finding dependants.
    /// </summary>
    public bool IsListening { get; private set; }

    /// <summary>The waiting nodes, in the order of their rank or of the queue.</summary>
    public IEnumerable<int> Pending
    {
        get
        {
            if (!IsListening)
                yield break;
            for (int i = 0; _isQueue && i < _queued; i++)
                yield return _ring[(_head + i) % _count];
            for (int rank = Next(0); !_isQueue && rank < _count; rank = Next(rank + 1))
                yield return NodeAt(rank);
        }
    }

    /// <summary>Under <see cref="Strategy.EdgeStack"/>, the waiting edges, from the top of the stack.</summary>
    public IReadOnlyCollection<(int From, int To)> PendingEdges => Edges;

    /// <summary>
    /// Under <see cref="Strategy.EdgeStack"/>, where the edge to the node under evaluation starts. A system may look along that
    /// edge alone.
    /// </summary>
    public int Source { get; internal set; } = NoSource;

    internal Stack<(int From, int To)> Edges => _edges ??= new();

    /// <summary>The lowest rank added since this was last set.</summary>
    internal int LowestAdded { get; set; }

    /// <summary>Makes a node wait for evaluation, unless it does already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int node)
    {
        if (!IsListening)
            return;
        int rank = _isRanked ? _rankOf[node] : node;
        ref ulong word = ref _pending[rank >> 6];
        if ((word >> rank & 1) != 0)
            return;
        word |= 1UL << rank;
        LowestAdded = Math.Min(LowestAdded, rank);
        if (_isQueue)
            Enqueue(node);
    }

    /// <summary>Starts with every node waiting, ranked by number.</summary>
    internal void Reset(int count, bool isListening, bool isQueue)
    {
        (_count, IsListening, _isQueue, _isRanked) = (count, isListening, isQueue, false);
        if (!isListening)
            return;

        // The bit of the rank past the last is never taken, which ends every scan.
        Buffers.Take(ref _pending, (count >> 6) + 1, ulong.MaxValue);
        if (isQueue)
        {
            (_head, _queued) = (0, count);
            Span<int> ring = Buffers.Take(ref _ring, count);
            for (int node = 0; node < ring.Length; node++)
                ring[node] = node;
        }
    }

    internal void RankBy(ReadOnlySpan<int> order)
    {
        _isRanked = true;
        order.CopyTo(Buffers.Take(ref _nodeAt, order.Length));
        Span<int> rankOf = Buffers.Take(ref _rankOf, order.Length);
        for (int rank = 0; rank < order.Length; rank++)
            rankOf[order[rank]] = rank;
    }

    internal int NodeAt(int rank) => _isRanked ? _nodeAt[rank] : rank;

    /// <summary>The first waiting rank that is not below <paramref name="from"/>, or the number of nodes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal int Next(int from)
    {
        int index = from >> 6;
        ulong word = _pending[index] >> from << from;
        while (word == 0)
            word = _pending[++index];
        return index << 6 | BitOperations.TrailingZeroCount(word);
    }

    /// <summary>The last waiting rank below <paramref name="before"/>, of which there must be one.</summary>
    internal int Previous(int before)
    {
        int index = before >> 6;
        ulong word = _pending[index] & (1UL << before) - 1;
        while (word == 0)
            word = _pending[--index];
        return index << 6 | BitOperations.Log2(word);
    }

    internal int Take(int rank)
    {
        _pending[rank >> 6] &= ~(1UL << rank);
        return NodeAt(rank);
    }

    internal bool TryDequeue(out int node)
    {
        node = 0;
        if (_queued == 0)
            return false;
        node = Take(_ring[_head]);
        _head = _head + 1 == _count ? 0 : _head + 1;
        _queued--;
        return true;
    }

    private void Enqueue(int node)
    {
        int tail = _head + _queued++;
        _ring[tail < _count ? tail : tail - _count] = node;
    }
}
