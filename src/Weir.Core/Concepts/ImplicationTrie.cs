namespace Weir.Core;

/// <summary>
/// Implications by their premises, each a path of ascending attributes, so that those that apply to a set are found fast.
/// </summary>
internal sealed class ImplicationTrie(ConceptBudget budget)
{
    private const int Root = 0;
    private const int WordsOfANode = 5;

    private readonly Stack<int> _pending = new();

    /// <summary>The root is nobody's child or sibling, so a link to it ends a list.</summary>
    private Node[] _nodes = new Node[1];
    private int _count = 1;

    public void Add(BitSet premise, BitSet conclusion)
    {
        int node = Root;
        foreach (int attribute in premise)
        {
            int child = _nodes[node].FirstChild;
            while (child != Root && _nodes[child].Attribute != attribute)
                child = _nodes[child].NextSibling;
            if (child == Root)
            {
                budget.Keep(WordsOfANode);
                Buffers.Reserve(ref _nodes, _count + 1);
                _nodes[_count] = new Node { Attribute = attribute, NextSibling = _nodes[node].FirstChild };
                child = _nodes[node].FirstChild = _count++;
            }

            node = child;
        }

        _nodes[node].Conclusion = conclusion;
    }

    /// <summary>
    /// Adds to a set all that follows from it, which is at most <paramref name="ceiling"/>. Gives up as soon as that adds an
    /// attribute before <paramref name="first"/>. Each pass but the last adds an attribute.
    /// </summary>
    public bool TryClose(ref BitSet set, int first, in BitSet ceiling)
    {
        int before = CountBefore(first, set);
        for (bool grew = true; grew;)
        {
            grew = false;
            _pending.Clear();
            _pending.Push(Root);
            while (_pending.TryPop(out int node))
            {
                if (set.UnionWith(_nodes[node].Conclusion))
                {
                    if (CountBefore(first, set) != before)
                        return false;
                    if (set == ceiling)
                        return true;
                    grew = true;
                }

                PushChildren(node, set);
            }
        }

        return true;
    }

    private static int CountBefore(int attribute, in BitSet set)
    {
        int count = 0;
        for (int member = set.NextMember(0); member >= 0 && member < attribute; member = set.NextMember(member + 1))
            count++;
        return count;
    }

    private void PushChildren(int node, in BitSet set)
    {
        int steps = 1;
        for (int child = _nodes[node].FirstChild; child != Root; child = _nodes[child].NextSibling, steps++)
        {
            if (set.Contains(_nodes[child].Attribute))
                _pending.Push(child);
        }

        budget.Spend(steps);
    }

    private struct Node
    {
        public int Attribute;
        public int FirstChild;
        public int NextSibling;
        public BitSet Conclusion;
    }
}
