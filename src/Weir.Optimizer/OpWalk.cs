using Weir.Ir;

namespace Weir.Optimizer;

/// <summary>Lists the ops of a body's reachable blocks, so that each comes after its operands.</summary>
internal ref struct OpWalk
{
    private readonly Body _body;
    private ReadOnlySpan<int> _blocks;
    private int _next;
    private int _end;

    public OpWalk(Body body)
    {
        _body = body;
        _blocks = body.Flow.Order.Nodes;
    }

    /// <summary>The op that the walk stands at.</summary>
    public readonly ValueId Current => new(_next - 1);

    /// <summary>This walk, for <c>foreach</c>.</summary>
    public readonly OpWalk GetEnumerator() => this;

    /// <summary>Goes on to the next op, if there is one.</summary>
    public bool MoveNext()
    {
        if (_next == _end)
        {
            if (_blocks.IsEmpty)
                return false;
            (_next, _end) = _body[new BlockId(_blocks[0])];
            _blocks = _blocks[1..];
        }

        _next++;
        return true;
    }
}
