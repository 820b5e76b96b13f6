using System.Reflection;

namespace Weir.Testing;

/// <summary>A method's try blocks, handlers and filters, and how control may enter and leave them (ECMA-335, I.12.4.2).</summary>
internal sealed class ProtectedRegions
{
    private readonly List<Block> _blocks = [];

    /// <param name="clauses">The clauses, in the order of the method's table.</param>
    /// <param name="isBoundary">Whether an instruction starts, or the code ends, at an offset.</param>
    public ProtectedRegions(IList<ExceptionHandlingClause> clauses, Func<int, bool> isBoundary)
    {
        foreach (ExceptionHandlingClause clause in clauses)
        {
            int earlier = _blocks.Count;
            bool catches = clause.Flags is ExceptionHandlingClauseOptions.Clause or ExceptionHandlingClauseOptions.Filter;
            var guarded = new Block(BlockKind.Try, clause.TryOffset, clause.TryOffset + clause.TryLength, null);
            _blocks.Add(guarded);
            _blocks.Add(new Block(catches ? BlockKind.Catch : BlockKind.Finally, clause.HandlerOffset,
                clause.HandlerOffset + clause.HandlerLength, guarded));
            if (clause.Flags == ExceptionHandlingClauseOptions.Filter)
                _blocks.Add(new Block(BlockKind.Filter, clause.FilterOffset, clause.HandlerOffset, guarded));

            for (int i = earlier; i < _blocks.Count; i++)
            {
                Block block = _blocks[i];
                if (block.Start >= block.End || !isBoundary(block.Start) || !isBoundary(block.End))
                    throw new InvalidProgramException($"{block} is empty or splits an instruction");
                for (int j = 0; j < i; j++)
                {
                    if (_blocks[j].Overlaps(block) && (j >= earlier || !block.Encloses(_blocks[j])))
                        throw new InvalidProgramException(
                            $"{block} overlaps {_blocks[j]}, or lies in it but comes later in the table");
                }
            }
        }

        foreach (Block handler in _blocks.Where(block => block.Guarded is not null))
        {
            if (_blocks.Find(outer =>
                outer != handler && outer != handler.Guarded && outer.Encloses(handler) != outer.Encloses(handler.Guarded!)
                && (outer.Encloses(handler) || outer.Kind != BlockKind.Try || !handler.Guarded!.Encloses(outer))) is { } apart)
            {
                throw new InvalidProgramException($"{apart} separates {handler} from its try block");
            }
        }
    }

    public enum BlockKind
    {
        Try,
        Catch,

        /// <summary>A finally or fault handler.</summary>
        Finally,
        Filter,
    }

    /// <summary>The blocks around an offset, innermost first.</summary>
    public IEnumerable<Block> Around(int offset) => _blocks.Where(block => block.Contains(offset));

    public bool StartsTry(int offset) => _blocks.Exists(block => block.Kind == BlockKind.Try && block.Start == offset);

    public bool StartsHandler(int offset) => _blocks.Exists(block => block.Kind != BlockKind.Try && block.Start == offset);

    /// <summary>What is wrong with a transfer of control; null if nothing.</summary>
    public string? CheckTransfer(int from, int to, bool isLeave)
    {
        foreach (Block block in _blocks)
        {
            if (block.Contains(from) && !block.Contains(to) && !(isLeave && block.Kind is BlockKind.Try or BlockKind.Catch))
                return $"control cannot leave {block} this way";
            if (block.Contains(to) && !block.Contains(from) && !MayEnter(block))
                return $"control cannot enter {block} at IL_{to:x4}";
        }

        return null;

        // A catch handler may also go back into its own try block.
        bool MayEnter(Block block) => block.Kind == BlockKind.Try
            && (to == block.Start
            || (isLeave && Around(from).Any(handler => handler.Kind == BlockKind.Catch && handler.Guarded == block)));
    }

    public sealed record Block(BlockKind Kind, int Start, int End, Block? Guarded)
    {
        public bool Contains(int offset) => Start <= offset && offset < End;

        public bool Encloses(Block other) => Start <= other.Start && other.End <= End;

        public bool Overlaps(Block other) => Start < other.End && other.Start < End;

        public override string ToString() => $"the {Kind} block at IL_{Start:x4}";
    }
}
