using System.Globalization;
using Weir.Ir;

namespace Weir.Analyses;

/// <summary>
/// The flow graph whose nodes are the statements that a person wrote, in the order of the text, between an entry (the first node)
/// and an exit (the last). A statement that branches within, as <c>a and b</c> does, has a node for each straight part.
/// </summary>
/// <remarks>
/// Blocks are cut into runs of one statement's ops, and a run joins the one before it if nothing else leads to it or from that.
/// Ops of no statement go with their neighbour; a block that only jumps is passed through; any other is a node without a
/// statement. Almost linear.
/// </remarks>
internal sealed class StatementGraph
{
    private readonly Workspace _method;
    private readonly Body _body;
    private readonly bool _splitsAtExceptions;
    private readonly Part _entry = new(FlowNodeKind.Entry);
    private readonly Part _exit = new(FlowNodeKind.Exit);
    private readonly List<Part> _parts = [];
    private readonly List<(Part From, Part To, FlowEdge Edge)> _edges = [];

    /// <summary>For each block, the parts that hold its first and its last op.</summary>
    private readonly (Part First, Part Last)[] _ends;

    private StatementGraph(Workspace method, bool splitsAtExceptions) =>
        (_method, _body, _splitsAtExceptions, _ends) =
            (method, method.Body, splitsAtExceptions, new (Part, Part)[method.Body.Flow.BlockCount]);

    /// <summary>The graph of the method that a workspace holds.</summary>
    /// <param name="method">The method.</param>
    /// <param name="splitsAtExceptions">
    /// Whether a node ends at each op that may throw to a handler, so that every edge leaves after all of its ops, as data-flow
    /// equations need. Otherwise an exception's edge may leave from the middle of a node.
    /// </param>
    public static FlowGraph Of(Workspace method, bool splitsAtExceptions = true) =>
        new StatementGraph(method, splitsAtExceptions).Build();

    private FlowGraph Build()
    {
        ControlFlow flow = _body.Flow;
        int[] blocks = [.. Enumerable.Range(0, flow.BlockCount).OrderBy(block => (uint)flow.Order.Position(block))];
        int[] returns = Array.FindAll(blocks, block => EndOf(block) == Opcode.Return);
        bool[] isJoined = new bool[blocks.Length];
        foreach (int block in blocks)
            isJoined[block] = Cut(block, isOnlyReturn: returns is [int only] && only == block);

        _edges.Add((_entry, _ends[BlockId.Entry.Index].First, default));
        foreach (FlowEdge edge in BlockGraph.Edges(_body).Where(edge => !isJoined[edge.To]))
            _edges.Add((_ends[edge.From].Last, _ends[edge.To].First, edge));
        foreach (int block in returns.Where(block => _ends[block].Last != _exit))
            _edges.Add((_ends[block].Last, _exit, default));

        PassThroughJumps();
        List<Part> kept = [_entry, .. _parts.Where(part => part.Replacement is null).OrderBy(LineOf), _exit];
        for (int i = 0; i < kept.Count; i++)
            kept[i].Index = i;
        return new FlowGraph(
            Name(kept),
            _edges.Where(edge => edge.From.Replacement is null)
                .Select(edge => edge.Edge with { From = edge.From.Index, To = edge.To.Resolve().Index }));
    }

    private static int LineOf(Part part) => part.Statement?.Span?.Line ?? part.Statement?.Index ?? int.MaxValue;

    private Opcode EndOf(int block) => _body[_body.Terminator(new BlockId(block))].Code;

    /// <summary>Gives a block's ops to parts. Returns whether the first of them goes on from the block before.</summary>
    private bool Cut(int block, bool isOnlyReturn)
    {
        var (start, end) = _body[new BlockId(block)];
        Statement? first = null;
        for (int op = start; op < end; op++)
            first ??= _method.Statements.Of(new ValueId(op));

        bool isExit = isOnlyReturn && first is null;
        Part? before = isExit ? null : PartThatGoesOn(block, first);
        Part part = isExit ? _exit : before ?? NewPart(BlockGraph.KindOf(_body, new BlockId(block)));
        part.Statement ??= first;
        _ends[block].First = part;
        for (int op = start; op < end; op++)
        {
            if (_method.Statements.Of(new ValueId(op)) is not { } statement || statement == part.Statement)
                continue;
            part.Runs.Add(new OpRange(start, op));
            _edges.Add((part, part = NewPart(FlowNodeKind.Code), default));
            (part.Statement, start) = (statement, op);
        }

        part.Runs.Add(new OpRange(start, end));
        _ends[block].Last = part;
        return before is not null;
    }

    private Part? PartThatGoesOn(int block, Statement? statement) =>
        _body.Flow.Graph.Predecessors(block) is [int source] && EndOf(block) != Opcode.Dispatch
            && _body.Flow.RegionOf(new BlockId(source)) == _body.Flow.RegionOf(new BlockId(block))
            && (EndOf(source) == Opcode.Jump || (EndOf(source) == Opcode.Guard && !_splitsAtExceptions))
            && _ends[source].Last is { } part && (statement is null || part.Statement is null || part.Statement == statement)
            ? part
            : null;

    private Part NewPart(FlowNodeKind kind)
    {
        _parts.Add(new Part(kind));
        return _parts[^1];
    }

    /// <summary>Of a cycle of empty jumps, one stays.</summary>
    private void PassThroughJumps()
    {
        foreach (var (from, to, _) in _edges)
        {
            if (from is { Kind: FlowNodeKind.Code, Statement: null } && from.Runs.TrueForAll(OnlyJumps) && to.Resolve() != from)
                from.Replacement = to.Resolve();
        }
    }

    private bool OnlyJumps(OpRange run) =>
        Enumerable.Range(run.Start, run.End - run.Start).All(op => _body.Ops[op].Code is Opcode.Nop or Opcode.Jump);

    /// <summary>The parts of one line are told apart by a number.</summary>
    private FlowNode[] Name(List<Part> parts)
    {
        var nodes = new FlowNode[parts.Count];
        foreach (IGrouping<string, Part> namesakes in parts.GroupBy(PlaceOf))
        {
            foreach (var (number, part) in namesakes.Index())
            {
                string name = namesakes.Count() == 1 ? namesakes.Key : $"{namesakes.Key}.{number + 1}";
                nodes[part.Index] = new FlowNode(name, part.Kind, part.Runs, part.Statement is { } statement ? [statement] : []);
            }
        }

        return nodes;
    }

    private string PlaceOf(Part part) => part switch
    {
        { Kind: FlowNodeKind.Entry } => "entry",
        { Kind: FlowNodeKind.Exit } => "exit",
        { Statement.Span: { } span } => span.Line.ToString(CultureInfo.InvariantCulture),
        { Statement: { } statement } => _method.Source.LabelOf(statement.Origin),
        _ => _body.Ops[part.Runs[0].Start].Block.ToString(),
    };

    /// <summary>A node while it grows.</summary>
    private sealed class Part(FlowNodeKind kind)
    {
        public FlowNodeKind Kind => kind;

        public List<OpRange> Runs { get; } = [];

        public Statement? Statement { get; set; }

        public int Index { get; set; }

        /// <summary>If it is passed through, where its edges lead instead.</summary>
        public Part? Replacement { get; set; }

        public Part Resolve()
        {
            Part last = this;
            while (last.Replacement is { } next)
                last = next;
            Replacement = last == this ? null : last;
            return last;
        }
    }
}
