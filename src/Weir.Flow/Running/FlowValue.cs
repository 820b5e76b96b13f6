namespace Weir.Flow;

/// <summary>What a variable or selector holds in a run: an integer, <c>nil</c>, a pointer to a cell, or nothing yet.</summary>
public readonly record struct FlowValue
{
    private FlowValue(long number, Cell? cell) => (Number, Target) = (number, cell);

    /// <summary>The pointer to no cell.</summary>
    public static FlowValue Nil => new(0, Flow.Cell.Nil);

    /// <summary>The integer; 0 for any other value.</summary>
    public long Number { get; }

    /// <summary>The cell that it points to, if any.</summary>
    public Cell? Cell => IsNil || !IsAssigned ? null : Target;

    /// <summary>Whether it is an integer.</summary>
    public bool IsInteger => Target is null;

    /// <summary>Whether it is <see cref="Nil"/>.</summary>
    public bool IsNil => Target == Flow.Cell.Nil;

    /// <summary>False for a variable that has had no assignment.</summary>
    public bool IsAssigned => Target != Flow.Cell.Unassigned;

    internal static FlowValue Unassigned => new(0, Flow.Cell.Unassigned);

    /// <summary>Null for an integer. Two cells that no program sees stand for <c>nil</c> and for no value.</summary>
    internal Cell? Target { get; }

    internal bool IsTrue => IsInteger ? Number != 0 : !IsNil;

    /// <summary>An integer.</summary>
    public static FlowValue Of(long number) => new(number, null);

    internal static FlowValue Of(Cell cell) => new(0, cell);

    /// <summary>The value as <c>print</c> shows it, with all the cells that it reaches.</summary>
    public override string ToString() => ValueWriter.Write(this);
}

/// <summary>A heap cell. It has every selector of its program.</summary>
public sealed class Cell
{
    internal static readonly Cell Nil = new([]);
    internal static readonly Cell Unassigned = new([]);

    internal Cell(List<Selector> selectors)
    {
        Selectors = selectors;
        Fields = new FlowValue[selectors.Count];
        for (int i = 0; i < Fields.Length; i++)
            Fields[i] = FlowValue.Nil;
    }

    internal List<Selector> Selectors { get; }

    internal FlowValue[] Fields { get; }

    /// <summary>What a selector holds; <c>nil</c> for one that the program never mentions.</summary>
    public FlowValue this[string selector] =>
        Selectors.FindIndex(known => known.Name == selector) is >= 0 and int index ? Fields[index] : FlowValue.Nil;
}
