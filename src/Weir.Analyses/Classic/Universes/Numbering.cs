using System.Runtime.InteropServices;

namespace Weir.Analyses;

/// <summary>A table of numbers by key that is refilled for each method. Emptying it costs what the last method put in.</summary>
internal sealed class Numbering<TKey>
    where TKey : struct, IEquatable<TKey>
{
    private readonly Dictionary<TKey, int> _numbers = [];
    private readonly List<TKey> _keys = [];

    /// <summary>The number of a key, for the caller to set if it is -1.</summary>
    public ref int Find(in TKey key)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(_numbers, key, out bool exists);
        if (!exists)
        {
            _keys.Add(key);
            number = -1;
        }

        return ref number;
    }

    public void Clear()
    {
        foreach (TKey key in _keys)
            _numbers.Remove(key);
        _keys.Clear();
    }
}
