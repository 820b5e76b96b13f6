namespace Weir.Cil;

/// <summary>Where the instructions and locals of a method went when it was rewritten.</summary>
internal sealed class CodeMap
{
    private readonly int[] _offsets;
    private readonly int[] _origins;
    private readonly int[] _locals;
    private int[]? _inOrder;

    public CodeMap(EmittedMethod method)
    {
        var code = method.Body.Instructions;
        (_offsets, _origins) = (new int[code.Count], method.Origins);
        for (int i = 0; i < code.Count; i++)
            (_offsets[i], CodeSize) = (CodeSize, CodeSize + code[i].GetSize());
        _locals = Array.ConvertAll(method.Locals, local => local?.Index ?? -1);
    }

    public int CodeSize { get; }

    /// <summary>
    /// The new offset and the original one of each instruction that stands for one of the original, in the new order.
    /// </summary>
    public IEnumerable<(int Offset, int Origin)> Instructions =>
        _offsets.Select((offset, i) => (offset, Origin: _origins[i])).Where(pair => pair.Origin != EmittedMethod.NoOrigin);

    /// <summary>The new index of a local; -1 if it is gone.</summary>
    public int LocalOf(int original) => (uint)original < (uint)_locals.Length ? _locals[original] : -1;

    /// <summary>The new offset of the instruction at an original offset or, if that is gone, of the next that is left.</summary>
    public int PointOf(int original)
    {
        int best = -1;
        for (int i = 0; i < _offsets.Length; i++)
        {
            if (_origins[i] >= original && (best < 0 || _origins[i] < _origins[best]))
                best = i;
        }

        return _offsets[best < 0 ? ^1 : best];
    }

    /// <summary>
    /// The new offset of a scope's start or end. It never decreases as the original grows, so scopes that nested still do. For
    /// that it heeds only the longest run of instructions that kept their order.
    /// </summary>
    public int BoundaryOf(int original)
    {
        if (original <= 0)
            return 0;
        int[] inOrder = _inOrder ??= LongestAscendingRun();
        int first = CountWhile(inOrder, i => _origins[i] < original);
        return first < inOrder.Length ? _offsets[inOrder[first]] : CodeSize;
    }

    /// <summary>The length of the prefix whose items pass a test, by bisection.</summary>
    private static int CountWhile(ReadOnlySpan<int> items, Func<int, bool> test)
    {
        int low = 0;
        for (int high = items.Length; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = test(items[middle]) ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>
    /// The instructions of a longest non-decreasing subsequence of the origins, by patience sorting, in O(n log n).
    /// </summary>
    private int[] LongestAscendingRun()
    {
        int[] tails = new int[_offsets.Length], previous = new int[_offsets.Length];
        int length = 0;
        for (int i = 0; i < _offsets.Length; i++)
        {
            int origin = _origins[i];
            if (origin == EmittedMethod.NoOrigin)
                continue;
            int pile = length == 0 || _origins[tails[length - 1]] <= origin
                ? length
                : CountWhile(tails.AsSpan(0, length), tail => _origins[tail] <= origin);
            (previous[i], tails[pile]) = (pile == 0 ? -1 : tails[pile - 1], i);
            length = Math.Max(length, pile + 1);
        }

        for (int pile = length - 1; pile > 0; pile--)
            tails[pile - 1] = previous[tails[pile]];
        return tails[..length];
    }
}
