namespace Weir.Core;

/// <summary>
/// When the nodes at loop heads join, widen and narrow. Each first joins twice, so that a flag or a mask keeps its two values;
/// then widens twelve times with thresholds and from then on without; and after the fixpoint narrows at most three times.
/// </summary>
/// <remarks>
/// Narrowing is sound even if a transfer function is not monotone: it only ever applies a sound function to sound values.
/// </remarks>
internal sealed class Widening
{
    private const int Joins = 2;
    private const int WithThresholds = Joins + 12;
    private const int Narrowings = 3;

    private byte[] _changes = [];
    private int _count;

    public bool IsNarrowing { get; private set; }

    /// <summary>Whether any node has widened, asked before narrowing begins.</summary>
    public bool HasWidened => _changes.AsSpan(0, _count).ContainsAnyExceptInRange<byte>(0, Joins);

    public void Reset(int nodeCount)
    {
        Buffers.Take(ref _changes, _count = nodeCount).Clear();
        IsNarrowing = false;
    }

    /// <summary>Whether the next update of a loop head would use thresholds, so that it is worth finding them.</summary>
    public bool WantsThresholds(int node) => !IsNarrowing && _changes[node] is >= Joins and < WithThresholds;

    /// <summary>Gives a loop head its next value, and says whether that changed it.</summary>
    public bool UpdateHead<T>(int node, ref T value, in T next, ReadOnlySpan<long> thresholds)
        where T : struct, ILattice<T>
    {
        ref byte changes = ref _changes[node];
        bool changed = IsNarrowing ? changes < Narrowings && IsBelow(next, value) && Replace(ref value, next)
            : changes < Joins ? T.Join(ref value, next)
            : T.Widen(ref value, next, changes < WithThresholds ? thresholds : []);
        if (changed && changes < byte.MaxValue)
            changes++;
        return changed;
    }

    /// <summary>Gives any other node its next value, and says whether that changed it.</summary>
    public bool Update<T>(ref T value, in T next)
        where T : struct, ILattice<T> => T.NeedsWidening && IsNarrowing ? Replace(ref value, next) : T.Join(ref value, next);

    /// <summary>Turns to narrowing if any node has widened, and adds those nodes to the worklist.</summary>
    public bool BeginNarrowing(Worklist worklist)
    {
        Span<byte> changes = _changes.AsSpan(0, _count);
        for (int node = 0; node < changes.Length; changes[node++] = 0)
        {
            if (changes[node] > Joins)
            {
                worklist.Add(node);
                IsNarrowing = true;
            }
        }

        return IsNarrowing;
    }

    private static bool IsBelow<T>(in T value, in T bound)
        where T : struct, ILattice<T>
    {
        T joined = default;
        T.Copy(bound, ref joined);
        return !T.Join(ref joined, value);
    }

    private static bool Replace<T>(ref T value, in T next)
        where T : struct, ILattice<T>
    {
        if (value.Equals(next))
            return false;
        T.Copy(next, ref value);
        return true;
    }
}
